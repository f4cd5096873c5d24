"""Which of a grid's cells belong to which column."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

from planner.files.columns import Column
from planner.files.findings import Findings, quote, suggest
from planner.files.grid import Grid


@dataclass(frozen=True)
class Sheet:
    """The cells under each known column that the file has."""

    cells: dict[str, list[str]]
    numbers: list[int]
    misaligned: set[int]
    """Indexes of the rows whose cells do not line up with the header."""


def header_names(grid: Grid) -> list[str]:
    header = grid.rows[0] if grid.rows else ()
    return ["_".join(cell.casefold().replace("-", " ").split()) for cell in header]


def map_headers(grid: Grid, columns: Sequence[Column], findings: Findings) -> Sheet | None:
    names = header_names(grid)
    if not any(column.name in names for column in columns):
        _report_no_header(grid, columns, findings)
        return None
    _check_header(grid, names, columns, findings)
    while not names[-1]:
        names.pop()
    rows, misaligned = _square(grid, len(names), findings)
    cells = {
        column.name: list(map(itemgetter(names.index(column.name)), rows))
        for column in columns
        if column.name in names
    }
    return Sheet(cells, grid.numbers[1:], misaligned)


def _report_no_header(grid: Grid, columns: Sequence[Column], findings: Findings) -> None:
    wanted = ",".join(column.name for column in columns if column.required)
    message = f"the first row must name the columns, with commas between them: {wanted}"
    if grid.rows:
        found = quote(",".join(grid.rows[0]))
        findings.problem(grid.file, grid.numbers[0], None, f"{message} (found {found})")
    else:
        findings.problem(grid.file, None, None, f"the file is empty; {message}")


def _check_header(
    grid: Grid, names: list[str], columns: Sequence[Column], findings: Findings
) -> None:
    known = [column.name for column in columns]
    unknown = [name for name in dict.fromkeys(names) if name and name not in known]
    for column in columns:
        if names.count(column.name) > 1:
            message = "two columns have this name; remove or rename one"
            findings.problem(grid.file, grid.numbers[0], column.name, message)
        elif column.required and column.name not in names:
            message = f"this column is missing; the header has {quote(','.join(grid.rows[0]))}"
            findings.problem(grid.file, grid.numbers[0], column.name, message)
    absent = [name for name in known if name not in names]
    for name in unknown:
        ending = suggest(name, absent) or "."
        findings.notes.append(f"{grid.file}: the column {quote(name)} was not used{ending}")


def _square(grid: Grid, width: int, findings: Findings) -> tuple[list[tuple[str, ...]], set[int]]:
    """Fills short rows with empty cells, and finds the rows that spill past the header."""
    rows, numbers = grid.rows[1:], grid.numbers[1:]
    ragged = [index for index, row in enumerate(rows) if len(row) != width]
    short = [index for index in ragged if len(rows[index]) < width]
    long = [index for index in ragged if "".join(rows[index][width:]).strip()]
    for index in short:
        rows[index] += ("",) * (width - len(rows[index]))
    if short:
        findings.notes.append(
            f"{grid.file}: {len(short):,} of the rows, starting at row {numbers[short[0]]}, had "
            "fewer cells than the header; their last columns were read as empty."
        )
    for index in long:
        message = (
            f"{len(rows[index])} cells, but the header names {width}; "
            "write numbers without commas, and put quotes around text that has one"
        )
        findings.problem(grid.file, numbers[index], None, message)
    return rows, set(long)

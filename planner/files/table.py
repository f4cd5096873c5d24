"""One grid as typed rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Any

from planner.files.cells import convert_column
from planner.files.columns import columns_of
from planner.files.findings import Findings
from planner.files.grid import Grid
from planner.files.headers import map_headers
from planner.files.rules import RULES, row_fault
from planner.rows import Row
from planner.settings import Settings


@dataclass(frozen=True)
class Table:
    file: str
    row_type: type[Row]
    rows: tuple[Row, ...]
    """The rows whose cells are all good."""
    values: dict[str, list[Any]]
    """Every row by column, with None for a bad cell, so that one fault hides no other."""
    numbers: list[int]
    """The row numbers of `values`."""


def read_table(
    grid: Grid, row_type: type[Row], settings: Settings, findings: Findings
) -> Table | None:
    columns = columns_of(row_type)
    sheet = map_headers(grid, columns, findings)
    if sheet is None:
        return None
    count = len(sheet.numbers)
    good = [True] * count
    for index in sheet.misaligned:
        good[index] = False
    values: dict[str, list[Any]] = {}
    for column in columns:
        if column.name in sheet.cells:
            values[column.name], faults = convert_column(sheet.cells[column.name], column, settings)
            for index in faults.keys() - sheet.misaligned:
                findings.problem(grid.file, sheet.numbers[index], column.name, faults[index])
                good[index] = False
        elif not column.required:
            values[column.name] = [column.default] * count
    rows: list[Row] = []
    if len(values) == len(columns):
        rows = list(compress(map(row_type, *values.values()), good))
    if row_type in RULES:
        rows = list(_consistent(rows, compress(sheet.numbers, good), grid.file, findings))
    return Table(grid.file, row_type, tuple(rows), values, sheet.numbers)


def _consistent(
    rows: list[Row], numbers: Iterable[int], file: str, findings: Findings
) -> Iterator[Row]:
    for row, number in zip(rows, numbers, strict=False):
        if fault := row_fault(row):
            findings.problem(file, number, *fault)
        else:
            yield row

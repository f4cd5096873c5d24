"""A file as a grid of text cells, with no meaning attached yet."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from planner.files.findings import Findings
from planner.files.text import read_text


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, with the number that a spreadsheet shows beside each."""

    file: str
    rows: list[tuple[str, ...]]
    numbers: list[int]


def read_grid(path: Path, findings: Findings) -> Grid | None:
    text = read_text(path, findings)
    if text is None:
        return None
    rows: list[tuple[str, ...]] = []
    # Without `strict`, a quote left open would swallow the rest of the file unnoticed.
    reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True, strict=True)
    try:
        # The garbage collector stops visiting tuples of strings, but never lists.
        rows.extend(map(tuple, reader))
    except csv.Error as error:
        message = f"not valid CSV ({error}); separate cells with commas and close every quote"
        findings.problem(path.name, len(rows) + 1, None, message)
        return None
    numbers = [number for number, row in enumerate(rows, 1) if "".join(row).strip()]
    if len(numbers) < len(rows):
        rows = [rows[number - 1] for number in numbers]
    return Grid(path.name, rows, numbers)

"""Cells with no usable value, such as #REF!. They are problems only in a column that is read."""

from dataclasses import replace

from msgspec import structs

from planner.files.findings import Findings
from planner.files.grid import Grid
from planner.files.table import Table


def explain_stand_ins(grid: Grid, table: Table, findings: Findings) -> Table:
    """Gives the true cause where a stand-in was refused, and refuses one that passed as text."""
    if not grid.stand_ins:
        return table
    for index, problem in enumerate(findings.problems):
        if problem.file == grid.file and problem.column:
            for text, cause in grid.stand_ins.items():
                if problem.message.startswith(repr(text)):
                    findings.problems[index] = structs.replace(problem, message=cause)
    for column, values in table.values.items():
        for index, value in enumerate(values):
            for part in value if isinstance(value, tuple | dict) else (value,):
                text = part[0] if isinstance(part, tuple) else part
                if text in grid.stand_ins:
                    findings.problem(grid.file, table.numbers[index], column, grid.stand_ins[text])
                    values[index] = None
    texts = grid.stand_ins.keys()
    rows = (row for row in table.rows if texts.isdisjoint(map(str, structs.astuple(row))))
    return replace(table, rows=tuple(rows))

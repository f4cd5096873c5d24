"""What must hold between rows, and between tables."""

from collections.abc import Mapping
from typing import Any

from planner.files.findings import Findings, quote, suggest
from planner.files.table import Table
from planner.people.tables import Task
from planner.people.tasks import order_faults

# A suggestion compares with every id, which would crawl on a table where all are wrong.
MOST_SUGGESTIONS = 25


def check_keys(table: Table, findings: Findings) -> None:
    names = table.row_type.key
    if not names or not table.values.keys() >= set(names):
        return
    columns = [table.values[name] for name in names]
    # Distinct hashes prove distinct keys, without keeping a tuple for each row.
    if len(set(map(hash, zip(*columns, strict=True)))) == len(table.numbers):
        return
    first_rows: dict[tuple[Any, ...], int] = {}
    for number, key in zip(table.numbers, zip(*columns, strict=True), strict=True):
        first = first_rows.setdefault(key, number)
        if first != number and None not in key:
            parts = (f"{n} {quote(str(v))}" for n, v in zip(names, key, strict=True) if v != "")
            message = f"{' with '.join(parts)} is repeated from row {first}; merge or change one"
            findings.problem(table.file, number, names[0], message)


def check_references(table: Table, tables: Mapping[str, Table], findings: Findings) -> None:
    """A table that could not be read has its own problem, and is not held against others."""
    for column, name in table.row_type.refers.items():
        target = tables.get(name)
        if target and "id" in target.values and column in table.values:
            _check_ids(table, column, target, findings)


def check_task_order(table: Table, findings: Findings) -> None:
    """Only once every row is good, since a bad row would look like an unknown id."""
    if len(table.rows) == len(table.numbers):
        numbers = dict(zip(table.values.get("id", ()), table.numbers, strict=True))
        for task, fault in order_faults([row for row in table.rows if isinstance(row, Task)]):
            findings.problem(table.file, numbers[task], "after", fault)


def _check_ids(table: Table, column: str, target: Table, findings: Findings) -> None:
    known = dict.fromkeys(filter(None, target.values["id"]))
    used = table.values[column]
    unknown = [value for value in dict.fromkeys(used) if value and value not in known]
    if not unknown:
        return
    hints = dict.fromkeys(unknown, "") | {v: suggest(v, known) for v in unknown[:MOST_SUGGESTIONS]}
    for number, value in zip(table.numbers, used, strict=True):
        if value in hints:
            message = f"{quote(value)} is not an id in {target.file}{hints[value]}"
            findings.problem(table.file, number, column, message)

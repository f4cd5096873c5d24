"""A folder of tables as an `Operation`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from planner.errors import InputError, Problem
from planner.files.columns import columns_of
from planner.files.findings import Findings, suggest
from planner.files.geography import Geography, read_geography
from planner.files.grid import Grid, read_grid
from planner.files.headers import header_names
from planner.files.references import check_keys, check_references, check_task_order
from planner.files.settings import read_settings
from planner.files.table import Table, read_table
from planner.model import TABLES, Operation
from planner.people.tables import PEOPLE_TABLES
from planner.rows import Row
from planner.settings import Settings

TABLES_FOR = {
    "supplies": ("resources", "warehouses", "stock", "places", "needs"),
    "teams": ("tasks", "teams"),
    "volunteers": ("tasks", "volunteers"),
    "crews": ("tasks",),
    "patients": ("places", "hospitals", "care", "patients", "transport"),
}
"""The tables that each job cannot do without."""
SETTINGS_FILE = "settings.toml"
TABLE_FILES = {f"{name}.csv": name for name in TABLES}
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".toml")


@dataclass(frozen=True)
class Inspection:
    """All that was understood, and all that was not."""

    tables: dict[str, tuple[Row, ...]]
    settings: Settings
    problems: tuple[Problem, ...]
    notes: tuple[str, ...]
    geography: Geography


def read_operation(path: Path | str, job: str | None = None) -> Operation:
    """Reads a folder of CSV tables. Raises `InputError` with every problem in it."""
    path = Path(path)
    if path.is_file():
        message = "this is a file; give the folder that holds the operation's CSV tables"
        raise InputError([Problem(str(path), None, None, message)])
    found = inspect_path(path, job)
    if found.problems:
        raise InputError(found.problems)
    tables: dict[str, Any] = found.tables
    tables = tables | vars(found.geography)
    return Operation(**tables, settings=found.settings, notes=found.notes)


def inspect_path(path: Path, job: str | None = None) -> Inspection:
    """Reads as much as it can of a folder, or of one table's file."""
    findings = Findings()
    settings = Settings()
    tables: dict[str, Table] = {}
    geography = Geography()
    if path.is_dir():
        settings, tables = _read_folder(path, job, findings)
        geography = read_geography(path, settings, findings)
    elif path.is_file():
        settings, tables = _read_one_file(path, findings)
    else:
        findings.problem(str(path), None, None, "there is no such folder or file")
    for table in tables.values():
        check_keys(table, findings)
        check_references(table, tables, findings)
    if "tasks" in tables:
        check_task_order(tables["tasks"], findings)
    rows = {name: table.rows for name, table in tables.items()}
    return Inspection(rows, settings, findings.in_reading_order(), tuple(findings.notes), geography)


def _read_folder(
    folder: Path, job: str | None, findings: Findings
) -> tuple[Settings, dict[str, Table]]:
    files = _list_files(folder, findings)
    settings = Settings()
    if SETTINGS_FILE in files:
        settings = read_settings(files[SETTINGS_FILE], findings)
    tables = {}
    for file, name in TABLE_FILES.items():
        if file in files:
            grid = read_grid(files[file], findings)
            if grid and (table := read_table(grid, TABLES[name], settings, findings)):
                tables[name] = table
    required = _required_tables(job, {TABLE_FILES.get(file) for file in files}, tables)
    for file, name in TABLE_FILES.items():
        if name in required and file not in files:
            wanted = ", ".join(_required_columns(name))
            message = f"this file is missing from {folder}; it needs the columns {wanted}"
            findings.problem(file, None, None, message)
    return settings, tables


def _required_tables(
    job: str | None, present: set[str | None], tables: dict[str, Table]
) -> set[str]:
    """With no job named, an operation is for supplies unless it has only people's tables."""
    only_people = present & PEOPLE_TABLES.keys() and not present & {"needs", "stock"}
    referred = {
        target
        for table in tables.values()
        for column, target in table.row_type.refers.items()
        if any(table.values.get(column, ()))
    }
    return referred | set(() if only_people and not job else TABLES_FOR[job or "supplies"])


def _list_files(folder: Path, findings: Findings) -> dict[str, Path]:
    """The files to read, by lower-case name. Input that will be passed over gets a note."""
    files: dict[str, Path] = {}
    wanted = (*TABLE_FILES, SETTINGS_FILE)
    for path in sorted(folder.iterdir()):
        name = path.name.casefold()
        if name in files:
            findings.problem(path.name, None, None, f"{files[name].name} is here too; keep one")
        elif name in wanted:
            files[name] = path
        elif name.endswith(TABLE_SUFFIXES) and not name.startswith((".", "~")):
            absent = [file for file in wanted if not (folder / file).exists()]
            alike = [file for file in absent if file[:3] == name[:3]]
            findings.notes.append(f"{path.name} was not used{suggest(name, alike) or '.'}")
    return files


def _read_one_file(path: Path, findings: Findings) -> tuple[Settings, dict[str, Table]]:
    """With the settings beside it, on which its moments depend."""
    if path.name.casefold() == SETTINGS_FILE:
        return read_settings(path, findings), {}
    beside = path.with_name(SETTINGS_FILE)
    settings = read_settings(beside, findings) if beside.exists() else Settings()
    grid = read_grid(path, findings)
    if grid is None:
        return settings, {}
    name = TABLE_FILES.get(path.name.casefold()) or _recognise(grid, findings)
    table = read_table(grid, TABLES[name], settings, findings) if name else None
    return settings, {name: table} if name and table else {}


def _recognise(grid: Grid, findings: Findings) -> str | None:
    """The one table that a file's name or, failing that, its columns fit best."""
    header = set(header_names(grid))
    fits = {
        name: (name in grid.file.casefold(), sum(c.name in header for c in columns_of(row_type)))
        for name, row_type in TABLES.items()
        if name in grid.file.casefold() or header.issuperset(_required_columns(name))
    }
    best = [name for name, fit in fits.items() if fit == max(fits.values())]
    if len(best) == 1:
        return best[0]
    choices = ", ".join(f"{name}.csv" for name in best or TABLES)
    findings.problem(grid.file, None, None, f"cannot tell which table this is; name it: {choices}")
    return None


def _required_columns(table: str) -> list[str]:
    return [column.name for column in columns_of(TABLES[table]) if column.required]

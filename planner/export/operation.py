"""An operation as the files that it could have been read from."""

from operator import attrgetter

from planner.export.settings import settings_sheet
from planner.export.sheet import Sheet
from planner.export.xlsx import sheets_as_xlsx
from planner.files.columns import columns_of
from planner.model import TABLES, Operation


def operation_as_xlsx(operation: Operation) -> bytes:
    """The tables and settings. Roads and closures are files of their own."""
    return sheets_as_xlsx([*_sheets(operation), settings_sheet(operation.settings)])


def _sheets(operation: Operation) -> list[Sheet]:
    return [_sheet(operation, table) for table in TABLES if getattr(operation, table)]


def _sheet(operation: Operation, table: str) -> Sheet:
    """Without the optional columns that no row uses."""
    row_type, rows = TABLES[table], getattr(operation, table)
    columns = {}
    for field, column in zip(row_type.__struct_fields__, columns_of(row_type), strict=True):
        cells = list(map(attrgetter(field), rows))
        if column.required or any(cell != column.default for cell in cells):
            columns[column.name] = cells
    return Sheet(table, list(columns), list(zip(*columns.values(), strict=True)))

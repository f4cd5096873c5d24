"""The operation as it was loaded, before any reading or report."""

from collections.abc import Sequence
from typing import Any, TypeVar

import msgspec
from sqlalchemy import Connection, delete, insert, select

from edge.tags import canonical_tag
from gateway.clock import as_seconds
from gateway.errors import InvalidError
from gateway.store.closures import load_closures
from gateway.store.facts import Fact
from gateway.store.replan import ask_for_plan
from gateway.store.roads import save_roads
from gateway.store.schema import operation_rows, tags
from planner.model import TABLES, Operation, Row, Tag
from planner.settings import Settings

R = TypeVar("R", bound=Row)

SETTINGS = Fact("settings", Settings, Settings())
NOTES = Fact[tuple[str, ...]]("notes", tuple[str, ...], ())
STARTED = Fact[float | None]("started", float, None)
"""The time that the tables' moments count from."""

TABLE_NAMES = {row_type: name for name, row_type in TABLES.items()}


def save_operation(db: Connection, operation: Operation, now: float) -> None:
    """Replace the tables. Readings, reports, accounts and plans stay."""
    db.execute(delete(operation_rows))
    for name, row_type in TABLES.items():
        if row_type is not Tag:
            _insert_rows(db, name, getattr(operation, name))
    _replace_tags(db, operation.tags)
    save_roads(db, operation.roads)
    load_closures(db, operation.closures, now)
    ask_for_plan(db, "change")
    SETTINGS.set(db, operation.settings)
    NOTES.set(db, operation.notes)
    if operation.settings.start:
        STARTED.set(db, as_seconds(operation.settings.start))
    elif STARTED.get(db) is None:
        STARTED.set(db, now)


def minutes_since_start(db: Connection, now: float) -> float:
    started = STARTED.get(db)
    return 0.0 if started is None else max(0.0, now - started) / 60


def rows_of(db: Connection, row_type: type[R]) -> tuple[R, ...]:
    bodies = db.scalars(
        select(operation_rows.c.body)
        .where(operation_rows.c.table_name == TABLE_NAMES[row_type])
        .order_by(operation_rows.c.position)
    )
    return tuple(map(msgspec.json.Decoder(row_type).decode, bodies))


def find_row(db: Connection, row_type: type[R], *key: str) -> R | None:
    body = db.scalar(
        select(operation_rows.c.body).where(
            operation_rows.c.table_name == TABLE_NAMES[row_type],
            operation_rows.c.key == _json(key),
        )
    )
    return None if body is None else msgspec.json.decode(body, type=row_type)


def _insert_rows(db: Connection, name: str, rows: Sequence[Row]) -> None:
    records = [
        {
            "table_name": name,
            "key": _json([getattr(row, column) for column in row.key] or [position]),
            "position": position,
            "body": _json(row),
        }
        for position, row in enumerate(rows)
    ]
    if records:
        db.execute(insert(operation_rows), records)


def _replace_tags(db: Connection, rows: Sequence[Tag]) -> None:
    by_tag: dict[str, Tag] = {}
    for row in rows:
        if (earlier := by_tag.setdefault(canonical_tag(row.tag), row)) is not row:
            raise InvalidError(
                f"tags: {row.tag} is another spelling of {earlier.tag}. "
                "A tag can be enrolled only once, so give each label its own code."
            )
    db.execute(delete(tags))
    if by_tag:
        records = [msgspec.structs.asdict(row) | {"tag": tag} for tag, row in by_tag.items()]
        db.execute(insert(tags), records)


def _json(value: Any) -> str:
    return msgspec.json.encode(value).decode()

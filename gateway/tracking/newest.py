"""State that follows the time of a reading, not its arrival."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Table, tuple_

from gateway.store.database import upsert


def keep_newest(db: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    """For each key of `table`, keep the row with the greatest `time` and `tiebreak`."""
    if not rows:
        return
    (key,) = table.primary_key
    in_order = sorted(rows, key=lambda row: (row["time"], row["tiebreak"]))
    newest = {row[key.name]: row for row in in_order}
    insert = upsert(table)
    offered = insert.excluded
    statement = insert.on_conflict_do_update(
        index_elements=[key],
        set_={column.name: offered[column.name] for column in table.c if column is not key},
        where=tuple_(offered.time, offered.tiebreak) > tuple_(table.c.time, table.c.tiebreak),
    )
    db.execute(statement, list(newest.values()))

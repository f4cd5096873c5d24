"""Changes, announced in the transaction that makes them, so that a listener can always resume."""

from typing import Literal

import msgspec
from sqlalchemy import Connection, insert

from gateway.store.schema import events

Topic = Literal[
    "alerts", "closures", "devices", "dispatches", "plan", "stock", "tables", "vehicles"
]


def announce(db: Connection, topic: Topic, data: object = None) -> None:
    """With no `data`, a listener fetches the topic anew."""
    db.execute(insert(events), {"topic": topic, "data": msgspec.json.encode(data or {}).decode()})

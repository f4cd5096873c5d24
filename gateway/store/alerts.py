"""What a person should look at. An alert stands while its cause does, or until it is dismissed."""

from collections.abc import Mapping
from datetime import datetime
from typing import Literal

from msgspec import Struct
from sqlalchemy import Connection, insert, select, update

from gateway.clock import as_datetime
from gateway.store.schema import alerts

Kind = Literal["route_cut"]


class Alert(Struct, frozen=True):
    id: int
    kind: Kind
    subject: str
    """The id of what it is about."""
    message: str
    raised: datetime


def set_alerts(db: Connection, kind: Kind, messages: Mapping[str, str], now: float) -> None:
    """Make the standing alerts of one kind those of `messages`, which is by subject."""
    standing = (alerts.c.kind == kind) & alerts.c.cleared.is_(None)
    known = set(db.scalars(select(alerts.c.subject).where(standing)))
    for subject in known - messages.keys():
        db.execute(update(alerts).where(standing, alerts.c.subject == subject).values(cleared=now))
    for subject, message in messages.items():
        if subject not in known:
            values = {"kind": kind, "subject": subject, "message": message, "raised": now}
            db.execute(insert(alerts).values(values))


def standing_alerts(db: Connection) -> list[Alert]:
    rows = db.execute(select(alerts).where(alerts.c.cleared.is_(None)).order_by(alerts.c.id))
    return [Alert(r.id, r.kind, r.subject, r.message, as_datetime(r.raised)) for r in rows]

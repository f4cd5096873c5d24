"""The operation's `stock` and `tags` tables into the ledger. A second load posts only changes."""

import hashlib
from collections import Counter
from collections.abc import Sequence

import msgspec
from sqlalchemy import ColumnElement, Connection, delete, select, update

from gateway.stock.ledger import Reason, Shelf, post
from gateway.stock.tags import recognise_unknown, save_tags, spelt_one_way
from gateway.store.database import Store, upsert
from gateway.store.facts import Fact
from gateway.store.operation import STARTED
from gateway.store.replan import ask_for_plan
from gateway.store.schema import arrivals, tags
from planner.model import Operation, Stock, Tag

OPENING = Fact[list[tuple[str, str, int]]]("opening_stock", list[tuple[str, str, int]], [])
LOADED_TAGS = Fact[list[Tag]]("loaded_tags", list[Tag], [])


def load_stock(db: Connection, operation: Operation, now: float) -> None:
    _load_opening(db, [row for row in operation.stock if row.available_at <= 0], now)
    _load_arrivals(db, [row for row in operation.stock if row.available_at > 0], now)
    _load_tags(db, operation.tags)


def expected_stock(db: Connection, now: float) -> list[Stock]:
    """Arrivals that are not yet in the ledger, with `available_at` counted from now."""
    rows = db.execute(select(arrivals).where(~arrivals.c.received).order_by(arrivals.c.id))
    return [Stock(r.warehouse, r.resource, r.quantity, max(0, r.due - now) / 60) for r in rows]


def receive_arrivals(store: Store, now: float) -> None:
    with store.read() as db:
        any_due = db.scalar(select(arrivals.c.id).where(_due(now)).limit(1))
    if any_due:
        with store.write() as db:
            post_arrivals(db, now)
            ask_for_plan(db, "change")


def post_arrivals(db: Connection, now: float) -> None:
    """Stock that the table promises is taken to have come when it is due."""
    received = update(arrivals).where(_due(now)).values(received=True).returning(arrivals)
    for row in db.execute(received).all():
        reason = Reason("receipt", "load", row.due, "due in the stock table")
        post(db, Shelf(row.warehouse, row.resource), row.quantity, reason)


def _due(now: float) -> ColumnElement[bool]:
    return ~arrivals.c.received & (arrivals.c.due <= now)


def _load_opening(db: Connection, rows: Sequence[Stock], now: float) -> None:
    opening: Counter[Shelf] = Counter()
    for row in rows:
        opening[Shelf(row.warehouse, row.resource)] += row.quantity
    before = {Shelf(warehouse, resource): units for warehouse, resource, units in OPENING.get(db)}
    for shelf in sorted({*opening, *before}):
        if opening[shelf] != before.get(shelf):
            post(db, shelf, opening[shelf] - before.get(shelf, 0), Reason("load", "load", now))
    OPENING.set(db, [(*shelf, units) for shelf, units in opening.items()])


def _load_arrivals(db: Connection, rows: Sequence[Stock], now: float) -> None:
    """Known by shelf and moment, so that a corrected quantity is not a second delivery."""
    started = STARTED.get(db) or now
    promised: Counter[tuple[str, str, float]] = Counter()
    for row in rows:
        promised[row.warehouse, row.resource, float(row.available_at)] += row.quantity
    db.execute(delete(arrivals).where(~arrivals.c.received))
    for key, units in promised.items():
        name = hashlib.sha256(msgspec.json.encode(key)).hexdigest()[:16]
        shelf, due = Shelf(*key[:2]), started + key[2] * 60
        received = db.scalar(select(arrivals.c.quantity).filter_by(id=name))
        if received is not None and received != units:
            post(db, shelf, units - received, Reason("load", "load", now))
        values = upsert(arrivals).values(
            id=name, **shelf._asdict(), quantity=units, due=due, received=False
        )
        db.execute(values.on_conflict_do_update(index_elements=["id"], set_={"quantity": units}))
    post_arrivals(db, now)


def _load_tags(db: Connection, rows: Sequence[Tag]) -> None:
    new = spelt_one_way(rows)
    before = {tag.tag: tag for tag in LOADED_TAGS.get(db)}
    for name in before.keys() - new.keys():
        db.execute(delete(tags).filter_by(tag=name, source="file"))
    save_tags(db, [tag for name, tag in new.items() if tag != before.get(name)], "file")
    LOADED_TAGS.set(db, list(new.values()))
    recognise_unknown(db)

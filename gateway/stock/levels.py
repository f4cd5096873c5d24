"""On hand, reserved and available."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from msgspec import Struct
from sqlalchemy import Connection, func, or_, select

from gateway.dispatches.records import TrackedDispatch, open_dispatches
from gateway.stock.calendar import day_of
from gateway.stock.ledger import NEVER, Shelf, usable_lots
from gateway.stock.sightings import TAG_WAREHOUSE, TAGS_WITH_SIGHTINGS
from gateway.store.operation import rows_of
from gateway.store.schema import balances, tags
from gateway.tracking.vehicles import list_vehicles
from planner.model import Vehicle

MOST_PICKS = 50


class StockLevel(Struct, frozen=True):
    warehouse: str
    resource: str
    on_hand: int
    """Usable units: untagged, tagged, and vehicles that are themselves the resource."""
    reserved: int
    """For confirmed dispatches, and not yet out of the door."""
    available: int
    expired: int = 0
    """Also on the shelf, but not part of `on_hand`."""


class Pick(Struct, frozen=True):
    tag: str | None
    """None for untagged units."""
    quantity: int
    expires: date | None


def stock_levels(db: Connection, now: float) -> list[StockLevel]:
    dispatches = open_dispatches(db)
    usable, expired = units_on_shelves(db, now, dispatches)
    reserved: Counter[Shelf] = Counter()
    for dispatch in dispatches:
        if dispatch.status == "confirmed":
            reserved[dispatch.shelf] += dispatch.quantity - dispatch.loaded
    return [
        StockLevel(
            *shelf,
            on_hand=max(0, usable[shelf]),
            reserved=reserved[shelf],
            available=max(0, usable[shelf] - reserved[shelf]),
            expired=expired[shelf],
        )
        for shelf in sorted({*usable, *expired, *reserved})
    ]


def level_of(db: Connection, shelf: Shelf, now: float) -> StockLevel:
    found = (row for row in stock_levels(db, now) if (row.warehouse, row.resource) == shelf)
    return next(found, StockLevel(*shelf, 0, 0, 0))


def units_on_shelves(
    db: Connection, now: float, dispatches: Sequence[TrackedDispatch]
) -> tuple[Counter[Shelf], Counter[Shelf]]:
    """Usable and expired. A shelf that has been emptied is there with 0."""
    today = day_of(db, now)
    usable: Counter[Shelf] = Counter()
    expired: Counter[Shelf] = Counter()
    lot = tags.c.warehouse, TAG_WAREHOUSE.label("at"), tags.c.resource, tags.c.expires
    tagged = select(*lot, func.sum(tags.c.quantity)).select_from(TAGS_WITH_SIGHTINGS).group_by(*lot)
    lots = [(b.warehouse, b.resource, b.expires, b.quantity) for b in db.execute(select(balances))]
    for origin, warehouse, resource, expires, units in db.execute(tagged):
        lots += [(origin, resource, NEVER, 0), (warehouse, resource, expires or NEVER, int(units))]
    for warehouse, resource, expires, units in lots:
        if warehouse:
            kind = expired if expires < today and units > 0 else usable
            kind[Shelf(warehouse, resource)] += units
    out = {vehicle for d in dispatches if d.status != "confirmed" for vehicle in d.vehicles}
    any_units = any(vehicle.resource for vehicle in rows_of(db, Vehicle))
    for vehicle in list_vehicles(db) if any_units else ():
        if vehicle.resource and vehicle.warehouse:
            home = vehicle.status != "away" and vehicle.id not in out
            usable[Shelf(vehicle.warehouse, vehicle.resource)] += home
    return usable, expired


def picks(db: Connection, shelf: Shelf, units: int, now: float, ahead: int = 0) -> list[Pick]:
    """What to take, the first to expire first, after the units that others are `ahead` for."""
    today = day_of(db, now)
    tagged = db.execute(
        select(tags.c.tag, tags.c.quantity, tags.c.expires)
        .select_from(TAGS_WITH_SIGHTINGS)
        .where(TAG_WAREHOUSE.in_([shelf.warehouse]), tags.c.resource == shelf.resource)
        .where(or_(tags.c.expires.is_(None), tags.c.expires >= today))
    )
    lots = [(expires, "", held) for expires, held in usable_lots(db, shelf, today).items()]
    lots += [(row.expires or NEVER, row.tag, row.quantity) for row in tagged]
    chosen: list[Pick] = []
    for expires, tag, held in sorted(lots):
        passed = min(ahead, max(held, 0))
        ahead -= passed
        if (part := min(units, held - passed)) > 0 and len(chosen) < MOST_PICKS:
            units -= part
            chosen.append(Pick(tag or None, part, None if expires == NEVER else expires))
    return chosen

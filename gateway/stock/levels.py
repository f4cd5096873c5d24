"""On hand, reserved and available."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from msgspec import Struct
from sqlalchemy import Connection, func, select

from gateway.dispatches.records import TrackedDispatch, open_dispatches
from gateway.stock.calendar import day_of
from gateway.stock.ledger import NEVER, Shelf
from gateway.stock.sightings import TAG_WAREHOUSE, TAGS_WITH_SIGHTINGS
from gateway.store.operation import rows_of
from gateway.store.schema import balances, tags
from gateway.tracking.vehicles import vehicle_states
from planner.model import Vehicle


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
    lots: Counter[tuple[str | None, str, date]] = Counter()
    for balance in db.execute(select(balances)):
        lots[balance.warehouse, balance.resource, balance.expires] += balance.quantity
    for origin, warehouse, resource, expires, units in db.execute(tagged):
        lots[origin, resource, NEVER] += 0
        lots[warehouse, resource, expires or NEVER] += int(units)
    for (warehouse, resource, expires), units in lots.items():
        if warehouse:
            kind = expired if expires < today and units > 0 else usable
            kind[Shelf(warehouse, resource)] += units
    out = {vehicle for d in dispatches if d.status != "confirmed" for vehicle in d.vehicles}
    for unit in vehicle_states(db, [v for v in rows_of(db, Vehicle) if v.resource]):
        if unit.resource and unit.warehouse:
            home = unit.status != "away" and unit.id not in out
            usable[Shelf(unit.warehouse, unit.resource)] += home
    return usable, expired

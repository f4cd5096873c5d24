"""What is in each warehouse."""

from collections import Counter
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace
from sqlalchemy import Connection, case, func, select

from gateway.ingest.entry import Entry
from gateway.store.operation import minutes_since_start, rows_of
from gateway.store.schema import sightings, tags
from gateway.tracking.newest import keep_newest
from gateway.tracking.vehicles import list_vehicles
from planner.model import Stock


class StockLevel(Struct, frozen=True):
    warehouse: str
    resource: str
    on_hand: int
    reserved: int
    available: int


def apply_tag_reads(db: Connection, reads: Sequence[Entry]) -> None:
    """A tag is wherever its newest read puts it, so repeats and late arrivals change nothing."""
    rows = [
        {
            "tag": read.tag,
            "time": read.time,
            "tiebreak": read.tiebreak,
            "warehouse": None if read.direction == "out" else read.warehouse,
            "vehicle": None if read.direction == "out" else read.vehicle,
        }
        for read in reads
    ]
    keep_newest(db, sightings, rows)


def current_stock(db: Connection, now: float) -> list[Stock]:
    """Untagged, tagged and vehicles together, with `available_at` counted from now."""
    return [*_untagged(db, now), *_tagged(db), *_vehicles(db)]


def stock_levels(db: Connection, now: float) -> list[StockLevel]:
    on_hand: Counter[tuple[str, str]] = Counter()
    # A shelf that has been emptied is listed with 0, not left out.
    for warehouse, resource in db.execute(select(tags.c.warehouse, tags.c.resource).distinct()):
        if warehouse:
            on_hand[warehouse, resource] = 0
    for row in current_stock(db, now):
        on_hand[row.warehouse, row.resource] += row.quantity if row.available_at <= 0 else 0
    return [StockLevel(*key, units, 0, units) for key, units in sorted(on_hand.items())]


def _untagged(db: Connection, now: float) -> list[Stock]:
    elapsed = minutes_since_start(db, now)
    return [
        replace(row, available_at=max(0.0, row.available_at - elapsed))
        for row in rows_of(db, Stock)
    ]


def _tagged(db: Connection) -> list[Stock]:
    where = case((sightings.c.tag.is_(None), tags.c.warehouse), else_=sightings.c.warehouse)
    totals = db.execute(
        select(where, tags.c.resource, func.sum(tags.c.quantity))
        .select_from(tags.outerjoin(sightings, sightings.c.tag == tags.c.tag))
        .where(where.is_not(None))
        .group_by(where, tags.c.resource)
    )
    return [Stock(warehouse, resource, int(units)) for warehouse, resource, units in totals]


def _vehicles(db: Connection) -> list[Stock]:
    return [
        Stock(vehicle.warehouse, vehicle.resource, int(vehicle.status != "away"))
        for vehicle in list_vehicles(db)
        if vehicle.resource and vehicle.warehouse
    ]

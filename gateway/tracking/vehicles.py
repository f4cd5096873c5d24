"""Where each vehicle is."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from msgspec import Struct
from sqlalchemy import Connection, select

from gateway.clock import as_datetime
from gateway.ingest.entry import Entry
from gateway.store.operation import rows_of
from gateway.store.schema import devices, positions
from gateway.tracking.newest import keep_newest
from maps import VehicleMarker
from planner.geo import distance_km
from planner.model import Vehicle, Warehouse

AT_WAREHOUSE_KM = 0.3


class VehicleState(Struct, kw_only=True):
    id: str
    name: str = ""
    warehouse: str | None = None
    resource: str | None = None
    lat: float | None = None
    lon: float | None = None
    time: datetime | None = None
    speed_kmh: float | None = None
    status: Literal["at_warehouse", "away", "no_position"] = "no_position"
    """With no position, a vehicle is taken to be at its warehouse."""


def apply_fixes(db: Connection, fixes: Sequence[Entry]) -> None:
    """Only the newest fix moves a vehicle. The others just join its track."""
    rows = [
        {
            "vehicle": fix.vehicle,
            "time": fix.time,
            "tiebreak": fix.tiebreak,
            "lat": fix.lat,
            "lon": fix.lon,
            "speed_kmh": fix.speed_kmh,
        }
        for fix in fixes
        if fix.vehicle and fix.lat is not None and fix.note != "future_time"
    ]
    keep_newest(db, positions, rows)


def list_vehicles(db: Connection) -> list[VehicleState]:
    """Those of the operation, and any other that carries a device."""
    carriers = db.scalars(select(devices.c.vehicle).where(devices.c.vehicle.is_not(None)))
    states = {vehicle: VehicleState(id=vehicle) for vehicle in carriers} | {
        v.id: VehicleState(id=v.id, name=v.name, warehouse=v.warehouse, resource=v.resource)
        for v in rows_of(db, Vehicle)
    }
    warehouses = {warehouse.id: warehouse for warehouse in rows_of(db, Warehouse)}
    for fix in db.execute(select(positions)):
        if state := states.get(fix.vehicle):
            state.lat, state.lon, state.speed_kmh = fix.lat, fix.lon, fix.speed_kmh
            state.time = as_datetime(fix.time)
            home = warehouses.get(state.warehouse or "")
            near = home and distance_km(fix.lat, fix.lon, home.lat, home.lon) <= AT_WAREHOUSE_KM
            state.status = "at_warehouse" if near else "away"
    return sorted(states.values(), key=lambda state: state.id)


def vehicle_markers(db: Connection) -> list[VehicleMarker]:
    return [
        VehicleMarker(v.id, v.name, v.lat, v.lon, v.status)
        for v in list_vehicles(db)
        if v.lat is not None and v.lon is not None
    ]

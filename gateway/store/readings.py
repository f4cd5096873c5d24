"""Looking back through what devices have sent."""

from datetime import datetime

from msgspec import Struct
from sqlalchemy import Connection, select

from gateway.clock import as_datetime
from gateway.store.schema import IS_FIX, IS_REJECTED, readings


class TrackPoint(Struct, frozen=True):
    time: datetime
    lat: float
    lon: float
    speed_kmh: float | None
    device: str


class RejectedReading(Struct, frozen=True):
    stream: str
    seq: int
    arrived: datetime
    reason: str
    raw: str | None
    """What the device sent, as far as it could be kept."""


def track_of(
    db: Connection, vehicle: str, since: float | None, until: float | None, offset: int, count: int
) -> list[TrackPoint]:
    """In order of time, without the fixes whose time could not be believed."""
    column = readings.c
    query = select(column.time, column.lat, column.lon, column.speed_kmh, column.device).where(
        column.vehicle == vehicle, IS_FIX, column.note.is_distinct_from("future_time")
    )
    if since is not None:
        query = query.where(column.time >= since)
    if until is not None:
        query = query.where(column.time <= until)
    query = query.order_by(column.time, *readings.primary_key).offset(offset).limit(count)
    return [
        TrackPoint(as_datetime(row.time), row.lat, row.lon, row.speed_kmh, row.device)
        for row in db.execute(query)
    ]


def rejected_from(db: Connection, device: str, offset: int, count: int) -> list[RejectedReading]:
    """Newest first."""
    column = readings.c
    query = select(readings).where(column.device == device, IS_REJECTED)
    query = query.order_by(column.arrived.desc(), column.stream.desc(), column.seq.desc())
    return [
        RejectedReading(row.stream, row.seq, as_datetime(row.arrived), row.note, row.raw)
        for row in db.execute(query.offset(offset).limit(count))
    ]

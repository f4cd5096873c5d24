"""The tables as they are today. Every change here needs a migration. Times are epoch seconds."""

from gateway.store.schema.accounts import audit, devices, request_receipts, sessions, users
from gateway.store.schema.base import metadata
from gateway.store.schema.operation import (
    closures,
    events,
    facts,
    link_reports,
    loaded_rows,
    operation_rows,
    plans,
    road_files,
)
from gateway.store.schema.people import assignments, badges, schedules
from gateway.store.schema.stock import (
    arrivals,
    balances,
    counts,
    dispatches,
    ledger,
    loads,
    sightings,
    tags,
)
from gateway.store.schema.tracking import (
    IS_FIX,
    IS_REJECTED,
    IS_TAG_READ,
    alerts,
    journeys,
    positions,
    readings,
    road_ends,
    trips,
)

__all__ = [
    "IS_FIX",
    "IS_REJECTED",
    "IS_TAG_READ",
    "alerts",
    "arrivals",
    "assignments",
    "audit",
    "badges",
    "balances",
    "closures",
    "counts",
    "devices",
    "dispatches",
    "events",
    "facts",
    "journeys",
    "ledger",
    "link_reports",
    "loaded_rows",
    "loads",
    "metadata",
    "operation_rows",
    "plans",
    "positions",
    "readings",
    "request_receipts",
    "road_ends",
    "road_files",
    "schedules",
    "sessions",
    "sightings",
    "tags",
    "trips",
    "users",
]

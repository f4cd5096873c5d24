"""The tables as they are today. Every change here needs a migration. Times are epoch seconds."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Date,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    text,
)

metadata = MetaData()

# SQLite numbers rows by itself only in a column that is declared INTEGER.
Serial = BigInteger().with_variant(Integer, "sqlite")

# Single values, such as the operation's settings, as JSON.
facts = Table(
    "facts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

# The operation's tables. Rows are JSON, so that planner.model alone says what a column is.
operation_rows = Table(
    "operation_rows",
    metadata,
    Column("table_name", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("position", Integer, nullable=False),
    Column("body", Text, nullable=False),
)

# The same rows as the files last gave them, so that a reload can tell who changed what.
loaded_rows = Table(
    "loaded_rows",
    metadata,
    Column("table_name", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("body", Text, nullable=False),
)

# Tags have a table of their own, because stock is a join of them with their sightings.
tags = Table(
    "tags",
    metadata,
    Column("tag", Text, primary_key=True),
    Column("resource", Text, nullable=False),
    Column("quantity", BigInteger, nullable=False),
    Column("warehouse", Text),
    Column("expires", Date),
    Column("source", Text, nullable=False),
)

users = Table(
    "users",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("token_hash", Text, nullable=False, unique=True),
    Column("revoked", Double),
    Column("vehicle", Text),
    Column("place", Text),
    Column("person", Text),
)

sessions = Table(
    "sessions",
    metadata,
    Column("secret_hash", Text, primary_key=True),
    Column("token_hash", Text, nullable=False),
    Column("expires", Double, nullable=False),
)

# Each idempotency key that was applied, with its answer, compressed.
request_receipts = Table(
    "request_receipts",
    metadata,
    Column("who", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("fingerprint", Text, nullable=False),
    Column("time", Double, nullable=False),
    Column("status", Integer),
    Column("media_type", Text),
    Column("body", LargeBinary),
    Index("request_receipts_by_time", "time"),
)

audit = Table(
    "audit",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("time", Double, nullable=False),
    Column("who", Text, nullable=False),
    Column("address", Text),
    Column("action", Text, nullable=False),
    Column("detail", Text, nullable=False),
    Column("status", Integer),
)

devices = Table(
    "devices",
    metadata,
    Column("id", Text, primary_key=True),
    Column("secret_hash", Text, nullable=False, unique=True),
    Column("broker_hash", Text),  # The same secret, as Mosquitto checks it.
    Column("revoked", Double),
    Column("warehouse", Text),
    Column("vehicle", Text),
    Column("last_seen", Double),
    Column("readings", BigInteger, nullable=False),
    Column("rejected", BigInteger, nullable=False),
    Column("status", Text),
)

# A query uses a partial index only if it repeats the index's condition.
IS_FIX = text("lat IS NOT NULL")
IS_REJECTED = text("type = 'rejected'")

# Everything a device has sent. One that made no sense has the type "rejected".
readings = Table(
    "readings",
    metadata,
    Column("device", Text, primary_key=True),
    Column("stream", Text, primary_key=True),
    Column("seq", BigInteger, primary_key=True),
    Column("type", Text, nullable=False),
    Column("time", Double, nullable=False),
    Column("arrived", Double, nullable=False),
    Column("lat", Double),
    Column("lon", Double),
    Column("speed_kmh", Double),
    Column("tag", Text),
    Column("direction", Text),
    Column("warehouse", Text),
    Column("vehicle", Text),
    Column("note", Text),
    Column("raw", Text),
    Index("readings_track", "vehicle", "time", sqlite_where=IS_FIX, postgresql_where=IS_FIX),
    Index(
        "readings_rejected",
        "device",
        "arrived",
        sqlite_where=IS_REJECTED,
        postgresql_where=IS_REJECTED,
    ),
    sqlite_with_rowid=False,
)

# The newest read of each tag, enrolled or not. With neither place, it has gone out.
sightings = Table(
    "sightings",
    metadata,
    Column("tag", Text, primary_key=True),
    Column("time", Double, nullable=False),
    Column("tiebreak", Text, nullable=False),
    Column("warehouse", Text),
    Column("vehicle", Text),
)

# The newest fix of each vehicle.
positions = Table(
    "positions",
    metadata,
    Column("vehicle", Text, primary_key=True),
    Column("time", Double, nullable=False),
    Column("tiebreak", Text, nullable=False),
    Column("lat", Double, nullable=False),
    Column("lon", Double, nullable=False),
    Column("speed_kmh", Double),
    Column("at_home", Boolean),
)

# How far each vehicle has come with each dispatch, as a gateway.tracking.journey.Journey.
journeys = Table(
    "journeys",
    metadata,
    Column("dispatch", Text, primary_key=True),
    Column("vehicle", Text, primary_key=True),
    Column("body", Text, nullable=False),
)

# Where the road ends, for each place that is some way from it.
road_ends = Table(
    "road_ends",
    metadata,
    Column("place", Text, primary_key=True),
    Column("lat", Double, nullable=False),
    Column("lon", Double, nullable=False),
)

# The trips from a warehouse to a place that positions have timed.
trips = Table(
    "trips",
    metadata,
    Column("vehicle", Text, primary_key=True),
    Column("departed", Double, primary_key=True),
    Column("warehouse", Text, nullable=False),
    Column("place", Text, nullable=False),
    Column("minutes", Double, nullable=False),
    Column("planned_minutes", Double, nullable=False),
    Column("km", Double, nullable=False),
    Column("route", Text, nullable=False),
    Column("basis", Text, nullable=False),
    Index("trips_by_time", "departed"),
)

link_reports = Table(
    "link_reports",
    metadata,
    Column("warehouse", Text, primary_key=True),
    Column("place", Text, primary_key=True),
    Column("reachable", Boolean, nullable=False),
    Column("minutes", Double),
    Column("time", Double, nullable=False),
    Column("who", Text, nullable=False),
)

# Each plan beside the operation that it was made from, both as compressed JSON.
plans = Table(
    "plans",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("time", Double, nullable=False),
    Column("cause", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("summary", Text, nullable=False),
    Column("operation", LargeBinary, nullable=False),
    Column("plan", LargeBinary, nullable=False),
)

road_files = Table(
    "road_files",
    metadata,
    Column("name", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

closures = Table(
    "closures",
    metadata,
    Column("id", Text, primary_key=True),
    Column("report", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("who", Text, nullable=False),
    Column("time", Double, nullable=False),
    Column("expires", Double),
    Column("ended", Double),
    Index("closures_standing", "ended", "expires"),
)

alerts = Table(
    "alerts",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("message", Text, nullable=False),
    Column("raised", Double, nullable=False),
    Column("cleared", Double),
    Column("lat", Double),
    Column("lon", Double),
    Column("closure", Text),
    Column("decision", Text),
    Column("decided", Double),
    Column("who", Text),
    Index("alerts_standing", "cleared", "kind"),
)

events = Table(
    "events",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("topic", Text, nullable=False),
    Column("data", Text, nullable=False),
    sqlite_autoincrement=True,
)

Index(
    "readings_of_tag",
    readings.c.tag,
    sqlite_where=readings.c.tag.is_not(None),
    postgresql_where=readings.c.tag.is_not(None),
)

# `units` is what was stated, and `change` its effect: none, if a later count had it already.
ledger = Table(
    "ledger",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("time", Double, nullable=False),
    Column("who", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("warehouse", Text, nullable=False),
    Column("resource", Text, nullable=False),
    Column("expires", Date, nullable=False),
    Column("units", BigInteger, nullable=False),
    Column("change", BigInteger, nullable=False),
    Column("note", Text, nullable=False),
    Column("dispatch", Text, index=True),
    Index("ledger_by_kind", "kind", "time"),
)

# The ledger's sum for each lot.
balances = Table(
    "balances",
    metadata,
    Column("warehouse", Text, primary_key=True),
    Column("resource", Text, primary_key=True),
    Column("expires", Date, primary_key=True),
    Column("quantity", BigInteger, nullable=False),
)

# When each shelf was last counted.
counts = Table(
    "counts",
    metadata,
    Column("warehouse", Text, primary_key=True),
    Column("resource", Text, primary_key=True),
    Column("time", Double, nullable=False),
)

# Stock that the operation's table promises for later.
arrivals = Table(
    "arrivals",
    metadata,
    Column("id", Text, primary_key=True),
    Column("warehouse", Text, nullable=False),
    Column("resource", Text, nullable=False),
    Column("quantity", BigInteger, nullable=False),
    Column("due", Double, nullable=False),
    Column("received", Boolean, nullable=False),
)

# `body` is the whole dispatch as JSON. The other columns are for finding and adding up.
dispatches = Table(
    "dispatches",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("plan", BigInteger, nullable=False, index=True),
    Column("place", Text, nullable=False),
    Column("resource", Text, nullable=False),
    Column("task", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("open", Boolean, nullable=False, index=True),
    Column("on_the_way", BigInteger, nullable=False),
    Column("delivered", BigInteger, nullable=False),
    Column("forgotten", Boolean, nullable=False),
    Column("confirmed", Double),
    Column("departed", Double, index=True),
    Column("body", Text, nullable=False),
)

# Which tags left with which dispatch.
loads = Table(
    "loads",
    metadata,
    Column("dispatch", Text, primary_key=True),
    Column("tag", Text, primary_key=True),
    Column("time", Double, primary_key=True, index=True),
    Column("units", BigInteger, nullable=False),
    Column("whole", Boolean, nullable=False),
    Column("back", Double),
)

# Schedules of people, as the JSON of schedule.json less its assignments.
schedules = Table(
    "schedules",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("time", Double, nullable=False),
    Column("body", Text, nullable=False),
    sqlite_autoincrement=True,
)

# One that a later schedule has `withdrawn` is kept, since a phone may yet report on it.
assignments = Table(
    "assignments",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("who", Text, nullable=False),
    Column("task", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("due", Double, nullable=False),
    Column("withdrawn", Double),
    Column("started", Double),
    Column("done", Double),
    Index("assignments_by_person", "kind", "who"),
)

# Each volunteer's badge, with its newest read at a warehouse.
badges = Table(
    "badges",
    metadata,
    Column("tag", Text, primary_key=True),
    Column("volunteer", Text, nullable=False),
    Column("time", Double),
    Column("tiebreak", Text),
    Column("present", Boolean),
)

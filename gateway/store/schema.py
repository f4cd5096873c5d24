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

# Tags have a table of their own, because stock is a join of them with their sightings.
tags = Table(
    "tags",
    metadata,
    Column("tag", Text, primary_key=True),
    Column("resource", Text, nullable=False),
    Column("quantity", BigInteger, nullable=False),
    Column("warehouse", Text),
    Column("expires", Date),
)

users = Table(
    "users",
    metadata,
    Column("name", Text, primary_key=True),
    Column("role", Text, nullable=False),
    Column("token_hash", Text, nullable=False, unique=True),
    Column("vehicle", Text),
    Column("place", Text),
)

devices = Table(
    "devices",
    metadata,
    Column("id", Text, primary_key=True),
    Column("secret_hash", Text, nullable=False, unique=True),
    Column("warehouse", Text),
    Column("vehicle", Text),
    Column("last_seen", Double),
    Column("readings", BigInteger, nullable=False),
    Column("rejected", BigInteger, nullable=False),
    Column("status", Text),
)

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
    Column("id", Integer, primary_key=True),
    Column("time", Double, nullable=False),
    Column("cause", Text, nullable=False),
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
    Column("id", Integer, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("message", Text, nullable=False),
    Column("raised", Double, nullable=False),
    Column("cleared", Double),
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

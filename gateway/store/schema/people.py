"""Schedules of people."""

from sqlalchemy import (
    Boolean,
    Column,
    Double,
    Index,
    Table,
    Text,
)

from gateway.store.schema.base import Serial, metadata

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

"""Where each tag is: wherever its newest read puts it, so repeats and late reads change nothing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice

from msgspec.structs import asdict
from sqlalchemy import Connection, case, delete, func, insert, select

from gateway.ingest.entry import Entry
from gateway.stock.calendar import day_of
from gateway.stock.ledger import NEVER, Reason, Shelf, post
from gateway.store.events import announce
from gateway.store.schema import counts, readings, sightings, tags
from gateway.store.volumes import is_read_of, volume_for
from gateway.tracking.newest import keep_newest
from planner.model import Tag

TAGS_WITH_SIGHTINGS = tags.outerjoin(sightings, sightings.c.tag == tags.c.tag)
TAG_WAREHOUSE = case((sightings.c.tag.is_(None), tags.c.warehouse), else_=sightings.c.warehouse)
KEYS_A_QUERY = 5000
BY_HAND = "@"
"""Before a user's name, it makes the `device` of a read that a person made."""


def sight(db: Connection, reads: Sequence[Entry]) -> None:
    """The reads are in the `readings` table already."""
    _keep_newest(db, reads)
    _keep_counts_true(db, reads)
    announce(db, "stock")


def store_by_hand(db: Connection, read: Entry) -> None:
    """Stores a read that no device made, and numbers it."""
    own = select(func.max(readings.c.seq)).filter_by(device=read.device, stream=read.stream)
    read.seq = (db.scalar(own) or 0) + 1
    read.volume = volume_for(db, 1)
    db.execute(insert(readings), asdict(read))


def read_by_hand(tag: str, who: str, time: float, now: float) -> Entry:
    return Entry(BY_HAND + who, "hand", 0, "tag", time, now, tag=tag)


def warehouse_after(read: Entry) -> str | None:
    return None if read.direction == "out" else read.warehouse


def enrolled(db: Connection, names: Iterable[str]) -> dict[str, Tag]:
    return {
        row.tag: Tag(row.tag, row.resource, row.quantity, row.warehouse, row.expires)
        for some in in_groups(names)
        for row in db.execute(select(tags).where(tags.c.tag.in_(some)))
    }


def trails(db: Connection, names: Iterable[str]) -> dict[str, list[Entry]]:
    """Every read of each tag, oldest first."""
    columns = [readings.c[name] for name in Entry.__struct_fields__]
    found = defaultdict(list)
    for some in in_groups(names):
        for row in db.execute(select(*columns).where(is_read_of(db, some))):
            found[row.tag].append(Entry(*row))
    return {tag: sorted(reads, key=lambda r: (r.time, r.tiebreak)) for tag, reads in found.items()}


def rebuild_sightings(db: Connection) -> None:
    seen = db.scalars(select(sightings.c.tag).union(select(tags.c.tag))).all()
    db.execute(delete(sightings))
    _keep_newest(db, [trail[-1] for trail in trails(db, seen).values()])


def _keep_newest(db: Connection, reads: Sequence[Entry]) -> None:
    rows = [
        {
            "tag": read.tag,
            "time": read.time,
            "tiebreak": read.tiebreak,
            "warehouse": warehouse_after(read),
            "vehicle": None if read.direction == "out" else read.vehicle,
        }
        for read in reads
    ]
    keep_newest(db, sightings, rows)


def _keep_counts_true(db: Connection, reads: Sequence[Entry]) -> None:
    """A count has already seen what a late read reports, so the read's effect is given back."""
    earliest = min(read.time for read in reads)
    for count in db.execute(select(counts).where(counts.c.time > earliest)).all():
        late = [read for read in reads if read.time < count.time]
        new, day = {read.tiebreak for read in late}, day_of(db, count.time)
        known = enrolled(db, {read.tag or "" for read in late})
        for name, trail in trails(db, known).items():
            tag = known[name]
            if tag.resource != count.resource or (tag.expires or NEVER) < day:
                continue
            before = [read for read in trail if read.time < count.time]
            was, believed = (
                _end(tag, before),
                _end(tag, [r for r in before if r.tiebreak not in new]),
            )
            if gained := (was == count.warehouse) - (believed == count.warehouse):
                reason = Reason("late_read", before[-1].device, count.time, name)
                post(db, Shelf(count.warehouse, count.resource), -gained * tag.quantity, reason)


def _end(tag: Tag, trail: Sequence[Entry]) -> str | None:
    return warehouse_after(trail[-1]) if trail else tag.warehouse


def in_groups(names: Iterable[str]) -> Iterable[list[str]]:
    rest = iter(names)
    return iter(lambda: list(islice(rest, KEYS_A_QUERY)), [])

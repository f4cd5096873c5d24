"""Which tag holds what: enrolled by a person, or recognised by its GTIN."""

from collections.abc import Mapping, Sequence
from typing import Literal

from msgspec.structs import asdict, replace
from sqlalchemy import Connection, delete, select

from edge.tags import canonical_tag, describe_tag, normal_gtin
from gateway.dispatches.loads import match_anew, match_loads
from gateway.errors import ConflictError, InvalidError, NotFoundError
from gateway.ingest.entry import Entry
from gateway.stock.calendar import day_of
from gateway.stock.ledger import NEVER, Reason, Shelf, post
from gateway.stock.sightings import enrolled, trails, warehouse_after
from gateway.store.database import upsert
from gateway.store.events import announce
from gateway.store.operation import rows_of
from gateway.store.replan import ask_for_plan
from gateway.store.schema import badges, counts, sightings, tags
from planner.model import Resource, Tag
from planner.rows import MAX_QUANTITY

Source = Literal["file", "person", "gtin"]

ONCE_ONLY = "A tag can be enrolled only once, so give each label its own code."
UNKNOWN = select(sightings).where(
    ~select(tags).where(tags.c.tag == sightings.c.tag).exists(),
    ~select(badges).where(badges.c.tag == sightings.c.tag).exists(),
)


def enrol(db: Connection, rows: Sequence[Tag]) -> list[Tag]:
    """All or none. Earlier reads of these tags now count."""
    new = spelt_one_way(rows)
    for name, tag in enrolled(db, new).items():
        if tag != new[name]:
            raise ConflictError(
                f"{name} is already enrolled, as {tag.quantity:,} of {tag.resource}. {ONCE_ONLY}"
            )
    save_tags(db, list(new.values()), "person")
    return list(new.values())


def spelt_one_way(rows: Sequence[Tag]) -> dict[str, Tag]:
    given: dict[str, Tag] = {}
    for row in rows:
        if not (name := canonical_tag(row.tag)):
            raise InvalidError("tags: a tag is blank.")
        if (earlier := given.setdefault(name, row)) is not row:
            raise InvalidError(f"tags: {row.tag} is the same tag as {earlier.tag}. {ONCE_ONLY}")
    return {name: replace(row, tag=name) for name, row in given.items()}


def save_tags(db: Connection, rows: Sequence[Tag], source: Source) -> None:
    """Adds or changes them, as if they had always been so."""
    unknown = set(db.scalars(UNKNOWN)) & {row.tag for row in rows}
    changed = enrolled(db, (row.tag for row in rows))
    _store(db, rows, source)
    _apply_waiting_reads(db, trails(db, unknown))
    for resource in {row.resource for row in rows if changed.get(row.tag, row) != row}:
        match_anew(db, resource)
    ask_for_plan(db, "change")


def _store(db: Connection, rows: Sequence[Tag], source: Source) -> None:
    if rows:
        insert = upsert(tags)
        fields = {name: insert.excluded[name] for name in (*Tag.__struct_fields__[1:], "source")}
        statement = insert.on_conflict_do_update(index_elements=["tag"], set_=fields)
        db.execute(statement, [asdict(row) | {"source": source} for row in rows])
        announce(db, "stock")


def find_tag(db: Connection, text: str) -> Tag:
    name = canonical_tag(text)
    if tag := enrolled(db, [name]).get(name):
        return tag
    raise NotFoundError(f"The tag {name!r} is not enrolled.")


def is_unknown(db: Connection, tag: str) -> bool:
    return db.scalar(UNKNOWN.where(sightings.c.tag == tag)) is not None


def withdraw(db: Connection, text: str) -> None:
    db.execute(delete(tags).where(tags.c.tag == find_tag(db, text).tag))
    announce(db, "stock")
    ask_for_plan(db, "change")


def recognise(db: Connection, reads: Sequence[Entry]) -> set[str]:
    """Enrols the codes that bear a resource's GTIN, and gives those that name only a product.

    Every carton of a product bears the same barcode, so each scan of one is a movement of its own.
    """
    resources = {normal_gtin(r.gtin): r.id for r in rows_of(db, Resource) if normal_gtin(r.gtin)}
    if not resources:
        return set()
    names = {read.tag for read in reads if read.tag}
    described = {name: describe_tag(name) for name in names - enrolled(db, names).keys()}
    found = {
        name: Tag(name, resources[f.gtin], min(f.count or 1, MAX_QUANTITY), expires=f.expires)
        for name, f in described.items()
        if f.gtin in resources
    }
    products = {name for name in found if not described[name].unique}
    _store(db, [tag for name, tag in found.items() if name not in products], "gtin")
    for read in reads:
        if read.tag in products and read.warehouse:
            carton = found[read.tag]
            units = -carton.quantity if read.direction == "out" else carton.quantity
            reason = Reason("scan", read.device, read.time, carton.tag)
            post(db, Shelf(read.warehouse, carton.resource), units, reason, carton.expires or NEVER)
    return products


def recognise_unknown(db: Connection) -> None:
    """For when a resource has been given its GTIN."""
    waiting = trails(db, db.scalars(UNKNOWN).all())
    products = recognise(db, [read for trail in waiting.values() for read in trail])
    for product in products:
        db.execute(delete(sightings).where(sightings.c.tag == product))
    known = products | enrolled(db, waiting).keys()
    _apply_waiting_reads(db, {name: waiting[name] for name in known})


def _apply_waiting_reads(db: Connection, waiting: Mapping[str, list[Entry]]) -> None:
    """A count or a departure by hand may already have taken in what these tags hold."""
    if not waiting:
        return
    known = enrolled(db, waiting).values()
    for count in db.execute(select(counts)).all():
        day, shelf = day_of(db, count.time), Shelf(count.warehouse, count.resource)
        for tag in known:
            if tag.resource == shelf.resource and (tag.expires or NEVER) >= day:
                before = [read for read in waiting[tag.tag] if read.time < count.time]
                if before and warehouse_after(before[-1]) == shelf.warehouse:
                    reason = Reason("late_read", before[-1].device, count.time, tag.tag)
                    post(db, shelf, -tag.quantity, reason)
    match_loads(db, [read for trail in waiting.values() for read in trail])

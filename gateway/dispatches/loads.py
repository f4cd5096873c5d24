"""Which tags left with which dispatch, so that nothing is subtracted twice.

The match is worked out anew from the reads in order of time, so the order of arrival never counts.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import Connection, delete, insert, select

from gateway.dispatches.lifecycle import advance, settle
from gateway.dispatches.records import Step, TrackedDispatch, dispatches_where
from gateway.ingest.entry import Entry
from gateway.stock.calendar import day_of
from gateway.stock.ledger import NEVER, Shelf
from gateway.stock.sightings import TAGS_WITH_SIGHTINGS, enrolled, trails, warehouse_after
from gateway.store.schema import dispatches, ledger, loads, sightings, tags

BY_TAGS = "tag reads"
SLOW_CLOCK_SECONDS = 15 * 60
"""A read that arrives after a confirmation may be dated this much before it."""
LATE_LOADING_SECONDS = 30 * 60
"""A read may be dated this much after the departure that a person or GPS reported."""


@dataclass
class Exit:
    """A tag's leaving a shelf, and its coming back."""

    tag: str
    time: float
    arrived: float
    units: int
    back: float | None = None


@dataclass
class Load:
    dispatch: str
    tag: str
    time: float
    units: int
    whole: bool
    """False where the tag held more than this dispatch had room for."""
    back: float | None


def match_loads(db: Connection, reads: Sequence[Entry]) -> None:
    times = [read.time for read in reads]
    recent = dispatches.c.departed >= min(times) - LATE_LOADING_SECONDS
    # Two queries, because each has an index and their disjunction has none.
    found = {d.id: d for where in (dispatches.c.open, recent) for d in dispatches_where(db, where)}
    by_shelf = defaultdict(list)
    for dispatch in sorted(found.values(), key=lambda d: (_seconds(d.confirmed), len(d.id), d.id)):
        if dispatch.status != "cancelled":
            by_shelf[dispatch.shelf].append(dispatch)
    if not by_shelf:
        return
    names = {read.tag or "" for read in reads}
    resources = {tag.resource for tag in enrolled(db, names).values()}
    scanned = select(ledger.c.resource).where(ledger.c.kind == "scan", ledger.c.time >= min(times))
    resources.update(db.scalars(scanned.distinct()))
    for shelf, group in by_shelf.items():
        since = _seconds(group[0].confirmed) - SLOW_CLOCK_SECONDS
        if shelf.resource in resources and max(times) >= since:
            _match_shelf(db, group, _unclaimed_exits(db, shelf, group, since))


def _match_shelf(db: Connection, group: list[TrackedDispatch], exits: list[Exit]) -> None:
    matched: dict[str, list[Load]] = {dispatch.id: [] for dispatch in group}
    room = {dispatch.id: dispatch.quantity - dispatch.vehicle_units for dispatch in group}
    for leaving in exits:
        left = leaving.units
        takers = [dispatch for dispatch in group if room[dispatch.id] and _takes(dispatch, leaving)]
        # One that is still loading comes before one that has already gone.
        for dispatch in sorted(takers, key=lambda d: _reported_departure(d) < leaving.time):
            if part := min(left, room[dispatch.id]):
                left -= part
                room[dispatch.id] -= part
                whole = part == leaving.units
                load = Load(dispatch.id, leaving.tag, leaving.time, part, whole, leaving.back)
                matched[dispatch.id].append(load)
    db.execute(delete(loads).where(loads.c.dispatch.in_(matched)))
    if rows := [asdict(load) for own in matched.values() for load in own]:
        db.execute(insert(loads), rows)
    for dispatch in group:
        _follow(db, dispatch, matched[dispatch.id])


def _takes(dispatch: TrackedDispatch, leaving: Exit) -> bool:
    confirmed = _seconds(dispatch.confirmed)
    latest = _reported_departure(dispatch) + LATE_LOADING_SECONDS
    # A tag that is back before it could have got there was only put back.
    there = min(
        leaving.time + dispatch.minutes * 60, _seconds(dispatch.arrived or dispatch.finished)
    )
    put_back = leaving.back is not None and leaving.back < there
    in_time = (
        leaving.arrived >= confirmed and confirmed - SLOW_CLOCK_SECONDS <= leaving.time <= latest
    )
    return in_time and not put_back


def _follow(db: Connection, dispatch: TrackedDispatch, own: list[Load]) -> None:
    """A whole load leaves by itself, and reusable units come back by themselves."""
    loaded = sum(load.units for load in own)
    whole = loaded == dispatch.quantity
    if loaded != dispatch.loaded:
        dispatch.loaded = loaded
        if _left_by_tags(dispatch) and not whole:
            dispatch.status, dispatch.departed = "confirmed", None
            dispatch.steps += (Step("confirmed", BY_TAGS, dispatch.steps[0].time),)
        settle(db, dispatch, BY_TAGS, _seconds(dispatch.confirmed))
    if whole and dispatch.status == "confirmed":
        advance(db, dispatch.id, "under_way", BY_TAGS, own[-1].time)
    backs = [load.back for load in own if load.back is not None]
    if whole and dispatch.reusable and len(backs) == len(own):
        advance(db, dispatch.id, "returned", BY_TAGS, max(backs))


def _unclaimed_exits(
    db: Connection, shelf: Shelf, group: list[TrackedDispatch], since: float
) -> list[Exit]:
    """Less what has been matched for good to dispatches that are over."""
    others = loads.c.dispatch.not_in([dispatch.id for dispatch in group])
    claimed: Counter[tuple[str, float]] = Counter()
    for load in db.execute(select(loads).where(loads.c.time >= since, others)):
        claimed[load.tag, load.time] += load.units
    exits = [*_exits_of_tags(db, shelf, since), *_exits_of_cartons(db, shelf, since)]
    for leaving in exits:
        leaving.units -= min(leaving.units, claimed[leaving.tag, leaving.time])
    return sorted(exits, key=lambda leaving: (leaving.time, leaving.tag))


def _exits_of_tags(db: Connection, shelf: Shelf, since: float) -> Iterator[Exit]:
    moved = select(tags).select_from(TAGS_WITH_SIGHTINGS).where(sightings.c.time >= since)
    today = day_of(db, since)
    rows = db.execute(moved.where(tags.c.resource == shelf.resource))
    known = {row.tag: row for row in rows if (row.expires or NEVER) >= today}
    for name, trail in trails(db, known).items():
        was_here, exits = known[name].warehouse == shelf.warehouse, []
        for read in trail:
            is_here = warehouse_after(read) == shelf.warehouse
            if was_here and not is_here:
                exits.append(Exit(name, read.time, read.arrived, known[name].quantity))
            elif is_here and not was_here and exits:
                exits[-1].back = read.time
            was_here = is_here
        yield from (leaving for leaving in exits if leaving.time >= since)


def _exits_of_cartons(db: Connection, shelf: Shelf, since: float) -> Iterator[Exit]:
    scans = select(ledger).filter_by(kind="scan", **shelf._asdict())
    for scan in db.execute(scans.where(ledger.c.time >= since, ledger.c.units < 0)):
        yield Exit(f"scan {scan.id}", scan.time, scan.time, -scan.units)


def _reported_departure(dispatch: TrackedDispatch) -> float:
    """Infinite until someone reports one: a departure by tags is only this match's own word."""
    return math.inf if _left_by_tags(dispatch) else _seconds(dispatch.departed)


def _left_by_tags(dispatch: TrackedDispatch) -> bool:
    return dispatch.status == "under_way" and dispatch.steps[-1].who == BY_TAGS


def _seconds(moment: datetime | None) -> float:
    return math.inf if moment is None else moment.timestamp()

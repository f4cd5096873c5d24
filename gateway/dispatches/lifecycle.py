"""A confirmed dispatch's steps, and the stock that moves with them."""

from collections import Counter
from datetime import date

from sqlalchemy import Connection, func, select

from gateway.clock import as_datetime
from gateway.dispatches.records import (
    DispatchStatus,
    Step,
    TrackedDispatch,
    find_dispatch,
    save_dispatch,
)
from gateway.errors import ConflictError, InvalidError
from gateway.stock.ledger import Reason, Shelf, owed, post
from gateway.stock.lots import share_out, take
from gateway.stock.sightings import read_by_hand, sight, store_by_hand
from gateway.store.events import announce
from gateway.store.replan import ask_for_plan
from gateway.store.schema import ledger, loads, sightings

ORDER: tuple[DispatchStatus, ...] = ("confirmed", "under_way", "on_site", "done", "returned")


def advance(
    db: Connection,
    dispatch_id: str,
    status: DispatchStatus,
    who: str,
    time: float,
    delivered: int | None = None,
) -> TrackedDispatch:
    """Forward only, so a repeat changes nothing. A stated `delivered` outranks a presumed one."""
    dispatch = find_dispatch(db, dispatch_id)
    if dispatch.status not in ORDER or dispatch.confirmed is None:
        raise ConflictError(f"Dispatch {dispatch.id} is {dispatch.status}, not confirmed.")
    if delivered is not None and delivered > dispatch.quantity:
        raise InvalidError(f"{delivered:,} is more than the {dispatch.quantity:,} that were sent.")
    time = max(time, dispatch.steps[-1].time.timestamp())
    moves = ORDER.index(status) > ORDER.index(dispatch.status)
    if not moves and delivered in (None, dispatch.delivered):
        return dispatch
    if moves:
        _stamp(dispatch, status, time)
    if delivered is not None:
        dispatch.delivered = delivered
    dispatch.steps += (Step(status, who, as_datetime(time)),)
    if moves and status == "returned" and dispatch.reusable:
        bring_tags_back(db, dispatch, who, time)
    settle(db, dispatch, who)
    if dispatch.status == "returned" or (dispatch.finished and delivered is not None):
        ask_for_plan(db, "change")
    return dispatch


def cancel(db: Connection, dispatch_id: str, who: str, now: float) -> TrackedDispatch:
    """Whatever had left is taken to be back on the shelf."""
    dispatch = find_dispatch(db, dispatch_id)
    if dispatch.finished:
        raise ConflictError(f"Dispatch {dispatch.id} is done. Correct what it delivered instead.")
    if dispatch.status != "cancelled":
        if dispatch.confirmed:
            ask_for_plan(db, "change")
        dispatch.status = "cancelled"
        dispatch.steps += (Step("cancelled", who, as_datetime(now)),)
        bring_tags_back(db, dispatch, who, now)
        settle(db, dispatch, who)
    return dispatch


def settle(db: Connection, dispatch: TrackedDispatch, who: str) -> None:
    """Saves the dispatch, and makes the ledger hold what no reader saw leave or come back.

    Each way is dated when it happened, so that a count since then outranks a correction to it.
    """
    unread = dispatch.quantity - dispatch.loaded - dispatch.vehicle_units
    unread = max(0, unread) if dispatch.departed else 0
    last_step = dispatch.steps[-1].time
    out = Reason("dispatch", who, (dispatch.departed or last_step).timestamp(), "", dispatch.id)
    _take_out(db, dispatch.shelf, unread, out)
    if dispatch.status in ("returned", "cancelled"):
        back = out._replace(time=(dispatch.returned or last_step).timestamp(), note=dispatch.status)
        _give_back(db, dispatch.shelf, _back_unread(db, dispatch, unread), out, back)
    save_dispatch(db, dispatch)
    announce(db, "stock")


def _take_out(db: Connection, shelf: Shelf, units: int, out: Reason) -> None:
    taken = -_posted(db, out)
    if (more := units - taken.total()) > 0:
        take(db, shelf, more, out)
    elif more < 0:  # Reads have turned up, so what was owed for their tags is paid first.
        debts = Counter(owed(db, shelf, date.min)) & taken
        for expires, part in share_out(-more, [*debts.items(), *(taken - debts).items()]).items():
            post(db, shelf, part, out, expires)


def _back_unread(db: Connection, dispatch: TrackedDispatch, unread: int) -> int:
    if dispatch.reusable or dispatch.status == "cancelled":
        return unread
    own = select(func.sum(loads.c.units)).filter_by(dispatch=dispatch.id)
    read_back = db.scalar(own.where(loads.c.back.is_not(None))) or 0
    return max(0, min(unread, dispatch.quantity - dispatch.delivered - read_back))


def _give_back(db: Connection, shelf: Shelf, units: int, out: Reason, back: Reason) -> None:
    """To the lots that they came from. The first to expire were the first to be delivered."""
    due = share_out(units, (-_posted(db, out)).items())
    due.subtract(_posted(db, back))
    for expires, part in due.items():
        if part:
            post(db, shelf, part, back, expires)


def _posted(db: Connection, way: Reason) -> Counter[date]:
    """By lot, the last to expire first."""
    sums = select(ledger.c.expires, func.sum(ledger.c.units)).group_by(ledger.c.expires)
    own = sums.filter_by(dispatch=way.dispatch, note=way.note).order_by(ledger.c.expires.desc())
    return Counter({expires: int(units) for expires, units in db.execute(own)})


def _stamp(dispatch: TrackedDispatch, status: DispatchStatus, time: float) -> None:
    """A step that was skipped has no time of its own, except departure and delivery."""
    moment = as_datetime(time)
    dispatch.status = status
    dispatch.departed = dispatch.departed or moment
    if status == "on_site":
        dispatch.arrived = moment
    if status in ("done", "returned") and dispatch.finished is None:
        dispatch.finished, dispatch.delivered = moment, dispatch.quantity
    if status == "returned":
        dispatch.returned = moment


def bring_tags_back(db: Connection, dispatch: TrackedDispatch, who: str, time: float) -> None:
    """Those that have not been seen at a warehouse since they left."""
    still_out = db.execute(
        select(sightings.c.tag, sightings.c.time)
        .join(loads, loads.c.tag == sightings.c.tag)
        .where(loads.c.dispatch == dispatch.id, loads.c.back.is_(None), loads.c.whole)
        .where(sightings.c.warehouse.is_(None))
    )
    for tag, last_read in set(still_out):
        read = read_by_hand(tag, who, max(time, last_read + 0.001), time)
        read.warehouse, read.direction = dispatch.warehouse, "in"
        store_by_hand(db, read)
        sight(db, [read])

"""A confirmed dispatch's steps, and the stock that moves with them."""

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
from gateway.stock.calendar import day_of
from gateway.stock.ledger import Reason, post, share_out, take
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
        _bring_tags_back(db, dispatch, who, time)
    settle(db, dispatch, who, time)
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
        _bring_tags_back(db, dispatch, who, now)
        settle(db, dispatch, who, now)
    return dispatch


def settle(db: Connection, dispatch: TrackedDispatch, who: str, time: float) -> None:
    """Saves the dispatch, and makes the ledger hold what it has taken that no reader saw leave."""
    entries = select(ledger.c.expires, -func.sum(ledger.c.units)).filter_by(dispatch=dispatch.id)
    by_lot = db.execute(entries.group_by(ledger.c.expires).order_by(ledger.c.expires.desc()))
    taken = {expires: int(units) for expires, units in by_lot}
    more = _taken_unread(dispatch) - sum(taken.values())
    if dispatch.departed and dispatch.status not in ("returned", "cancelled"):
        time = dispatch.departed.timestamp()
    reason = Reason("dispatch", who, time, dispatch=dispatch.id)
    if more > 0:
        take(db, dispatch.shelf, more, reason, day_of(db, time))
    for expires, units in share_out(max(0, -more), taken):
        post(db, dispatch.shelf, units, reason, expires)
    save_dispatch(db, dispatch)
    announce(db, "stock")


def _taken_unread(dispatch: TrackedDispatch) -> int:
    if dispatch.departed is None or dispatch.status == "cancelled":
        return 0
    gone = dispatch.quantity
    if dispatch.status == "returned":
        gone = 0 if dispatch.reusable else dispatch.delivered
    return max(0, gone - dispatch.loaded - dispatch.vehicle_units)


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


def _bring_tags_back(db: Connection, dispatch: TrackedDispatch, who: str, time: float) -> None:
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

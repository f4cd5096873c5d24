"""Which dispatches are on the road."""

from sqlalchemy import Connection

from gateway.store.plans import latest_plan
from planner.plan import Dispatch


def under_way(db: Connection, now: float) -> dict[str, Dispatch]:
    """By id: those of the last scheduled plan that should have left and not yet finished."""
    stored = latest_plan(db, causes=("start", "cycle"))
    if stored is None:
        return {}
    minute = (now - stored.time) / 60
    return {
        f"{stored.id}-{number}": dispatch
        for number, dispatch in enumerate(stored.plan.dispatches, 1)
        if dispatch.depart <= minute < (dispatch.back or dispatch.finish)
    }

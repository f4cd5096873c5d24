"""Every plan that the gateway has made."""

import zlib
from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec import Struct
from msgspec.structs import replace
from sqlalchemy import Connection, func, insert, select

from gateway.store.events import announce
from gateway.store.replan import Cause
from gateway.store.roads import road_path
from gateway.store.schema import plans
from planner.model import Operation
from planner.plan import Plan


class StoredPlan(Struct, frozen=True):
    id: int
    time: float
    """Minute 0 of the plan."""
    cause: Cause
    operation: Operation
    plan: Plan


def save_plan(
    db: Connection, time: float, cause: Cause, operation: Operation, plan: Plan
) -> StoredPlan:
    # The data folder may move, so the road file is stored by name.
    portable = replace(operation, roads=operation.roads and Path(operation.roads).name)
    values = {"time": time, "cause": cause, "operation": _pack(portable), "plan": _pack(plan)}
    plan_id = db.execute(insert(plans).values(values).returning(plans.c.id)).scalar_one()
    announce(db, "plan", {"id": plan_id})
    return StoredPlan(plan_id, time, cause, operation, plan)


def find_plan(db: Connection, plan_id: int) -> StoredPlan | None:
    row = db.execute(select(plans).where(plans.c.id == plan_id)).first()
    if row is None:
        return None
    operation = msgspec.json.decode(zlib.decompress(row.operation), type=Operation)
    operation = replace(operation, roads=road_path(db, operation.roads))
    plan = msgspec.json.decode(zlib.decompress(row.plan), type=Plan)
    return StoredPlan(row.id, row.time, row.cause, operation, plan)


def latest_plan(db: Connection, causes: Sequence[Cause] = ()) -> StoredPlan | None:
    newest = select(func.max(plans.c.id))
    plan_id = db.scalar(newest.where(plans.c.cause.in_(causes)) if causes else newest)
    return None if plan_id is None else find_plan(db, plan_id)


def _pack(value: Struct) -> bytes:
    return zlib.compress(msgspec.json.encode(value), level=1)

"""Whether the gateway is doing its job."""

from datetime import datetime
from typing import Literal

from fastapi import APIRouter
from msgspec import Struct

from gateway.api.context import Live
from gateway.api.problems import problem
from gateway.api.shapes import Json, documented
from gateway.clock import as_datetime

router = APIRouter(tags=["operating"])


class Health(Struct):
    status: Literal["ok", "degraded"]
    """Degraded while the newest attempt to plan has failed."""
    next_cycle: datetime


@router.get("/health", **documented(Health))
async def get_health(live: Live) -> Json:
    """Needs no token. Answers 503 when ingest or the cycle has stopped."""
    if faults := [f"{part}: {fault}" for part, check in live.faults.items() if (fault := check())]:
        return problem(503, "; ".join(faults))
    return Json(Health("degraded" if live.cycle.failure else "ok", as_datetime(live.cycle.next_at)))

"""The live map."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from gateway.api.auth import Bearer, signed_in, swap_token_for_cookie
from gateway.api.context import Live
from gateway.store.plans import latest_plan
from gateway.tracking.snapshot import snapshot
from gateway.tracking.vehicles import vehicle_markers
from maps import render_map

REFRESH_SECONDS = 2

router = APIRouter(include_in_schema=False)


@router.get("/")
def get_map(request: Request, live: Live, bearer: Bearer, token: str | None = None) -> Response:
    if token is not None:
        return swap_token_for_cookie(request, live, token)
    signed_in(request, live, bearer)
    with live.store.read() as db:
        stored = latest_plan(db)
        operation = stored.operation if stored else snapshot(db, live.clock())
        vehicles = vehicle_markers(db)
    page = render_map(
        operation,
        stored.plan if stored else None,
        vehicles,
        banner=live.cycle.failure or "",
        refresh_seconds=REFRESH_SECONDS,
    )
    return HTMLResponse(page, headers={"Cache-Control": "no-store"})

"""Routes for alerts."""

from fastapi import APIRouter

from gateway.api.auth import Anyone
from gateway.api.context import Live
from gateway.api.paging import Page, Paging
from gateway.api.shapes import Json, documented
from gateway.store.alerts import Alert, standing_alerts

router = APIRouter(tags=["alerts"])


@router.get("/alerts", **documented(Page[Alert]))
def get_alerts(live: Live, _: Anyone, page: Paging) -> Json:
    """What a person should look at now."""
    with live.store.read() as db:
        return page.of(standing_alerts(db))

"""Routes for stock, vehicles, devices and links."""

from typing import Annotated

from fastapi import APIRouter

from gateway.api.auth import Anyone, Reporter
from gateway.api.context import Live
from gateway.api.paging import Page, Paging
from gateway.api.shapes import Json, documented, json_body
from gateway.store.accounts import Device, list_devices
from gateway.tracking.links import current_links, report_link
from gateway.tracking.stock import StockLevel, stock_levels
from gateway.tracking.vehicles import VehicleState, list_vehicles
from planner.model import Link

router = APIRouter(tags=["state"])


@router.get("/stock", **documented(Page[StockLevel]))
def get_stock(live: Live, _: Anyone, page: Paging) -> Json:
    """What each warehouse holds now."""
    with live.store.read() as db:
        return page.of(stock_levels(db, live.clock()))


@router.get("/vehicles", **documented(Page[VehicleState]))
def get_vehicles(live: Live, _: Anyone, page: Paging) -> Json:
    """Each vehicle with its newest position."""
    with live.store.read() as db:
        return page.of(list_vehicles(db))


@router.get("/devices", **documented(Page[Device]))
def get_devices(live: Live, _: Anyone, page: Paging) -> Json:
    """Each device, with how many of its readings were stored and how many were kept aside."""
    with live.store.read() as db:
        return page.of(list_devices(db))


@router.get("/links", **documented(Page[Link]))
def get_links(live: Live, _: Anyone, page: Paging) -> Json:
    """The operation's links, as the reports have changed them."""
    with live.store.read() as db:
        return page.of(current_links(db))


@router.post("/links", **documented(Link, takes=Link))
def post_link(live: Live, user: Reporter, link: Annotated[Link, json_body(Link)]) -> Json:
    """Report the way from a warehouse to a place as closed or open. The next plan heeds it."""
    with live.store.write() as db:
        report_link(db, link, user.name, live.clock())
    return Json(link)

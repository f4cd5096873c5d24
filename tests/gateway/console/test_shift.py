"""One shift, on the console and a phone together, and what must hold on every page."""

import json
import re

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

from gateway.console.assets import HERE, catalogue
from planner.model import Need
from tests.support.browser import chromium, click_road, press, serious_faults, tab  # noqa: F401
from tests.support.gateway import OPERATION, live_gateway
from tests.support.town import NEAR_BRIDGE, town

NAME = "<img src=x onerror=alert(1)> `${1}` શિબિર शिविर مخيم"
FLOOD = replace(
    OPERATION,
    places=(replace(OPERATION.places[0], name=NAME),),
    needs=(Need("camp", "water", 300),),
)
# What each panel says once its data has come.
PANELS = {
    "Places": NAME,
    "Send": NAME,
    "People": "Nobody is scheduled",
    "Alerts": "Nothing needs your attention",
    "Roads": "No road is reported closed",
    "Stock": "On hand",
    "What if": "More stock",
    "History": "Cycle 1",
    "Set-up": "Load the tables again",
}


@pytest.fixture
def live(tmp_path):
    with live_gateway(tmp_path / "data", town(tmp_path, FLOOD)) as gateway:
        yield gateway


def test_a_closed_bridge_is_planned_around_and_an_offline_delivery_arrives(tab, live):  # noqa: F811
    desk, panel = tab.page, tab.page.locator("#panel")
    desk.goto(f"{live.url}/?token={live.tokens['coordinator']}#dispatches")
    water = panel.locator("[data-dispatch]")
    expect(water).to_contain_text(re.compile(r"\b7\.\d km"))
    click_road(desk, *reversed(NEAR_BRIDGE["coordinates"]))
    press(desk, "Close this road")
    press(desk.get_by_role("dialog"), "Save")
    press(desk.locator("#tabs"), "Send")
    expect(water).to_contain_text(re.compile(r"\b24(\.\d)? km"))
    press(water, "Change")
    desk.get_by_label("Driver").select_option("field")
    press(desk, "Save and confirm")
    expect(desk.get_by_role("dialog")).to_have_count(0)
    press(desk.locator("#tabs"), "Places")
    expect(panel.locator(".badge.covered")).to_have_count(1)

    with desk.context.browser.new_context(viewport={"width": 390, "height": 844}) as handset:
        tab.guard(handset)
        phone = handset.new_page()
        phone.goto(f"{live.url}/field?token={live.tokens['field']}")
        expect(phone.get_by_role("heading", name=NAME)).to_be_visible()
        phone.evaluate("navigator.serviceWorker.ready.then(() => true)")
        handset.set_offline(True)
        press(phone, "Depart")
        press(phone, "Delivered")
        expect(phone.get_by_role("button", name="Delivered", exact=True)).to_have_count(0)
        phone.reload()
        expect(phone.get_by_text("No signal").first).to_be_visible()
        assert live.items("needs")[0]["delivered"] == 0
        handset.set_offline(False)
        expect(panel.locator(".badge.served")).to_have_count(1)
    assert live.items("needs")[0]["delivered"] == 300


def test_every_panel_passes_axe_and_keeps_names_as_text(tab, live):  # noqa: F811
    page, complaints = tab.page, []
    page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
    page.goto(f"{live.url}/?token={live.tokens['coordinator']}")
    tabs = page.locator("#tabs button")
    expect(tabs).to_have_text(list(PANELS))
    for button, (name, text) in zip(tabs.all(), PANELS.items(), strict=True):
        button.press("Enter")
        expect(button).to_have_attribute("aria-current", "page")
        expect(page.locator("#panel")).to_contain_text(text)
        assert serious_faults(page) == [], name
        assert page.locator("img[src=x]").count() == 0
    assert complaints == []


def test_each_message_that_a_script_names_is_in_the_catalogue_once():
    scripts = "".join(path.read_text("utf-8") for path in HERE.rglob("*.js"))
    named = set(re.findall(r'\bt\("([\w.]+)"', scripts))
    known = {re.sub(r"\.(one|other)$", "", key) for key in catalogue("en")} | set(catalogue("en"))
    assert named - known == set()
    files = (HERE / "messages" / "en").glob("*.json")
    assert sum(len(json.loads(path.read_bytes())) for path in files) == len(catalogue("en"))

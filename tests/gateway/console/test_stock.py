import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

from planner.model import Warehouse
from tests.support.browser import chromium, tab  # noqa: F401
from tests.support.gateway import EAST, OPERATION, WEST, live_gateway, on_hand, tag_read

HOSTILE = "<b>ગોદામ</b> `${1}`"
WAREHOUSES = (Warehouse("west", *WEST, HOSTILE), Warehouse("east", *EAST, "East"))


@pytest.fixture
def live(tmp_path):
    with live_gateway(tmp_path, replace(OPERATION, warehouses=WAREHOUSES)) as live:
        yield live


def open_stock(page, live, role):
    page.goto(f"{live.url}/?token={live.tokens[role]}#stock")
    page.locator(".stock-card").first.wait_for()
    return page.locator("[data-panel=stock]")


def test_a_storekeeper_records_movements_and_enrols_a_tag(live, tab):  # noqa: F811
    page = tab.page
    panel = open_stock(page, live, "coordinator")
    west, form = panel.locator(".stock-card", has_text=HOSTILE), page.get_by_role("dialog")

    def record(button, quantity, **fields):
        west.get_by_role("button", name=button).click()
        form.get_by_label("Resource").select_option("water")
        form.get_by_label("Quantity").fill(str(quantity))
        for label, text in fields.items():
            form.get_by_label(label).fill(text)
        form.get_by_role("button", name="Record").click()

    def expect_water(units):
        cell = west.locator("tr", has_text="water").locator("td").first
        expect(cell).to_have_text(str(units))
        expect(form).to_have_count(0)

    record("Receive", 40)
    expect_water(390)
    record("Correct", 5, Reason="<i>leaked</i>")
    expect_water(385)
    record("Transfer", 9999)
    expect(form.get_by_role("alert")).to_contain_text("85")
    form.get_by_label("Quantity").fill("25")
    form.get_by_role("button", name="Record").click()
    expect_water(360)
    record("Count", 355)
    expect_water(355)
    record("Receive", 7, Expiry="2020-01-01")
    expect(west).to_contain_text("7 expired")

    panel.get_by_role("button", name="Ledger").click()
    expect(panel.locator("li", has_text="Correction")).to_contain_text("<i>leaked</i>")
    panel.get_by_label("Warehouse").select_option("east")
    expect(panel.locator("li")).to_have_count(1)

    live.device("east-door").send(tag_read(1, "04A1B2C3", "in"))
    panel.get_by_role("button", name="Tags").click()
    panel.locator("li").get_by_role("button", name="Trail").click()
    expect(form).to_contain_text("east-door")
    page.keyboard.press("Escape")
    panel.get_by_role("button", name="Enrol").click()
    form.get_by_label("Resource").select_option("water")
    form.get_by_label("Quantity").fill("12")
    form.get_by_role("button", name="Enrol").click()
    expect(panel).to_contain_text("No tag is waiting")
    assert on_hand(live.store)["east", "water"] == 25 + 12

    panel = open_stock(page, live, "viewer")
    expect(panel.locator(".stock-card")).to_have_count(2)
    expect(panel.locator(".stock-card button")).to_have_count(0)

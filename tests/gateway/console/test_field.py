"""The field client in Chromium at a phone's size, and the route that takes its position."""

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

from tests.support.browser import chromium, press, serious_faults, tab  # noqa: F401
from tests.support.gateway import CAMP, OPERATION, WEST, iso, live_gateway

NAME = "શિબિર <img src=x onerror=alert(1)> `${1}`"
PLAIN_HTTP = "Object.defineProperty(window, 'isSecureContext', {value: false})"
CAMERA = """
    window.BarcodeDetector = class { async detect() { return [{rawValue: "CARTON-7"}]; } };
    navigator.mediaDevices.getUserMedia = async () => {
        const canvas = document.createElement("canvas");
        setInterval(() => canvas.getContext("2d").fillRect(0, 0, 9, 9), 50);
        return canvas.captureStream();
    };
"""


@pytest.fixture
def live(tmp_path):
    operation = replace(OPERATION, places=(replace(OPERATION.places[0], name=NAME),))
    with live_gateway(tmp_path, operation) as live:
        yield live


@pytest.fixture
def page(tab):  # noqa: F811
    tab.page.set_viewport_size({"width": 390, "height": 844})
    return tab.page


@pytest.fixture
def water(live):
    """The id of a confirmed dispatch of 350, assigned to the field user."""
    (found,) = [d for d in live.items("dispatches?status=proposed") if d["resource"] == "water"]
    confirm = f"dispatches/{found['id']}/confirm"
    live.api.post(confirm, json={"assignee": "field"}).raise_for_status()
    return found["id"]


def sign_in(page, live, role="field"):
    page.goto(f"{live.url}/field?token={live.tokens[role]}")
    expect(page.get_by_role("heading", name=role, exact=True)).to_be_visible()
    expect(page.locator("article, .empty h2").first).to_be_visible()


def go(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name).click()


def see(page, text):
    expect(page.get_by_text(text).locator("visible=true").first).to_be_visible()


def report_water(page, quantity):
    page.get_by_label("What is needed").select_option("water")
    page.get_by_label("How many more").fill(str(quantity))
    press(page, "Report need")
    expect(page.get_by_label("How many more")).to_have_value("")


def choose_camp(page):
    press(page, "A place")
    page.get_by_label("Search").fill("શિબિર")
    press(page, NAME)


def water_needed(live):
    return next(n["quantity"] for n in live.items("needs") if n["resource"] == "water")


def test_a_trip_with_no_signal_survives_a_reload_and_arrives_once(page, live, water):
    sign_in(page, live)
    expect(page.get_by_role("heading", name=NAME)).to_be_visible()
    assert page.get_by_role("link", name="Navigate").get_attribute("href").startswith("geo:21.25,")
    assert serious_faults(page) == []
    press(page, "Route")
    see(page, "0 of 1,000")
    go(page, "Jobs")
    page.evaluate("navigator.serviceWorker.ready.then(() => true)")
    assert page.context.new_cdp_session(page).send("Page.getAppManifest")["errors"] == []
    for icon in live.web.get("/field.webmanifest").json()["icons"]:
        size = "src => fetch(src).then(r => r.blob()).then(createImageBitmap).then(i => i.width)"
        assert icon["sizes"].startswith(f"{page.evaluate(size, icon['src'])}x")

    page.context.set_offline(True)
    page.get_by_role("button", name="Depart").dblclick()
    see(page, "Under way")
    page.reload()
    see(page, "No signal")
    press(page, "Only part")
    page.get_by_label("water, of 350").fill("300")
    press(page, "Save")
    see(page, "300 of 350")
    other = page.context.new_page()
    other.goto(f"{live.url}/field#outbox")
    see(other, "2 actions are waiting")

    live.clock.now += 3600
    page.context.set_offline(False)
    see(other, "Everything is sent")
    dispatch = live.api.get(f"dispatches/{water}").json()
    assert [step["status"] for step in dispatch["steps"]] == ["confirmed", "under_way", "done"]
    assert dispatch["delivered"] == 300
    assert dispatch["finished"] < iso(5)
    press(page, "Back at warehouse")
    see(page, "No jobs for you now")


def test_over_plain_http_nothing_is_lost_doubled_or_sent_as_another_user(page, live, water):
    page.add_init_script(PLAIN_HTTP)
    sign_in(page, live)
    see(page, "No HTTPS")
    page.route("**/api/v1/me", lambda route: route.abort())
    press(page, "Depart")
    go(page, "Report")
    choose_camp(page)
    report_water(page, 40)
    live.api.post(f"dispatches/{water}/cancel").raise_for_status()

    page.context.clear_cookies()
    page.unroute("**/api/v1/me")
    page.get_by_role("button", name="Updated").click()
    see(page, "You are signed out")
    press(page, "Sign in")
    page.get_by_label("Token").fill(live.tokens["coordinator"])
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="coordinator")).to_be_visible()
    go(page, "Outbox")
    see(page, "2 actions by field are kept")
    assert water_needed(live) == 1000

    statuses, keys = [208, 429, 503], set()

    def lose_the_answer(route):
        keys.add(route.request.headers["idempotency-key"])
        assert route.fetch().ok
        route.fulfill(status=statuses.pop(), json={"detail": "Made up."})

    page.route("**/needs/reports", lose_the_answer)
    sign_in(page, live)
    press(page, "See why")
    see(page, "is cancelled, not confirmed")
    expect(page.get_by_text("Sent", exact=True)).to_be_visible()
    assert (statuses, len(keys), water_needed(live)) == ([], 1, 1040)
    assert serious_faults(page) == []
    press(page, "Discard")
    page.get_by_role("dialog").get_by_role("button", name="Discard").click()
    see(page, "Everything is sent")


def test_reports_scans_and_positions_reach_the_gateway(page, live):
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": CAMP[0], "longitude": CAMP[1], "accuracy": 120})
    page.add_init_script(CAMERA)
    sign_in(page, live)
    with page.expect_response("**/positions"):
        page.get_by_role("switch", name="Share my position").click()
    go(page, "Report")
    report_water(page, 5)
    assert serious_faults(page) == []

    press(page, "A blocked road")
    page.get_by_label("What blocks it").fill("Fallen tree")
    press(page, "A need")
    press(page, "A blocked road")
    press(page, "Report blocked road")
    see(page, "only to 120 m")
    press(page, "On map")
    press(page, "Use this spot")
    press(page, "Report blocked road")
    expect(page.get_by_label("What blocks it")).to_have_value("")

    go(page, "Scan")
    page.get_by_label("Warehouse").select_option("east")
    page.get_by_label("Code").fill("CARTON-6")
    page.keyboard.press("Enter")
    press(page, "Scan with camera")
    see(page, "Into east: CARTON-7")
    see(page, "this code is not known yet")

    assert water_needed(live) == 1005
    assert [(c["reason"], c["who"]) for c in live.items("closures")] == [("Fallen tree", "field")]
    assert {t["tag"] for t in live.items("tags/unknown")} == {"CARTON-6", "CARTON-7"}
    assert {v["id"]: v["lat"] for v in live.items("vehicles")}["field"] == CAMP[0]


def test_a_position_moves_the_users_vehicle_and_a_resend_counts_once(live):
    live.api.patch("users/field", json={"vehicle": "amb-1"}).raise_for_status()
    phone = live.api_as("field")
    for (lat, lon), minute in [(CAMP, -1), (WEST, -9), (CAMP, -1)]:
        answer = phone.post("positions", json={"lat": lat, "lon": lon, "time": iso(minute)})
        assert answer.json()["vehicle"] == "amb-1"
    assert [point["lat"] for point in live.items("vehicles/amb-1/track")] == [WEST[0], CAMP[0]]
    assert [(v["id"], v["status"]) for v in live.items("vehicles")] == [("amb-1", "away")]

    here = {"lat": 21, "lon": 72}
    assert phone.post("positions", json=here | {"lat": 91}).status_code == 422
    assert live.api_as("viewer").post("positions", json=here).status_code == 403
    live.api.post(f"devices/{answer.json()['device']}/revoke").raise_for_status()
    assert phone.post("positions", json=here).status_code == 403

import pytest
from msgspec.structs import replace

from gateway.store.closures import current_closures, remove_closures
from gateway.tables.reload import load_operation
from planner.model import Closure
from tests.support.gateway import NOW, OPERATION, iso, live_gateway
from tests.support.system import eventually
from tests.support.town import FAR_BRIDGE, NEAR_BRIDGE, town


@pytest.fixture
def live(tmp_path):
    with live_gateway(tmp_path / "data", town(tmp_path)) as gateway:
        (tmp_path / "roads.geojson").unlink()  # The gateway has its own copy.
        yield gateway


def water_km(live):
    dispatches = live.api.get("plans/latest").json()["dispatches"]
    return next((round(d["km"]) for d in dispatches if d["resource"] == "water"), None)


def ambulance_dispatch(live):
    dispatches = live.api.get("plans/latest").json()["dispatches"]
    return next(d["id"] for d in dispatches if d["resource"] == "ambulance")


def test_a_closure_reroutes_unasked_and_flags_what_is_under_way(live):
    assert water_km(live) == 8
    live.api.post(f"dispatches/{ambulance_dispatch(live)}/confirm").raise_for_status()
    report = live.api.post("closures", json=NEAR_BRIDGE, params={"reason": "scour"}).json()
    eventually(lambda: water_km(live) == 24)
    (closure,) = live.items("closures")
    assert (closure["source"], closure["reason"]) == ("coordinator", "scour")
    assert {alert["kind"] for alert in live.items("alerts")} == {"route_cut"}

    assert live.api.delete(f"closures/{report['id']}").status_code == 204
    eventually(lambda: water_km(live) == 8)
    assert live.items("alerts") == live.items("closures") == []


def test_a_dispatch_confirmed_from_an_older_plan_is_flagged_for_a_person_to_decide(live):
    older = ambulance_dispatch(live)
    live.api.post("closures", json=NEAR_BRIDGE)
    eventually(lambda: water_km(live) == 24)
    live.api.post(f"dispatches/{older}/confirm").raise_for_status()
    eventually(lambda: live.items("alerts"))
    (alert,) = live.items("alerts")
    assert (alert["subject"], alert["decisions"]) == (older, ["dismiss", "reopen"])
    assert [alert["lon"], alert["lat"]] == pytest.approx(NEAR_BRIDGE["coordinates"])

    def decide(decision, role="coordinator"):
        route = f"alerts/{alert['id']}/decide"
        return live.api_as(role).post(route, json={"decision": decision}).status_code

    assert [decide("reopen", "field"), decide("ignore"), decide("close_road")] == [403, 422, 409]
    assert [decide("reopen"), decide("reopen"), decide("dismiss")] == [200, 200, 409]
    assert live.items("alerts") == live.items("closures") == live.items("trips") == []
    (past,) = live.items("alerts?history=true")
    assert (past["decision"], past["who"]) == ("reopen", "coordinator")


def test_a_place_is_cut_off_until_the_closure_expires(live):
    features = [
        {"type": "Feature", "geometry": bridge, "properties": {"expires": iso(30)}}
        for bridge in (NEAR_BRIDGE, FAR_BRIDGE)
    ]
    live.api.post("closures", json={"type": "FeatureCollection", "features": features})
    eventually(lambda: water_km(live) is None)
    assert {u["reason"] for u in live.api.get("plans/latest").json()["unmet"]} == {"unreachable"}
    live.clock.now += 31 * 60
    eventually(lambda: water_km(live) == 8)


def test_nonsense_closes_nothing(live):
    for body in ({}, {"type": "Point", "coordinates": [200, 0]}, [1]):
        assert live.api.post("closures", json=body).status_code == 422
    assert live.api_as("viewer").post("closures", json=NEAR_BRIDGE).status_code == 403
    assert live.api.delete("closures/none").status_code == 404
    assert live.items("closures") == []


def test_a_reopened_road_stays_open_after_a_reload(store):
    operation = replace(OPERATION, closures=(Closure(geometry=NEAR_BRIDGE),))
    with store.write() as db:
        load_operation(db, operation, NOW)
        (closure,) = current_closures(db, NOW)
        remove_closures(db, closure.id, NOW)
        load_operation(db, operation, NOW)
        assert current_closures(db, NOW) == []

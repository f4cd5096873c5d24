import pytest
from msgspec.structs import replace

from planner.model import Need, Place
from tests.support.gateway import CAMP, OPERATION, live_gateway
from tests.support.town import FAR_BRIDGE, NEAR_BRIDGE, town

WARD = "ward 7/north"
TWO_PLACES = replace(
    OPERATION,
    places=(*OPERATION.places, Place(WARD, *CAMP, priority=0)),
    needs=(*OPERATION.needs, Need(WARD, "water", 400)),
)


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    with live_gateway(folder / "data", town(folder, TWO_PLACES)) as live:
        yield live


def what_if(live, **change):
    return live.api.post("what-if", json=change).raise_for_status().json()


def test_a_place_is_explained_though_its_id_holds_a_slash(live):
    viewer = live.api_as("viewer")
    place = viewer.get(f"plans/1/places/{WARD}").raise_for_status().json()
    (need,) = place["needs"]
    assert (place["place"], need["sent_now"], need["fair_floor"]) == (WARD, 50, 50)
    assert need["taken_by"][0]["place"] == "camp"
    assert viewer.get("plans/1/places/ward%207%2Fnorth").json() == place
    assert viewer.get(f"plans/latest/places/{WARD}").json()["place"] == WARD


def test_resources_give_the_shortfall_and_the_best_use_of_one_more(live):
    water = next(row for row in live.items("plans/1/resources") if row["resource"] == "water")
    assert (water["need"], water["on_hand"], water["shortfall"]) == (1400, 350, 1050)
    assert (water["one_more"][0]["warehouse"], water["one_more"][0]["place"]) == ("west", "camp")


def test_a_what_if_closure_reroutes_and_stores_nothing(live):
    def state():
        return [live.api.get(route).json() for route in ("plans/latest", "closures", "stock")]

    before = state()
    detour = what_if(live, closures=NEAR_BRIDGE)
    assert detour["needs"]
    assert all(need["after"]["km"] > need["before"]["km"] for need in detour["needs"])
    both = {"type": "GeometryCollection", "geometries": [NEAR_BRIDGE, FAR_BRIDGE]}
    assert what_if(live, closures=both)["sentence"] == "3 needs change: 3 cut off."
    assert state() == before


def test_what_if_takes_weights_stock_and_method(live):
    assert what_if(live)["needs"] == []
    nested = what_if(live, weights={"fair_share": {"water": 1}})
    assert nested["needs"]
    assert nested == what_if(live, weights={"fair_share.water": 1})
    more = what_if(live, stock=[{"warehouse": "east", "resource": "water", "quantity": 50}])
    assert more["resources"][0]["after"]["sent_now"] == 400
    assert what_if(live, method="cycle", preset="urgency")["after"]["method"] == "cycle"


def test_presets_carry_their_weights_and_figures(live):
    presets = {row["name"]: row for row in live.items("presets")}
    assert presets["travel"]["allocation"]["transport"] == 0.95
    assert presets["fairness"]["figures"]["fairness"] > presets["urgency"]["figures"]["fairness"]


def test_changes_are_from_the_plan_before_or_any_other(live):
    link = {"warehouse": "west", "place": WARD}
    assert live.api.get("plans/1/changes").json()["needs"] == []
    live.api.post("links", json=link | {"reachable": False}).raise_for_status()
    closed = live.api.post("plans").json()["id"]
    live.api.post("links", json=link | {"reachable": True}).raise_for_status()
    live.api.post("plans").raise_for_status()

    changes = live.api.get(f"plans/{closed}/changes?since=1").json()
    assert changes["places"] == [{"place": WARD, "before": "partial", "after": "unserved"}]
    latest = live.api.get("plans/latest/changes").json()
    assert latest["since"] == latest["plan"] - 1
    assert live.api.get("plans/latest/changes?since=1").json()["needs"] == []
    cut_off = live.api.get(f"plans/{closed}/places/{WARD}").json()
    assert cut_off["needs"][0]["why_unmet"] == "unreachable"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"preset": "kind"}, "choose from balanced"),
        ({"wieghts": {}}, "wieghts"),
        ({"weights": {"allocation.transport": -1}}, "allocation.transport"),
        ({"stock": [{"warehouse": "moon", "resource": "water", "quantity": 1}]}, "moon"),
        ({"closures": {"type": "Point"}}, "closures"),
        ({"method": "magic"}, "magic"),
    ],
)
def test_a_bad_change_is_refused_with_its_cause(live, body, words):
    refusal = live.api.post("what-if", json=body)
    assert refusal.status_code == 422
    assert words in refusal.json()["detail"]


def test_what_does_not_exist_and_who_may_not_ask(live):
    for route in ("plans/999/resources", "plans/1/places/atlantis", "plans/1/changes?since=999"):
        assert live.api.get(route).status_code == 404
    assert live.api.get("plans/first/resources").status_code == 422
    assert live.api_as("viewer").post("what-if", json={}).status_code == 403
    assert live.web.get("/api/v1/presets").status_code == 401

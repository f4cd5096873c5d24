from shapely.geometry import shape

from gateway.store.operation import ROW_TABLES
from tests.support.gateway import CAMP

ODD = "ward 7/b?#%"
ODD_IN_PATH = "ward 7/b%3F%23%25"
WATER = {"place": "camp", "resource": "water"}
ROWS = {
    "resources": ({"id": ODD, "kind": "consumable"}, {"unit": "kg"}),
    "warehouses": ({"id": ODD, "lat": 21, "lon": 72}, {"name": "School"}),
    "places": ({"id": ODD, "lat": 21, "lon": 72}, {"priority": 3}),
    "needs": ({"place": ODD, "resource": ODD, "task": "a/b", "quantity": 5}, {"quantity": 9}),
    "links": ({"warehouse": ODD, "place": ODD}, {"minutes": 12}),
    "vehicles": ({"id": ODD, "warehouse": ODD}, {"name": "Truck"}),
}


def address(table, row):
    key = ROW_TABLES[table].key
    if key == ("id",):
        return {"url": f"{table}/{ODD_IN_PATH}"}
    return {"url": table, "params": {column: row[column] for column in key}}


def faults(response):
    assert response.status_code == 422
    return {problem["column"]: problem["message"] for problem in response.json()["problems"]}


def deliver_water(live):
    plan = live.api.post("plans").json()
    dispatch = next(d for d in plan["dispatches"] if d["resource"] == "water")
    live.api.post(f"dispatches/{dispatch['id']}/confirm").raise_for_status()
    return dispatch


def water(live):
    return next(need for need in live.items("needs") if need.items() >= WATER.items())


def test_every_table_can_be_told_apart_by_a_key():
    assert all(row_type.key for row_type in ROW_TABLES.values())


def test_rows_are_created_changed_listed_and_deleted(live):
    before = {table: live.items(table) for table in ROWS}
    for table, (row, change) in ROWS.items():
        assert live.api.post(table, json=row).is_success
        changed = live.api.patch(**address(table, row), json=change).raise_for_status().json()
        assert changed.items() >= (row | change).items()
        assert any(item.items() >= (row | change).items() for item in live.items(table))
    assert live.api.post("plans").status_code == 200
    for table, (row, change) in reversed(ROWS.items()):
        assert live.api.delete(**address(table, row)).status_code == 204
        assert live.api.delete(**address(table, row)).status_code == 404
        assert live.api.patch(**address(table, row), json=change).status_code == 404
    assert {table: live.items(table) for table in ROWS} == before


def test_a_row_is_held_to_the_rules_of_a_file(live):
    bad = {"place": "campp", "resource": "water", "quantity": -1, "likly": 5, "task": "x" * 501}
    found = faults(live.api.post("needs", json=bad))
    assert found.keys() == {"place", "quantity", "likly", "task"}
    assert "did you mean 'camp'" in found["place"]
    assert "people" in faults(live.api.patch("places/camp", json={"children": 101}))
    assert "lat" in faults(live.api.patch("places/camp", json={"lat": None}))
    assert "lat" in faults(live.api.patch("places/camp", json={"lat": 10**400}))
    assert live.api.patch("places/camp", json={"id": "other"}).status_code == 422
    assert live.api.patch("needs?place=camp", json={}).status_code == 422
    assert live.api.post("places", json={"id": " camp ", "lat": 1, "lon": 1}).status_code == 409
    assert live.api_as("field").patch("places/camp", json={}).status_code == 403

    changed = live.api.patch("places/camp", json={"due": "07:30", "people": None}).json()
    assert (changed["due"], changed["people"]) == (90, None)


def test_a_row_in_use_stays(live):
    live.api.delete("needs?place=camp&resource=ambulance").raise_for_status()
    deliver_water(live)
    for route, reason in {
        "places/camp": "dispatch",
        "needs?place=camp&resource=water": "dispatch",
        "warehouses/east": "east-door",
        "vehicles/amb-1": "amb-gps",
        "resources/ambulance": "ambulance",
    }.items():
        refusal = live.api.delete(route)
        assert refusal.status_code == 409
        assert reason in refusal.json()["detail"]


def test_a_need_shows_its_progress_and_starts_afresh_when_made_again(live):
    dispatch = deliver_water(live)
    sent = dispatch["quantity"]
    assert (water(live)["on_the_way"], water(live)["open"]) == (sent, 1000 - sent)
    live.api.post(f"dispatches/{dispatch['id']}/deliver", json={}).raise_for_status()
    assert (water(live)["delivered"], water(live)["on_the_way"]) == (sent, 0)

    live.api.delete("needs", params=WATER).raise_for_status()
    live.clock.now += 600
    again = live.api.post("needs", json=WATER | {"quantity": 40}).json()
    assert (again["delivered"], again["open"], again["raised_at"]) == (0, 40, 10)


def test_a_report_adds_to_the_need_at_the_place_that_it_is_near(live):
    live.clock.now += 1800
    field = live.api_as("field")
    field.post("needs/reports", json=WATER | {"quantity": 5}).raise_for_status()
    near = {"resource": "water", "quantity": 7, "lat": CAMP[0] + 0.0017, "lon": CAMP[1]}
    assert field.post("needs/reports", json=near).json()["new_place"] is False
    assert (water(live)["quantity"], water(live)["raised_at"]) == (1012, 0)

    far = near | {"lat": CAMP[0] + 0.0019, "name": "Rooftop", "people": 12}
    made = field.post("needs/reports", json=far).json()
    assert (made["new_place"], made["place"]["name"], made["place"]["people"]) == (
        True,
        "Rooftop",
        12,
    )
    assert (made["need"]["open"], made["need"]["raised_at"]) == (7, 30)


def test_a_bad_report_leaves_nothing_behind(live):
    report = {"resource": "water", "quantity": 1, "lat": 20, "lon": 70}
    for fault in (
        {"resource": "wine"},
        {"lon": None},
        {"lat": 0, "lon": 0},
        {"quantity": 0},
        {"place": "camp", "quantity": 10**9},
    ):
        assert live.api.post("needs/reports", json=report | fault).status_code == 422
    assert live.api_as("viewer").post("needs/reports", json=report).status_code == 403
    assert (len(live.items("places")), water(live)["quantity"]) == (1, 1000)


def test_the_situation_is_geojson(live):
    dispatch = deliver_water(live)
    live.api.post("closures", json={"type": "Point", "coordinates": [72.5, 21.5]})
    live.device("amb-gps").send({"seq": 1, "type": "gps", "time": None, "lat": 21.3, "lon": 72.7})
    response = live.api.get("situation.geojson")
    assert response.headers["content-type"] == "application/geo+json"
    features = {feature["id"]: feature for feature in response.json()["features"]}
    assert all(shape(feature["geometry"]).is_valid for feature in features.values())
    kinds = {feature["properties"]["kind"] for feature in features.values()}
    assert kinds == {"warehouse", "place", "vehicle", "closure", "dispatch"}
    assert features["vehicle:amb-1"]["geometry"]["coordinates"] == [72.7, 21.3]
    assert features["place:camp"]["properties"]["open"]["water"] == 1000 - dispatch["quantity"]

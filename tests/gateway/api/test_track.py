"""Made-up messages in each app's format, sent to a real gateway."""

import json
import random

from sqlalchemy import select

from gateway.ingest import phones
from gateway.store.schema import readings
from tests.support.gateway import NOW, iso

HERE = {"lat": 21.2, "lon": 72.8}


def stored(live):
    with live.store.read() as db:
        return db.execute(select(readings).order_by(readings.c.time)).all()


def test_every_form_counts_once_in_its_own_units(live):
    login = ("amb-gps", live.secrets["amb-gps"])
    url, flat = f"/track/osmand/{login[1]}", HERE | {"id": "7", "speed": 10}
    location = {"_type": "location", "tst": NOW - 240, "vel": 10} | HERE
    coords = {"latitude": 21.2, "longitude": 72.8, "speed": 10}
    for route in ("/track/owntracks", "/track/owntracks/"):
        assert live.web.post(route, json=location, auth=login).text == "[]"
        replies = [
            live.web.post(url, params=flat | {"timestamp": NOW - 180}),
            live.web.post(url, json={"location": {"timestamp": iso(-2), "coords": coords}}),
            live.web.post(f"{url}/", data=flat | {"timestamp": NOW - 60}),
            live.web.get(url, params=flat | {"timestamp": NOW * 1000}),
        ]
        assert {(reply.status_code, reply.text) for reply in replies} == {(200, "")}
    assert [row.speed_kmh for row in stored(live)] == [10, 18.52, 36, 18.52, 36]
    assert live.items("vehicles")[0]["lat"] == 21.2


def test_only_a_wrong_secret_is_refused(live):
    secret = live.secrets["amb-gps"]
    url = f"/track/osmand/{secret}"
    for body in ("", '{"_type": "waypoint", "lat": 1, "lon": 1}', "{"):
        assert live.web.post("/track/owntracks", content=body, auth=("amb-gps", secret)).is_success
    for body in ("id=7", "lat=0&lon=0", f"id={secret}&lat=91&lon=1", "x" * 70_000):
        assert live.web.post(url, content=body).is_success
    assert live.web.post(f"{url}0").status_code == 401
    assert live.web.post("/track/owntracks", auth=("west-door", secret)).status_code == 401
    assert sorted(row.type for row in stored(live)) == ["gps"] * 4 + ["rejected"] * 3
    assert secret not in str([row.raw for row in stored(live)])
    assert live.items("vehicles")[0]["lat"] is None
    paths = live.web.get("/openapi.json").json()["paths"]
    assert {"/track/owntracks", "/track/osmand/{secret}"} <= paths.keys()


def test_any_values_give_an_entry_in_range():
    rng = random.Random(1)
    values = [
        None,
        True,
        -1,
        21.2,
        10**400,
        float("nan"),
        "",
        "\ud800",
        "1,2",
        iso(0),
        [],
        {"coords": 1},
    ]
    keys = ["lat", "lon", "tst", "timestamp", "vel", "speed", "location", "valid"]
    for _ in range(2000):
        fields = {key: rng.choice(values) for key in rng.sample(keys, 4)} | {"_type": "location"}
        body = rng.choice([json.dumps(fields).encode(), rng.randbytes(30)])
        for form in (phones.owntracks, phones.osmand):
            entry = phones.decode_phone(phones.PhoneMessage("d", "s3", "POST", "", body, NOW), form)
            assert entry.lat is None or (abs(entry.lat) <= 90 and abs(entry.lon) <= 180)

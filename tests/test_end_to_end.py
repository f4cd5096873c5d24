"""The whole path, through the commands alone."""

import csv
import socket

import pytest

from edge.tags import epc_hex
from sahay.sample import SAMPLE
from tests.support.commands import sahay, sahay_json, send_with_edge, serving
from tests.support.gateway import api_client
from tests.support.system import free_port


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    data, port, mqtt_port = tmp_path_factory.mktemp("data"), free_port(), free_port()
    sahay("load", SAMPLE, "--data", data)
    token = sahay_json("user", "add", "desk", "--role", "coordinator", "--data", data)["token"]
    with (
        serving(data, port, "--mqtt-port", mqtt_port) as process,
        api_client(f"http://127.0.0.1:{port}", token) as api,
    ):
        yield api, data, mqtt_port
    assert process.returncode == 0


def test_a_tag_read_at_the_door_changes_the_plan(gateway, tmp_path):
    api, data, mqtt_port = gateway
    with (SAMPLE / "tags.csv").open() as file:
        pallet = next(csv.DictReader(file))

    def planned():
        dispatches = api.post("plans").json()["dispatches"]
        return sum(d["quantity"] for d in dispatches if d["resource"] == pallet["resource"])

    before = planned()
    door = sahay_json("device", "add", "door", "--warehouse", pallet["warehouse"], "--data", data)
    source = "--tags", "-", "--direction", "out"
    line = f"{epc_hex(pallet['tag'])}\n"
    send_with_edge("door", door["secret"], mqtt_port, tmp_path, *source, text=line * 3)
    assert planned() == before - int(pallet["quantity"])


def test_a_real_receivers_log_moves_a_vehicle(gateway, public_data, tmp_path):
    api, data, mqtt_port = gateway
    gps = sahay_json("device", "add", "gps", "--vehicle", "van-1", "--data", data)
    log = public_data / "nmea" / "bu353s4.nmea"
    send_with_edge("gps", gps["secret"], mqtt_port, tmp_path, "--gps", log)

    with log.with_suffix(".expected.csv").open() as file:
        *_, last = csv.DictReader(file)
    van = next(v for v in api.get("vehicles").json()["items"] if v["id"] == "van-1")
    assert (van["lat"], van["lon"]) == pytest.approx((float(last["lat"]), float(last["lon"])))


@pytest.mark.parametrize("taken", ["--port", "--mqtt-port"])
def test_a_port_in_use_is_a_plain_message(tmp_path, taken):
    with socket.create_server(("127.0.0.1", 0)) as other:
        ports = {"--port": 0, "--mqtt-port": 0, taken: other.getsockname()[1]}
        options = [word for pair in ports.items() for word in pair]
        done = sahay("serve", "--data", tmp_path, *options, check=False)
    assert done.returncode == 1
    assert f"Port {ports[taken]} is already in use" in done.stderr
    assert "Traceback" not in done.stderr

import json
import socket

from gateway.ingest.doorman import MAX_PACKET_BYTES
from tests.support.gateway import CAMP, PALLETS, batch, fix, on_hand, tag_read
from tests.support.system import eventually

LEAVES = tag_read(1, PALLETS[0], "out")


def test_repeats_are_acknowledged_too(live):
    door = live.device("west-door")
    for _ in range(2):
        assert door.send(LEAVES) == {"stream": "s", "first": 1, "last": 1}
    assert on_hand(live.store)["west", "water"] == 250


def test_a_wrong_secret_is_refused_and_displaces_nobody(live):
    door = live.device("west-door")
    assert not live.device("west-door", "wrong").admitted
    assert not live.device("west-door", live.secrets["east-door"]).admitted
    assert live.device("east-door", client_id="west-door").admitted
    assert door.send(LEAVES)["last"] == 1


def test_a_device_reaches_only_its_own_topics(live):
    will = ("sahay/v1/west-door/readings", batch(LEAVES))
    stray = live.device("amb-gps", will=will)
    assert not stray.subscribe("sahay/v1/west-door/ack")
    assert not stray.subscribe("#")
    stray.publish(batch(LEAVES), device="west-door")
    stray.client.socket().shutdown(socket.SHUT_RDWR)

    assert live.device("amb-gps").send(fix(1, CAMP))["last"] == 1
    assert on_hand(live.store)["west", "water"] == 350


def test_an_oversized_packet_ends_only_its_own_connection(live):
    door = live.device("west-door")
    door.client.publish("sahay/v1/west-door/readings", b" " * (MAX_PACKET_BYTES + 100))
    eventually(lambda: door.client.socket() is None)
    assert live.device("west-door").send(LEAVES)["last"] == 1


def test_a_status_is_shown_and_is_not_a_reading(live):
    status = {"version": "1", "pending": 3, "thinned": 40, "faults": ["GPS unplugged"]}
    live.device("amb-gps").publish(json.dumps({"stream": "s", "readings": [], "status": status}))
    (device,) = eventually(lambda: [d for d in live.items("devices") if d["last_seen"]])
    assert (device["status"], device["readings"], device["rejected"]) == (status, 0, 0)


def test_a_read_from_an_unset_clock_counts_at_its_arrival(live):
    door = live.device("west-door")
    door.send(tag_read(1, PALLETS[0], "in", minute=-5))
    door.send(tag_read(2, PALLETS[0], "out") | {"time": "1970-01-01T00:00:40Z"})
    assert on_hand(live.store)["west", "water"] == 250

"""Every part is killed several times in mid-flow, and every spooled read counts exactly once."""

import os
import subprocess
import time
from contextlib import ExitStack

import pytest
from msgspec.structs import replace
from sqlalchemy import func, select

from edge.protocol import TagRead
from edge.spool import Spool
from gateway.store.database import Store
from gateway.store.schema import readings
from planner.model import Tag
from tests.support.commands import Killable, is_healthy
from tests.support.gateway import OPERATION, furnish, on_hand
from tests.support.mosquitto import Mosquitto
from tests.support.system import eventually, free_port, script

READS = 20_000
ROUNDS = 9
TAGS = [f"crate {number}" for number in range(READS)]


def stored(store):
    with store.read() as db:
        return db.scalar(select(func.count()).select_from(readings))


def spool_reads(folder, tags):
    spool = Spool(folder, "west-door")
    spool.append([TagRead(tag=tag, direction="in") for tag in tags])
    spool.close()


@pytest.mark.parametrize("broker_name", ["amqtt", "mosquitto"])
def test_no_read_is_lost_or_doubled(tmp_path, broker_name):
    crates = tuple(Tag(tag, "water") for tag in TAGS)
    with ExitStack() as running:
        store = running.enter_context(Store(tmp_path / "data"))
        secret = furnish(store, replace(OPERATION, stock=(), vehicles=(), tags=crates))[1]
        port, mqtt_port = free_port(), free_port()
        serve = [script("sahay"), "serve", "--data", store.folder, "--port", port]
        if broker_name == "mosquitto":
            broker = running.enter_context(Mosquitto(tmp_path / "broker"))
            mqtt_port, serve = broker.port, [*serve, "--broker", broker.url]
        else:
            serve += ["--mqtt-port", mqtt_port]
        gateway = running.enter_context(Killable(serve))
        run = [script("sahay-edge"), "run", "--device", "west-door", "--spool", tmp_path / "spool"]
        run += ["--broker", f"mqtt://127.0.0.1:{mqtt_port}", "--until-sent"]
        environment = os.environ | {"SAHAY_SECRET": secret["west-door"]}
        # The embedded broker dies with its gateway.
        others = [gateway, broker if broker_name == "mosquitto" else gateway, None]

        for number in range(ROUNDS):
            spool_reads(tmp_path / "spool", TAGS[number::ROUNDS])
            eventually(lambda: is_healthy(port))
            victim, before = others[number % len(others)], stored(store)
            # Each part dies once while no commit is possible, so in mid-flow on any machine.
            held_up = number < len(others)
            with ExitStack() as hold:
                if held_up:
                    hold.enter_context(store.write())
                with Killable(run, env=environment, stderr=subprocess.PIPE) as agent:
                    assert any(b"Connected" in line for line in agent.process.stderr)
                    while not held_up and stored(store) == before:
                        assert agent.process.poll() in (None, 0)
                        time.sleep(0.002)
                    (victim or agent).stop()
                    hold.close()
                    if victim:
                        victim.start()
                agent.process.stderr.close()

        eventually(lambda: is_healthy(port))
        subprocess.run(list(map(str, run)), env=environment, check=True, timeout=200)
        assert stored(store) == READS
        assert on_hand(store) == {("west", "water"): READS}

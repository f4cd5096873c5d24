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

        interrupted = 0
        for number in range(ROUNDS):
            spool_reads(tmp_path / "spool", TAGS[number::ROUNDS])
            spooled = sum(len(TAGS[n::ROUNDS]) for n in range(number + 1))
            eventually(lambda: is_healthy(port))
            before = stored(store)
            with Killable(run, env=environment) as agent:
                while stored(store) == before:
                    assert agent.process.poll() in (None, 0)
                    time.sleep(0.002)
                victim = others[number % 3]
                (victim or agent).stop()
                interrupted += stored(store) < spooled
                if victim:
                    victim.start()
        assert interrupted, "no kill came in mid-flow"

        eventually(lambda: is_healthy(port))
        subprocess.run(list(map(str, run)), env=environment, check=True, timeout=200)
        assert stored(store) == READS
        assert on_hand(store) == {("west", "water"): READS}

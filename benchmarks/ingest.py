"""How fast readings are committed and acknowledged, and how soon the API shows them."""

import resource
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec

from benchmarks import fleet
from benchmarks.baselines import count_only, decode_and_insert
from benchmarks.fleet import Connection, batches, publish_packet
from benchmarks.report import Figure
from benchmarks.servers import MOSQUITTO, Cost, Served, cost_of, least, mosquitto, serve
from edge.protocol import ack_topic
from gateway.store.database import Store

RUNS = 3
SINGLES = 20_000
BATCHED = 60_000
BATCH = 100
SENDERS = 10
LATENCY_SECONDS = 15
KINDS = {"fixes": (fleet.fix, fleet.TRUCKS), "tag reads": (fleet.tag_read, fleet.DOORS)}


def run() -> Iterator[Figure]:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 8192), most))
    with TemporaryDirectory() as name:
        folder = Path(name)
        with Store(folder) as store:
            token, secrets = fleet.furnish(store, time.time())
        # Each run's readings are newer than the last one's, so that all of them change the state.
        starts = map(float, range(int(time.time()) - 7200, int(time.time()), 120))
        if MOSQUITTO:
            yield from _singles(folder, token, starts)
        with serve(folder, token) as gateway:
            yield from _batched(folder, gateway, secrets, starts)
            yield _latency(gateway, secrets)


def send_batches(
    gateway: Served, secrets: dict[str, str], messages: list[tuple[str, bytes]]
) -> Cost:
    """Each device sends all of its batches, and waits for every acknowledgement."""
    packets: dict[str, list[bytes]] = {}
    for device, payload in messages:
        packets.setdefault(device, []).append(publish_packet(device, payload))
    with ExitStack() as stack, ThreadPoolExecutor(len(packets)) as pool:
        links = {device: _log_in(stack, gateway, secrets, device) for device in packets}

        def send(device: str) -> None:
            links[device].socket.sendall(b"".join(packets[device]))
            links[device].await_acks(len(packets[device]) * BATCH)

        return cost_of(gateway.pid, lambda: list(pool.map(send, packets)))


def _singles(folder: Path, token: str, starts: Iterator[float]) -> Iterator[Figure]:
    (folder / "bare").mkdir()
    with (
        mosquitto(folder) as port,
        mosquitto(folder / "bare") as bare_port,
        serve(folder, token, port) as gateway,
    ):
        link, bare = (Connection(p, "fleet", "-", ack_topic("+")) for p in (port, bare_port))
        with closing(link.socket), closing(bare.socket):
            for (kind, (make, devices)), crowd in product(KINDS.items(), (SENDERS, fleet.DEVICES)):
                ours, theirs = [], []
                for _, start in zip(range(RUNS), starts, strict=False):
                    messages = batches(make, devices[:crowd], SINGLES, 1, str(start), start)
                    burst = b"".join(publish_packet(*message) for message in messages)
                    ours.append(cost_of(gateway.pid, partial(_send_burst, link, burst)))
                    send = partial(bare.socket.sendall, burst)
                    theirs.append(count_only(bare_port, SINGLES, send))
                name = f"Mosquitto, single {kind} of {crowd:,} devices: rate / counting"
                yield from _ratios(name, SINGLES, least(ours), least(theirs), 0.6)


def _send_burst(link: Connection, burst: bytes) -> None:
    link.socket.sendall(burst)
    link.await_acks(SINGLES)


def _batched(
    folder: Path, gateway: Served, secrets: dict[str, str], starts: Iterator[float]
) -> Iterator[Figure]:
    for kind, (make, devices) in KINDS.items():
        ours, theirs = [], []
        for _, start in zip(range(RUNS), starts, strict=False):
            messages = batches(make, devices[:SENDERS], BATCHED, BATCH, str(start), start)
            ours.append(send_batches(gateway, secrets, messages))
            theirs.append(decode_and_insert(folder / f"bare-{start}.db", messages))
        name = f"embedded, {kind} by {BATCH}: rate / bare inserts"
        yield from _ratios(name, BATCHED, least(ours), least(theirs), 0.15)


def _ratios(name: str, count: int, ours: Cost, theirs: Cost, target: float) -> Iterator[Figure]:
    for clock, a, b in (("wall", ours.wall, theirs.wall), ("CPU", ours.cpu, theirs.cpu)):
        detail = f"{count / a:,.0f} / {count / b:,.0f} readings/s"
        yield Figure(f"{name}, {clock} time", b / a, detail, at_least=target)


def _latency(gateway: Served, secrets: dict[str, str]) -> Figure:
    with ExitStack() as stack, ThreadPoolExecutor(1) as pool:
        trucks = {truck: _log_in(stack, gateway, secrets, truck) for truck in fleet.TRUCKS}
        door = _log_in(stack, gateway, secrets, fleet.DOORS[0])
        driving = pool.submit(_report_every_second, trucks)
        delays: list[float] = []
        while not driving.done():
            delays.append(_time_to_api(gateway, door, len(delays) + 1) * 1000)
        driving.result()
    worst = statistics.quantiles(delays, n=100, method="inclusive")[-1]
    detail = f"median {statistics.median(delays):.0f} ms, of {len(delays)} reads"
    return Figure(f"{len(trucks):,} devices: reading to API, 99th percentile, ms", worst, detail)


def _report_every_second(trucks: dict[str, Connection]) -> None:
    began = time.time()
    for second in range(LATENCY_SECONDS):
        for number, (truck, link) in enumerate(trucks.items()):
            due = began + second + number / len(trucks)
            time.sleep(max(0, due - time.time()))
            link.socket.sendall(_single(truck, fleet.fix(number, second + 1, due)))
    for link in trucks.values():
        link.await_acks(LATENCY_SECONDS)


def _time_to_api(gateway: Served, door: Connection, seq: int) -> float:
    """From sending a tag read to having the reply of a `GET stock` that shows it."""
    inside = seq % 2 == 0
    read = fleet.tag_read(0, seq, time.time())
    read |= {"tag": fleet.PROBE_TAG, "direction": "in" if inside else "out"}
    began = time.perf_counter()
    door.socket.sendall(_single(fleet.DOORS[0], read))
    door.await_acks(1)
    items = gateway.api.get("/api/v1/stock").raise_for_status().json()["items"]
    if sum(item["on_hand"] for item in items if item["resource"] == "probe") != inside:
        raise RuntimeError("a read was acknowledged before the API showed it")
    return time.perf_counter() - began


def _single(device: str, reading: object) -> bytes:
    return publish_packet(device, msgspec.json.encode({"stream": "live", "readings": [reading]}))


def _log_in(stack: ExitStack, gateway: Served, secrets: dict[str, str], device: str) -> Connection:
    link = Connection(gateway.mqtt_port, device, secrets[device], ack_topic(device))
    stack.enter_context(link.socket)
    return link

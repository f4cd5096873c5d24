"""The whole gateway, started in order and stopped in reverse."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Protocol, TypeVar

from gateway.api.app import create_app
from gateway.api.context import Parts
from gateway.api.server import HttpServer
from gateway.clock import Clock
from gateway.cycle import Cycle
from gateway.ingest.broker import EmbeddedBroker
from gateway.ingest.login import login_from_url
from gateway.ingest.subscriber import Subscriber
from gateway.listen import listen, local_url, outward_url
from gateway.store.addresses import ADDRESSES, Addresses
from gateway.store.database import Store
from gateway.watch import Check, Watch
from gateway.worker import Worker

FIRST_PLAN_SECONDS = 5
CHECKS: list[Check] = []


@dataclass(frozen=True)
class Options:
    data: Path
    host: str = "127.0.0.1"
    port: int = 8000
    mqtt_port: int = 1883
    broker: str | None = None
    """The URL of a broker to use in place of the embedded one."""
    or_any_port: bool = False
    """Take a free port where the one asked for is in use."""


@dataclass(frozen=True)
class Gateway:
    store: Store
    cycle: Cycle
    url: str
    broker_url: str


class Service(Protocol):
    def start(self) -> None: ...
    def stop(self) -> None: ...


S = TypeVar("S", bound=Service)


@contextmanager
def run_gateway(options: Options, clock: Clock = time.time) -> Iterator[Gateway]:
    with ExitStack() as running:

        def started(service: S) -> S:
            service.start()
            running.callback(service.stop)
            return service

        bind = partial(listen, options.host, or_any_port=options.or_any_port)
        http = running.enter_context(bind(options.port, "--port"))
        store = running.enter_context(Store(options.data))
        if options.broker:
            login = login_from_url(options.broker)
            outward_broker = login.url
        else:
            mqtt = running.enter_context(bind(options.mqtt_port, "--mqtt-port"))
            login = started(EmbeddedBroker(store, mqtt)).login
            outward_broker = outward_url("mqtt", mqtt)
        with store.write() as db:
            ADDRESSES.set(db, Addresses(outward_url("http", http), outward_broker))

        planner, adviser = Worker(), Worker()
        cycle = started(Cycle(store, clock, planner))
        running.callback(planner.close)  # First, so that the cycle need not finish a long plan.
        started(Watch(store, clock, CHECKS))
        ingest = started(Subscriber(store, login, clock))

        # A small operation has its plan before the first request. A large one is not waited for.
        cycle.first_attempt_made.wait(FIRST_PLAN_SECONDS)
        parts = Parts(store, clock, cycle, adviser, {"ingest": ingest.fault, "cycle": cycle.fault})
        started(HttpServer(create_app(parts), http))
        running.callback(adviser.close)
        yield Gateway(store, cycle, local_url("http", http), login.url)

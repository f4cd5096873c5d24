"""Sensors in, spool in the middle, gateway out."""

import re
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import BinaryIO

from edge.connection import Connection, Event, broker_address
from edge.errors import EdgeError, SettingError
from edge.protocol import Direction
from edge.sensors import Clock, Source, gps_source, tag_source, utc_now
from edge.spool import Spool
from edge.uplink import Sender, Uplink

_TICK_SECONDS = 0.2
_LAST_READ_SECONDS = 2
_DEVICE_ID = re.compile(r"[^/+#]{1,200}")


class Agent:
    """Runs once, and holds its spool until then. The streams stay the caller's to close.

    Each source has a thread that writes straight to the spool, so a bad network never holds up
    a sensor. `now` stamps tag reads; timeouts follow the real clock.
    """

    def __init__(
        self,
        device: str,
        secret: str,
        broker: str,
        spool: Path,
        gps: str | BinaryIO | None = None,
        tags: str | BinaryIO | None = None,
        direction: Direction | None = None,
        now: Clock = utc_now,
    ) -> None:
        if not (_DEVICE_ID.fullmatch(device) and device.isprintable()):
            raise SettingError(f"{device!r} is not a device id: one is text without /, + or #.")
        self._address = broker_address(broker)
        self._spool = Spool(spool, device)
        self._events: SimpleQueue[Event | None] = SimpleQueue()  # None only wakes the loop.
        self._connection = Connection(device, secret, self._spool.stream, self._events.put)
        self._uplink = Uplink(Sender(self._spool, self._connection.publish), device, broker)
        self._stopped = False
        self._failure: Exception | None = None
        sources = [
            ("GPS", None if gps is None else gps_source(gps, now)),
            ("tag", None if tags is None else tag_source(tags, direction, now)),
        ]
        self._readers = [
            Thread(target=self._read, args=source, name=f"{device} {source[0]}", daemon=True)
            for source in sources
            if source[1] is not None
        ]

    @property
    def pending(self) -> int:
        """How many spooled readings the gateway has not acknowledged."""
        return self._spool.pending

    def run(self, until_sent: bool = False) -> None:
        """Blocks until `stop`, or with `until_sent` until the sources end and all is sent."""
        for reader in self._readers:
            reader.start()
        try:
            self._connection.open(*self._address)
            while not (self._stopped or (until_sent and self._all_sent())):
                self._step()
                # A dead tunnel hangs up too, and must not end an agent that runs unattended.
                self._uplink.check_login(trust_hang_ups=until_sent)
        finally:
            self._shut_down()
        if self._failure:
            raise self._failure

    def stop(self) -> None:
        """Safe from any thread, and from a signal handler."""
        self._stopped = True
        self._events.put(None)

    def _all_sent(self) -> bool:
        return not any(reader.is_alive() for reader in self._readers) and not self.pending

    def _step(self) -> None:
        with suppress(Empty):
            if event := self._events.get(timeout=_TICK_SECONDS):
                self._uplink.handle(event, time.monotonic())
        if self._events.empty():
            self._uplink.send(time.monotonic())

    def _read(self, name: str, source: Source) -> None:
        try:
            for readings in source.read(lambda: self._stopped):
                self._spool.append(readings)
                self._events.put(None)
        except OSError as error:
            self._fail(EdgeError(f"The {name} source failed: {error}."))
        except Exception as error:  # A dead reader must not leave the agent looking well.
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        self._failure = error
        self.stop()

    def _shut_down(self) -> None:
        self.stop()
        for reader in self._readers:
            reader.join(_LAST_READ_SECONDS)
        self._connection.close()
        self._spool.close()

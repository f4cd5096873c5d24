"""Decides what to send, when to send it again, and what to tell the user."""

import logging
from collections.abc import Callable

from edge.connection import Event, Link
from edge.errors import SettingError
from edge.protocol import Ack
from edge.spool import Batch, Spool

log = logging.getLogger(__name__)

BATCHES_IN_FLIGHT = 4
FIRST_WAIT_SECONDS = 3.0
LONGEST_WAIT_SECONDS = 60.0
HANG_UPS_THAT_MEAN_REFUSAL = 3


class Sender:
    """Keeps a few batches in flight, and starts over when the oldest goes unacknowledged."""

    def __init__(self, spool: Spool, publish: Callable[[bytes], None]) -> None:
        self._spool = spool
        self._publish = publish
        self._in_flight: list[Batch] = []
        self._wait = FIRST_WAIT_SECONDS
        self._deadline = 0.0

    def restart(self) -> None:
        self._in_flight.clear()
        self._wait = FIRST_WAIT_SECONDS

    def acknowledge(self, ack: Ack, now: float) -> None:
        self._spool.acknowledge(ack)
        waiting = [batch for batch in self._in_flight if self._spool.holds_any_of(batch)]
        if waiting[:1] != self._in_flight[:1]:
            self._wait = FIRST_WAIT_SECONDS
            self._deadline = now + self._wait
        self._in_flight = waiting

    def send(self, now: float) -> None:
        if self._in_flight and now >= self._deadline:
            if self._wait == 2 * FIRST_WAIT_SECONDS:
                log.warning("The broker answers but the gateway does not. Still trying.")
            self._in_flight.clear()
            self._wait = min(2 * self._wait, LONGEST_WAIT_SECONDS)
        if not self._in_flight:
            self._deadline = now + self._wait
        while len(self._in_flight) < BATCHES_IN_FLIGHT and (batch := self._next_batch()):
            self._in_flight.append(batch)
            self._publish(batch.payload)

    def _next_batch(self) -> Batch | None:
        return self._spool.batch_after(self._in_flight[-1].last if self._in_flight else 0)


class Uplink:
    """Follows the connection, and sends while it is ready."""

    def __init__(self, sender: Sender, device: str, broker: str) -> None:
        self._sender = sender
        self._device = device
        self._broker = broker
        self._link: Link | None = None
        self._has_logged_in = False
        self._hang_ups = 0

    def handle(self, event: Event, now: float) -> None:
        if isinstance(event, Ack):
            self._sender.acknowledge(event, now)
            return
        self._hang_ups = self._hang_ups + 1 if event is Link.HUNG_UP else 0
        if event is Link.READY:
            self._has_logged_in = True
            self._sender.restart()
        if event is not self._link:
            self._link = event
            self._announce(event)

    def send(self, now: float) -> None:
        if self._link is Link.READY:
            self._sender.send(now)

    def check_login(self, trust_hang_ups: bool) -> None:
        """Raises if the login is wrong. One that has worked is retried for ever."""
        hung_up = trust_hang_ups and self._hang_ups >= HANG_UPS_THAT_MEAN_REFUSAL
        if not self._has_logged_in and (self._link is Link.REFUSED or hung_up):
            raise SettingError(
                f"The broker at {self._broker} refused the login of {self._device}. "
                "Check the device id and the secret in SAHAY_SECRET."
            )

    def _announce(self, link: Link) -> None:
        if link is Link.READY:
            log.info("Connected to %s as %s.", self._broker, self._device)
        elif link is Link.DOWN:
            log.warning("Cannot reach the broker at %s. Spooling and retrying.", self._broker)
        elif link is Link.HUNG_UP or self._has_logged_in:
            log.warning(
                "%s did not accept the login of %s: is the secret right? Spooling and retrying.",
                self._broker,
                self._device,
            )

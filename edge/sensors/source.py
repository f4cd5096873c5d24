"""A sensor's readings as they arrive, through unplugging and replugging."""

import errno
import logging
import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing

from edge.protocol import Reading
from edge.sensors.decoders import Decoder
from edge.sensors.ports import Port

log = logging.getLogger(__name__)

_POLL_SECONDS = 0.2
_SILENCE_SECONDS = 1.5
_REOPEN_SECONDS = 0.5
_ADVICE = {
    errno.ENOENT: "Plug it in, or check the path.",
    errno.EACCES: "Add this user to the device's group (dialout, input or spi) and log in again.",
    errno.EAGAIN: "Another program is using it, perhaps a running agent.",
    errno.EBUSY: "Another program is using it, perhaps gpsd or a running agent.",
    errno.ECONNREFUSED: "Check that it is running, and its address and port.",
}


class Source:
    """A file or pipe is read once. A `live` source, a device or socket, is reopened for ever.

    `fault` is what is wrong now. A live sensor that gives no reading for `patience` seconds has
    a fault too, and is reopened if it sent nothing at all.
    """

    def __init__(
        self,
        name: str,
        connect: Callable[[], Port],
        decoder: Callable[[], Decoder],
        live: bool,
        patience: float = float("inf"),
    ) -> None:
        self.name = name
        self.live = live
        self.fault: str | None = None
        self._connect = connect
        self._decoder = decoder
        self._patience = patience
        self._heard = False

    def read(self, stopped: Callable[[], bool] = lambda: False) -> Iterator[list[Reading]]:
        """Groups of the readings that arrived together, until a file ends or `stopped`."""
        if not self.live:
            found = False
            for readings in self._session(self._decoder(), stopped):
                found = True
                yield readings
            if self._heard and not (found or stopped()):
                log.warning("Found no valid reading in %s.", self.name)
            return
        while True:
            try:
                yield from self._session(self._decoder(), stopped)
            except OSError as error:
                self._report(self._explain(error))
            if stopped():
                return
            time.sleep(_REOPEN_SECONDS)

    def probe(self, seconds: float) -> tuple[bool, str]:
        """Listens for a while, and says whether the sensor works or what to do about it."""
        deadline = time.monotonic() + seconds
        decoder = self._decoder()
        try:
            for _ in self._session(decoder, lambda: time.monotonic() > deadline):
                return True, f"{self.name} gives readings."
        except OSError as error:
            return False, self._explain(error)
        well, advice = decoder.diagnose(self._heard)
        return well, f"{self.name} {advice}"

    def _session(self, decoder: Decoder, stopped: Callable[[], bool]) -> Iterator[list[Reading]]:
        self._heard = False
        try:
            with closing(self._connect()) as port:
                yield from filter(None, self._listen(port, decoder, stopped))
        except OSError:
            if held := list(decoder.flush()):
                yield held
            raise
        if held := list(decoder.flush()):
            yield held

    def _listen(
        self, port: Port, decoder: Decoder, stopped: Callable[[], bool]
    ) -> Iterator[list[Reading]]:
        last_heard = last_reading = time.monotonic()
        while True:
            # After a stop there is one more read, for what already waits in the pipe.
            stopping = stopped()
            chunk = port.read(0 if stopping else _POLL_SECONDS)
            if chunk == b"" and self.live:
                raise OSError("it has disconnected")
            moment = time.monotonic()
            readings: list[Reading] = []
            if chunk is not None:
                self._heard, last_heard = self._heard or bool(chunk), moment
                # A file's last line needs no line end; a line cut by unplugging is dropped.
                readings += decoder.feed(chunk or b"\n")
            elif moment - last_heard > _SILENCE_SECONDS:
                readings += decoder.flush()
            if readings:
                last_reading = moment
            if moment - last_heard > self._patience:
                raise OSError("it has fallen silent")
            overdue = moment - last_reading > self._patience
            if overdue:
                self._report(f"{self.name} {decoder.diagnose(self._heard)[1]}")
            elif readings or self._patience == float("inf"):
                self._report(None)
            yield readings
            if stopping or chunk == b"":
                return

    def _explain(self, error: OSError) -> str:
        code = error.errno or 0
        cause = os.strerror(code) if code > 0 else str(error)
        advice = _ADVICE.get(code, "Check its cable and power.")
        return f"Cannot read {self.name}: {cause}. {advice}"

    def _report(self, fault: str | None) -> None:
        if fault != self.fault:
            log.warning("%s", fault or f"{self.name} works again.")
        self.fault = fault

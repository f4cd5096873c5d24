"""Readings from files and pipes, as soon as their lines arrive."""

import io
import os
import select
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from edge.decoders import Decoder
from edge.errors import SettingError
from edge.protocol import Reading

_CHUNK_BYTES = 65_536
_LONGEST_LINE = 4096
_POLL_SECONDS = 0.2
_SILENCE_SECONDS = 1.5


def open_source(name: str) -> BinaryIO:
    if name == "-":
        return sys.stdin.buffer
    try:
        return Path(name).open("rb", buffering=0)
    except OSError as error:
        raise SettingError(f"Cannot read {name}: {error.strerror}.") from error


def read_source(
    stream: BinaryIO, decoder: Decoder, stopped: Callable[[], bool] = lambda: False
) -> Iterator[list[Reading]]:
    """Groups of the readings that arrived together, until the stream ends or `stopped`."""
    lines = _LineSplitter()
    last_heard = time.monotonic()
    while True:
        # After a stop there is one more read, for what already waits in the pipe.
        stopping = stopped()
        chunk = _read(stream, 0 if stopping else _POLL_SECONDS)
        readings: list[Reading] = []
        if chunk is not None:
            last_heard = time.monotonic()
            readings += [
                each for line in lines.split(chunk or b"\n") for each in decoder.feed(line)
            ]
        ended = stopping or chunk == b""
        if ended or (chunk is None and time.monotonic() - last_heard > _SILENCE_SECONDS):
            readings += decoder.flush()
        if readings:
            yield readings
        if ended:
            return


def _read(stream: BinaryIO, seconds: float) -> bytes | None:
    """The bytes that are there: empty at the end, None if none came in time."""
    try:
        descriptor = stream.fileno()
    except io.UnsupportedOperation:
        return stream.read(_CHUNK_BYTES)
    # Windows can only wait on sockets, so there the read itself blocks.
    if os.name == "posix" and not select.select([descriptor], [], [], seconds)[0]:
        return None
    return os.read(descriptor, _CHUNK_BYTES)


class _LineSplitter:
    """Scanners end lines with CR, LF or both, and a wrong baud rate never ends them."""

    def __init__(self) -> None:
        self._unfinished = b""
        self._after_cr = False

    def split(self, chunk: bytes) -> list[bytes]:
        text = self._unfinished + (chunk.removeprefix(b"\n") if self._after_cr else chunk)
        self._after_cr = chunk.endswith(b"\r")
        *lines, rest = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")
        self._unfinished = rest[-_LONGEST_LINE:]
        return lines

"""The part of LLRP 1.0.1 that makes a UHF reader report every tag that each antenna sees."""

import struct
import time
from collections.abc import Iterator
from contextlib import suppress

from edge.sensors.ports import SocketPort

_HEADER = struct.Struct(">HII")
_VERSION_1, _TYPE_MASK = 0x400, 0x3FF
_LONGEST_MESSAGE = 1 << 20
_KEEPALIVE_SECONDS = 5
_PATIENCE_SECONDS = 3 * _KEEPALIVE_SECONDS
_SPEC_ID = 1

# Messages
_SET_CONFIG, _CLOSE, _ADD_SPEC, _DELETE_SPEC, _ENABLE_SPEC = 3, 14, 20, 21, 24
_REPORT, _KEEPALIVE, _EVENT, _ENABLE_REPORTS, _KEEPALIVE_ACK, _ERROR = 61, 62, 63, 64, 72, 100
_RESPONSE_OFFSET = 10
# Parameters
_ANTENNA, _FIRST_SEEN, _EPC_96, _TAG_REPORT, _EPC = 1, 2, 13, 240, 241
_EVENT_DATA, _CONNECTION_ATTEMPT, _STATUS = 246, 256, 287
# Parameters 1 to 20 carry no length.
_SHORT_SIZES = dict(enumerate((2, 8, 8, 8, 8, 1, 2, 2, 4, 2, 2, 2, 12, 2, 2, 4, 2, 4, 2, 2), 1))


def _parameter(kind: int, *parts: bytes) -> bytes:
    body = b"".join(parts)
    return struct.pack(">HH", kind, len(body) + 4) + body


def _inventory_spec() -> bytes:
    """Start at once, never stop, use all antennas, and report each tag as it is seen."""
    never = bytes(5)
    boundary = _parameter(178, _parameter(179, b"\x01"), _parameter(182, never))
    gen2 = _parameter(186, struct.pack(">HB", 1, 1))
    antennas = _parameter(183, struct.pack(">HH", 1, 0), _parameter(184, never), gen2)
    antenna_and_first_seen = _parameter(238, struct.pack(">H", 0x1200))
    report = _parameter(237, struct.pack(">BH", 2, 1), antenna_and_first_seen)
    return _parameter(177, struct.pack(">IBB", _SPEC_ID, 0, 0), boundary, antennas, report)


def _parameters(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        if data[at] & 0x80:
            kind, start = data[at] & 0x7F, at + 1
            end = start + _SHORT_SIZES.get(kind, len(data))
        else:
            kind, start = int.from_bytes(data[at : at + 2]) & _TYPE_MASK, at + 4
            end = at + int.from_bytes(data[at + 2 : start])
        if not start <= end <= len(data):
            return
        yield kind, data[start:end]
        at = end


def sightings(report: bytes) -> bytes:
    """A line of antenna and EPC for each tag in a report, in the order that they were seen."""
    tags = [dict(_parameters(body)) for kind, body in _parameters(report) if kind == _TAG_REPORT]
    lines = []
    for tag in sorted(tags, key=lambda each: each.get(_FIRST_SEEN, b"")):
        if epc := tag.get(_EPC_96) or tag.get(_EPC, b"")[2:]:
            lines.append(f"{int.from_bytes(tag.get(_ANTENNA, b''))} {epc.hex().upper()}\n")
    return "".join(lines).encode()


class LlrpPort:
    """Sets the reader up one request at a time, then gives its `sightings`."""

    def __init__(self, host: str, port: int) -> None:
        self._socket = SocketPort(host, port)
        self._unfinished = b""
        self._last_heard = time.monotonic()
        self._sent = 0
        self._awaited: int | None = _EVENT
        keepalive = _parameter(220, struct.pack(">BI", 1, _KEEPALIVE_SECONDS * 1000))
        self._requests = [
            (_SET_CONFIG, b"\x00" + keepalive),
            (_DELETE_SPEC, bytes(4)),
            (_ADD_SPEC, _inventory_spec()),
            (_ENABLE_SPEC, _SPEC_ID.to_bytes(4)),
        ]
        self._early = b""
        try:
            deadline = time.monotonic() + _PATIENCE_SECONDS
            while self._awaited:
                self._early += self._receive(1)
                if time.monotonic() > deadline:
                    raise OSError("the reader does not answer in LLRP")
            self._send(_ENABLE_REPORTS)
        except OSError:
            self._socket.close()
            raise

    def read(self, seconds: float) -> bytes | None:
        early, self._early = self._early, b""
        return early or self._receive(seconds) or None

    def close(self) -> None:
        with suppress(OSError):
            self._send(_DELETE_SPEC, _SPEC_ID.to_bytes(4))
            self._send(_CLOSE)
        self._socket.close()

    def _receive(self, seconds: float) -> bytes:
        chunk = self._socket.read(seconds)
        if chunk == b"":
            raise OSError("the reader has hung up")
        if chunk:
            self._last_heard = time.monotonic()
            self._unfinished += chunk
        elif time.monotonic() - self._last_heard > _PATIENCE_SECONDS:
            raise OSError("the reader has fallen silent")
        return b"".join(self._handle(*message) for message in self._messages())

    def _messages(self) -> Iterator[tuple[int, int, bytes]]:
        while len(self._unfinished) >= _HEADER.size:
            kind, length, number = _HEADER.unpack_from(self._unfinished)
            if not _HEADER.size <= length <= _LONGEST_MESSAGE:
                raise OSError("the reader does not answer in LLRP")
            if len(self._unfinished) < length:
                return
            message, self._unfinished = self._unfinished[:length], self._unfinished[length:]
            yield kind & _TYPE_MASK, number, message[_HEADER.size :]

    def _handle(self, kind: int, number: int, body: bytes) -> bytes:
        if kind == _REPORT:
            return sightings(body)
        if kind == _KEEPALIVE:
            with suppress(OSError):  # The next read finds a dead link; these tags come first.
                self._send(_KEEPALIVE_ACK, number=number)
        elif self._awaited and kind in (self._awaited, _ERROR):
            _check(dict(_parameters(body)))
            self._awaited = None
            if self._requests:
                request, content = self._requests.pop(0)
                self._awaited = request + _RESPONSE_OFFSET
                self._send(request, content)
        return b""

    def _send(self, kind: int, body: bytes = b"", number: int | None = None) -> None:
        self._sent += 1
        number = self._sent if number is None else number
        self._socket.send(_HEADER.pack(_VERSION_1 | kind, _HEADER.size + len(body), number) + body)


def _check(answer: dict[int, bytes]) -> None:
    if any(dict(_parameters(answer.get(_EVENT_DATA, b""))).get(_CONNECTION_ATTEMPT, b"")):
        raise OSError("another program is connected to the reader")
    status = answer.get(_STATUS, b"")
    if code := int.from_bytes(status[:2]):
        words = status[4 : 4 + min(int.from_bytes(status[2:4]), 80)].decode(errors="replace")
        raise OSError(f"the reader refused its settings with status {code}, {words!r}")

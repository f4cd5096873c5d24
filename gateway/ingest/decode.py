"""An MQTT payload, however malformed, into entries and the acknowledgements that they earn."""

import hashlib
import json
import secrets
from collections.abc import Sequence
from typing import Any

import msgspec
from msgspec import Struct

from edge.protocol import Ack, Fix, Reading, Seq, Status, Stream
from gateway.clock import as_seconds
from gateway.ingest.entry import UNSTORABLE, Entry

MAX_RAW_CHARACTERS = 4096


class Message(Struct, frozen=True, gc=False):
    device: str
    payload: bytes
    arrived: float


class Decoded(Struct, frozen=True, gc=False):
    entries: list[Entry]
    acks: Sequence[Ack] = ()
    status: Status | None = None


class _Batch(Struct, gc=False):
    stream: Stream
    readings: list[Reading]
    status: Status | None = None


class _LooseBatch(Struct):
    stream: Stream
    readings: list[Any]


_decode_batch = msgspec.json.Decoder(_Batch).decode


def decode(message: Message) -> Decoded:
    try:
        batch = _decode_batch(message.payload)
    except (ValueError, RecursionError, msgspec.DecodeError):
        return _salvage(message)
    entries = [
        to_entry(message, batch.stream, reading.seq, reading)
        for reading in batch.readings
        if reading.seq is not None
    ]
    if len(entries) < len(batch.readings):
        return _salvage(message)
    return Decoded(entries, _acks(batch.stream, [entry.seq for entry in entries]), batch.status)


def to_entry(message: Message, stream: str, seq: int, reading: Reading) -> Entry:
    time = message.arrived if reading.time is None else as_seconds(reading.time)
    if isinstance(reading, Fix):
        position = reading.lat, reading.lon, reading.speed_kmh
        return Entry(message.device, stream, seq, "gps", time, message.arrived, *position)
    entry = Entry(message.device, stream, seq, "tag", time, message.arrived)
    entry.tag, entry.direction = reading.tag, reading.direction
    return entry


def set_aside(message: Message, reason: str) -> Entry:
    """A whole message that makes no sense."""
    raw = message.payload[:MAX_RAW_CHARACTERS].decode("ascii", "backslashreplace")
    return _rejected(message, _stream_from_content(message), 0, reason, raw)


def _salvage(message: Message) -> Decoded:
    """Keep every good reading of an odd message. The slower parser also takes NaN."""
    try:
        body = json.loads(message.payload.decode("utf-8-sig", "replace"))
    except (ValueError, RecursionError) as error:
        return Decoded([set_aside(message, f"not JSON: {error}")])
    if not isinstance(body, dict) or "readings" not in body:
        return Decoded([_bare(message, body)])
    try:
        batch = msgspec.convert(body, _LooseBatch)
    except (ValueError, msgspec.ValidationError) as error:
        return Decoded([set_aside(message, str(error))])
    return _salvage_batch(message, batch)


def _salvage_batch(message: Message, batch: _LooseBatch) -> Decoded:
    seqs = _fill_gaps([_seq_of(item) for item in batch.readings])
    entries = [
        _rejected(message, _stream_from_content(message), index, "no usable seq", json.dumps(item))
        if seq is None
        else _checked(message, batch.stream, seq, item)
        for index, (seq, item) in enumerate(zip(seqs, batch.readings, strict=True))
    ]
    return Decoded(entries, _acks(batch.stream, [seq for seq in seqs if seq is not None]))


def _bare(message: Message, item: Any) -> Entry:
    """With a time, the same bytes are the same reading. Without, each arrival is a new one."""
    timed = isinstance(item, dict) and item.get("time") is not None
    stream = _stream_from_content(message) if timed else f"bare-{secrets.token_hex(12)}"
    return _checked(message, stream, 0, item)


def _checked(message: Message, stream: str, seq: int, item: Any) -> Entry:
    try:
        return to_entry(message, stream, seq, msgspec.convert(item, Reading))
    except (ValueError, msgspec.ValidationError) as error:
        return _rejected(message, stream, seq, str(error), json.dumps(item))


def _rejected(message: Message, stream: str, seq: int, reason: str, raw: str) -> Entry:
    entry = Entry(message.device, stream, seq, "rejected", message.arrived, message.arrived)
    entry.note = UNSTORABLE.sub("?", reason[:500])
    entry.raw = UNSTORABLE.sub("?", raw[:MAX_RAW_CHARACTERS])
    return entry


def _seq_of(item: Any) -> int | None:
    try:
        seq: int = msgspec.convert(item["seq"], Seq)
    except (TypeError, KeyError, msgspec.ValidationError):
        return None
    return seq


def _fill_gaps(seqs: list[int | None]) -> list[int | None]:
    """A lost seq between two good ones follows from its position, so it can be acknowledged."""
    known = [(index, seq) for index, seq in enumerate(seqs) if seq is not None]
    if len({seq - index for index, seq in known}) != 1:
        return seqs
    (start, first), (end, last) = known[0], known[-1]
    return [*seqs[:start], *range(first, last + 1), *seqs[end + 1 :]]


def _stream_from_content(message: Message) -> str:
    return f"bare-{hashlib.sha256(message.payload).hexdigest()[:24]}"


def _acks(stream: str, seqs: list[int]) -> list[Ack]:
    """One for each unbroken run, so that nothing is acknowledged that did not arrive."""
    runs: list[list[int]] = []
    for seq in sorted(seqs):
        if runs and seq <= runs[-1][1] + 1:
            runs[-1][1] = seq
        else:
            runs.append([seq, seq])
    return [Ack(stream, first, last) for first, last in runs]

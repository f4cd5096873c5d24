"""The least that could be done with a reading: count it, or decode and insert it."""

import os
import sqlite3
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import msgspec

from benchmarks.servers import Cost, cost_of, running
from edge.protocol import ALL_READINGS_TOPIC, Fix, Reading

BATCHES_A_COMMIT = 10

_COUNTER = """
import sys
from paho.mqtt.client import CallbackAPIVersion, Client

port, left, topic = int(sys.argv[1]), int(sys.argv[2]), sys.argv[3]

def count(*_):
    global left
    left -= 1
    if not left:
        print("done", flush=True)

client = Client(CallbackAPIVersion.VERSION2)
client.on_connect = lambda *_: client.subscribe(topic, qos=1)
client.on_subscribe = lambda *_: print("ready", flush=True)
client.on_message = count
client.connect("127.0.0.1", port)
client.loop_forever()
"""


class _Batch(msgspec.Struct):
    stream: str
    readings: list[Reading]


def count_only(port: int, messages: int, send: Callable[[], object]) -> Cost:
    command = [sys.executable, "-c", _COUNTER, str(port), str(messages), ALL_READINGS_TOPIC]
    with running(command) as counter:
        assert counter.stdout
        said = counter.stdout.readline
        said()
        return cost_of(counter.pid, lambda: (send(), said()))


def decode_and_insert(file: Path, messages: list[tuple[str, bytes]]) -> Cost:
    """As durable as the gateway, and with the same key."""
    with closing(sqlite3.connect(file)) as db:
        db.executescript(
            "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;"
            "CREATE TABLE readings (device, stream, seq, time, a, b, c,"
            " PRIMARY KEY (device, stream, seq)) WITHOUT ROWID"
        )
        return cost_of(os.getpid(), lambda: _insert(db, messages))


def _insert(db: sqlite3.Connection, messages: list[tuple[str, bytes]]) -> None:
    decode = msgspec.json.Decoder(_Batch).decode
    for number, (device, payload) in enumerate(messages, 1):
        batch = decode(payload)
        rows = [
            (device, batch.stream, r.seq, r.time and r.time.timestamp())
            + ((r.lat, r.lon, r.speed_kmh) if isinstance(r, Fix) else (r.tag, r.direction, 0))
            for r in batch.readings
        ]
        db.executemany("INSERT OR IGNORE INTO readings VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
        if number % BATCHES_A_COMMIT == 0:
            db.commit()
    db.commit()

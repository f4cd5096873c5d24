"""The readings that the gateway has not yet acknowledged, safe on disk."""

import secrets
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import msgspec

from edge.errors import EdgeError, SettingError
from edge.protocol import Ack, Reading

FORMAT = 1
BATCH_READINGS = 500
BATCH_BYTES = 64_000

_SCHEMA = f"""
BEGIN;
CREATE TABLE stream (id TEXT NOT NULL, last_seq INTEGER NOT NULL, device TEXT);
CREATE TABLE readings (seq INTEGER PRIMARY KEY, json BLOB NOT NULL);
PRAGMA user_version = {FORMAT};
COMMIT;
"""


@dataclass(frozen=True)
class Batch:
    """One message, with the consecutive readings from `first` to `last`."""

    first: int
    last: int
    payload: bytes


class Spool:
    """A numbered queue in SQLite. Threads may share one; agents may not."""

    def __init__(self, folder: Path, device: str) -> None:
        self._folder = folder
        self._device = device
        self._lock = threading.Lock()
        self._db = _open(folder)
        try:
            with self._transaction() as db:
                self.pending: int = db.execute("SELECT count(*) FROM readings").fetchone()[0]
                self.stream = self._own_stream(db)
        except EdgeError:
            self.close()
            raise

    def append(self, readings: Sequence[Reading]) -> None:
        with self._transaction() as db:
            (last_seq,) = db.execute("SELECT last_seq FROM stream").fetchone()
            rows = [
                (seq, msgspec.json.encode(msgspec.structs.replace(reading, seq=seq)))
                for seq, reading in enumerate(readings, last_seq + 1)
            ]
            db.executemany("INSERT INTO readings VALUES (?, ?)", rows)
            db.execute("UPDATE stream SET last_seq = ?", (last_seq + len(rows),))
            db.commit()
            self.pending += len(rows)

    def batch_after(self, seq: int) -> Batch | None:
        with self._transaction() as db:
            query = "SELECT seq, json FROM readings WHERE seq > ? ORDER BY seq LIMIT ?"
            rows = db.execute(query, (seq, BATCH_READINGS)).fetchall()
        if not rows:
            return None
        first, size = rows[0][0], 0
        readings: list[msgspec.Raw] = []
        for number, json in rows:
            size += len(json) + 1
            if number != first + len(readings) or (readings and size > BATCH_BYTES):
                break
            readings.append(msgspec.Raw(json))
        payload = msgspec.json.encode({"stream": self.stream, "readings": readings})
        return Batch(first, first + len(readings) - 1, payload)

    def holds_any_of(self, batch: Batch) -> bool:
        with self._transaction() as db:
            query = "SELECT 1 FROM readings WHERE seq BETWEEN ? AND ? LIMIT 1"
            return db.execute(query, (batch.first, batch.last)).fetchone() is not None

    def acknowledge(self, ack: Ack) -> None:
        if ack.stream != self.stream or not 0 <= ack.first <= ack.last < 2**63:
            return
        with self._transaction() as db:
            query = "DELETE FROM readings WHERE seq BETWEEN ? AND ?"
            deleted = db.execute(query, (ack.first, ack.last)).rowcount
            db.execute("UPDATE stream SET device = ? WHERE device IS NULL", (self._device,))
            db.commit()
            self.pending -= deleted

    def close(self) -> None:
        with self._lock:
            self._db.close()

    def _own_stream(self, db: sqlite3.Connection) -> str:
        """A stream is a device's from its first acknowledgement, so a mistyped id does no harm."""
        stream, owner = db.execute("SELECT id, device FROM stream").fetchone() or (None, None)
        if stream and owner in (None, self._device):
            return str(stream)
        if self.pending:
            raise SettingError(
                f"The spool {self._folder} holds unsent readings of the device {owner}. "
                f"Send them as {owner}, or give {self._device} a spool of its own."
            )
        stream = secrets.token_hex(8)
        db.execute("DELETE FROM stream")
        db.execute("INSERT INTO stream VALUES (?, 0, NULL)", (stream,))
        return stream

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._db:
                yield self._db
        except sqlite3.Error as error:
            raise EdgeError(f"The spool {self._folder} failed: {error}.") from error


def _open(folder: Path) -> sqlite3.Connection:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        db = sqlite3.connect(folder / "spool.sqlite", timeout=1, check_same_thread=False)
    except (OSError, sqlite3.Error) as error:
        raise SettingError(f"Cannot keep a spool in {folder}: {error}.") from error
    try:
        # The lock lasts as long as the connection, and the system frees it if the agent dies.
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = FULL")
        (found,) = db.execute("PRAGMA user_version").fetchone()
        if found == 0:
            db.executescript(_SCHEMA)
    except sqlite3.Error as error:
        db.close()
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise EdgeError(f"Another agent is using the spool {folder}.") from error
        raise EdgeError(f"Cannot open the spool {folder}: {error}.") from error
    if found > FORMAT:
        db.close()
        raise EdgeError(f"The spool {folder} has format {found}, which needs a newer sahay-edge.")
    return db

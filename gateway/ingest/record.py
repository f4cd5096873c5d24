"""Entries into the store: each counted once, and with its effects in the same transaction."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from operator import attrgetter, is_not

import msgspec
from sqlalchemy import Connection, update

from edge.protocol import Status
from gateway.ingest.corrections import clock_state, correct
from gateway.ingest.entry import Entry
from gateway.stock.reads import apply_tag_reads
from gateway.store.bulk import execute_rows, fetch_rows, insert_sql
from gateway.store.schema import devices, readings
from gateway.store.volumes import volume_for
from gateway.tracking.fixes import apply_fixes

_MOUNTS = "SELECT id, warehouse, vehicle FROM devices WHERE revoked IS NULL AND id IN ({rows})"
_COUNT = """
    UPDATE devices SET
        last_seen = seen.column2,
        readings = readings + seen.column3,
        rejected = rejected + seen.column4,
        clock = COALESCE(seen.column5, clock)
    FROM (VALUES {rows}) AS seen WHERE devices.id = seen.column1
"""
_identity = attrgetter("device", "stream", "seq")


def record(db: Connection, entries: Sequence[Entry]) -> set[str]:
    """Give the devices whose entries are now stored: those that the gateway knows."""
    known = _from_known_devices(db, entries)
    if not known:
        return set()
    for entry in known:
        correct(entry)
    _choose_volume(db, [entry for entry in known if entry.type == "tag"])
    new = _insert_new(db, known)
    apply_tag_reads(db, [entry for entry in new if entry.type == "tag"])
    apply_fixes(db, [entry for entry in new if entry.type == "gps"])
    _update_devices(db, known, new)
    return {entry.device for entry in known}


def record_status(db: Connection, device: str, status: Status, now: float) -> None:
    values = {"status": msgspec.json.encode(status).decode(), "last_seen": now}
    allowed = (devices.c.id == device) & devices.c.revoked.is_(None)
    db.execute(update(devices).where(allowed).values(values))


def _from_known_devices(db: Connection, entries: Sequence[Entry]) -> list[Entry]:
    senders = [(device,) for device in {entry.device for entry in entries}]
    mounts = {device: mount for device, *mount in fetch_rows(db, _MOUNTS, senders)}
    known = [entry for entry in entries if entry.device in mounts]
    for entry in known:
        entry.warehouse, entry.vehicle = mounts[entry.device]
    return known


def _choose_volume(db: Connection, reads: list[Entry]) -> None:
    if reads:
        volume = volume_for(db, len(reads))
        for read in reads:
            read.volume = volume


def _insert_new(db: Connection, entries: list[Entry]) -> list[Entry]:
    """Repeats are rare, so ask which rows are new only when the count shows that some are not."""
    columns = _columns_in_use(entries)
    insert, as_row = insert_sql(readings, columns, "ON CONFLICT DO NOTHING"), attrgetter(*columns)
    by_device = sorted(entries, key=attrgetter("device"))  # Each device's page is then found once.
    db.exec_driver_sql("SAVEPOINT all_new")
    if execute_rows(db, insert, list(map(as_row, by_device))) == len(entries):
        db.exec_driver_sql("RELEASE all_new")
        return entries
    db.exec_driver_sql("ROLLBACK TO all_new")
    db.exec_driver_sql("RELEASE all_new")
    firsts: dict[tuple[str, str, int], Entry] = {}
    for entry in entries:
        firsts.setdefault(_identity(entry), entry)
    rows = list(map(as_row, firsts.values()))
    inserted = set(map(tuple, fetch_rows(db, f"{insert} RETURNING device, stream, seq", rows)))
    return [entry for identity, entry in firsts.items() if identity in inserted]


def _columns_in_use(entries: list[Entry]) -> list[str]:
    """A None takes the driver several times as long as a value, and half of a row is None."""
    return [
        name
        for name in Entry.__struct_fields__
        if any(map(partial(is_not, None), map(attrgetter(name), entries)))
    ]


def _update_devices(db: Connection, seen: list[Entry], new: list[Entry]) -> None:
    last_seen = {entry.device: entry.arrived for entry in seen}
    stored = Counter([entry.device for entry in new])
    rejected = Counter([entry.device for entry in new if entry.type == "rejected"])
    clocks = {entry.device: state for entry in new if (state := clock_state(entry))}
    rows = [
        (device, time, stored[device] - rejected[device], rejected[device], clocks.get(device))
        for device, time in last_seen.items()
    ]
    execute_rows(db, _COUNT, rows)

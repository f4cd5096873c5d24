"""Entries into the store: each counted once, and with its effects in the same transaction."""

from collections import Counter
from collections.abc import Sequence

import msgspec
from msgspec.structs import asdict
from sqlalchemy import Connection, bindparam, select, update

from edge.protocol import Status
from gateway.ingest.corrections import correct
from gateway.ingest.entry import Entry
from gateway.store.database import upsert
from gateway.store.schema import devices, readings
from gateway.tracking.stock import apply_tag_reads
from gateway.tracking.vehicles import apply_fixes


def record(db: Connection, entries: Sequence[Entry]) -> set[str]:
    """Give the devices whose entries are now stored: those that the gateway knows."""
    known = _from_known_devices(db, entries)
    if not known:
        return set()
    for entry in known:
        correct(entry)
    new = _insert_new(db, known)
    apply_tag_reads(db, [entry for entry in new if entry.type == "tag"])
    apply_fixes(db, [entry for entry in new if entry.type == "gps"])
    _update_devices(db, known, new)
    return {entry.device for entry in known}


def record_status(db: Connection, device: str, status: Status, now: float) -> None:
    values = {"status": msgspec.json.encode(status).decode(), "last_seen": now}
    db.execute(update(devices).where(devices.c.id == device).values(values))


def _from_known_devices(db: Connection, entries: Sequence[Entry]) -> list[Entry]:
    query = select(devices.c.id, devices.c.warehouse, devices.c.vehicle)
    found = db.execute(query.where(devices.c.id.in_({entry.device for entry in entries})))
    mounts = {row.id: (row.warehouse, row.vehicle) for row in found}
    known = [entry for entry in entries if entry.device in mounts]
    for entry in known:
        entry.warehouse, entry.vehicle = mounts[entry.device]
    return known


def _insert_new(db: Connection, entries: list[Entry]) -> list[Entry]:
    firsts: dict[tuple[str, str, int], Entry] = {}
    for entry in entries:
        firsts.setdefault((entry.device, entry.stream, entry.seq), entry)
    insert = upsert(readings).on_conflict_do_nothing().returning(*readings.primary_key)
    inserted = db.execute(insert, [asdict(entry) for entry in firsts.values()])
    return [firsts[row.device, row.stream, row.seq] for row in inserted]


def _update_devices(db: Connection, seen: list[Entry], new: list[Entry]) -> None:
    last_seen = {entry.device: entry.arrived for entry in seen}
    counts = Counter((entry.device, entry.type == "rejected") for entry in new)
    db.execute(
        update(devices)
        .where(devices.c.id == bindparam("device"))
        .values(
            last_seen=bindparam("seen"),
            readings=devices.c.readings + bindparam("good"),
            rejected=devices.c.rejected + bindparam("bad"),
        ),
        [
            {
                "device": device,
                "seen": time,
                "good": counts[device, False],
                "bad": counts[device, True],
            }
            for device, time in last_seen.items()
        ],
    )

"""Users and their tokens, devices and their secrets."""

import hashlib
import re
import secrets
from datetime import datetime
from typing import Literal

import msgspec
from msgspec import Struct
from sqlalchemy import Connection, select

from edge.protocol import Status
from gateway.clock import as_datetime_or_none
from gateway.errors import ConflictError, InvalidError
from gateway.store.database import upsert
from gateway.store.operation import rows_of
from gateway.store.schema import devices, users
from planner.model import Warehouse

Role = Literal["coordinator", "field", "viewer"]

# A device's id is a level of an MQTT topic and a login name.
DEVICE_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")


class User(Struct, frozen=True):
    name: str
    role: Role
    vehicle: str | None = None
    place: str | None = None
    """A field user's own dispatches are those of their vehicle, to their place, or in their name."""


class Device(Struct, frozen=True):
    id: str
    warehouse: str | None
    vehicle: str | None
    last_seen: datetime | None
    readings: int
    rejected: int
    status: Status | None
    """What the device last said of itself."""


def add_user(db: Connection, name: str, role: Role) -> str:
    """Give the new user's token, which is never shown again."""
    if not name.strip() or not name.isprintable() or len(name) > 200:
        raise InvalidError("A user's name is 1 to 200 printable characters.")
    token = _new_secret()
    insert = upsert(users).values(name=name, role=role, token_hash=_digest(token))
    if not db.execute(insert.on_conflict_do_nothing()).rowcount:
        raise ConflictError(f"There is already a user named {name!r}.")
    return token


def user_with_token(db: Connection, token: str) -> User | None:
    row = db.execute(select(users).where(users.c.token_hash == _digest(token))).first()
    return User(row.name, row.role, row.vehicle, row.place) if row else None


def add_device(
    db: Connection, device: str, warehouse: str | None = None, vehicle: str | None = None
) -> str:
    """Give the new device's secret. A device at no warehouse or vehicle is its own vehicle."""
    _check_device(db, device, warehouse, vehicle)
    secret = _new_secret()
    insert = upsert(devices).values(
        id=device,
        secret_hash=_digest(secret),
        warehouse=warehouse or None,
        vehicle=None if warehouse else vehicle or device,
        readings=0,
        rejected=0,
    )
    if not db.execute(insert.on_conflict_do_nothing()).rowcount:
        raise ConflictError(f"There is already a device with the id {device!r}.")
    return secret


def device_with_secret(db: Connection, secret: str) -> str | None:
    query = select(devices.c.id).where(devices.c.secret_hash == _digest(secret))
    device: str | None = db.scalar(query)
    return device


def list_devices(db: Connection) -> list[Device]:
    return [
        Device(
            d.id,
            d.warehouse,
            d.vehicle,
            as_datetime_or_none(d.last_seen),
            d.readings,
            d.rejected,
            msgspec.json.decode(d.status or "null", type=Status | None),
        )
        for d in db.execute(select(devices).order_by(devices.c.id))
    ]


def _check_device(db: Connection, device: str, warehouse: str | None, vehicle: str | None) -> None:
    if not DEVICE_ID.fullmatch(device):
        raise InvalidError(
            f"{device!r} cannot be a device's id. "
            "Use up to 64 letters, digits, dots, dashes and underscores."
        )
    if warehouse and vehicle:
        raise InvalidError("A device is at a warehouse or on a vehicle, not both.")
    known = [row.id for row in rows_of(db, Warehouse)]
    if warehouse and known and warehouse not in known:
        raise InvalidError(f"There is no warehouse {warehouse!r}. There are: {', '.join(known)}.")


def _new_secret() -> str:
    return secrets.token_hex(16)


def _digest(secret: str) -> str:
    # 128 random bits cannot be guessed, so a slow password hash would add only delay.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()

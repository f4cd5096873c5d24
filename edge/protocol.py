"""The messages that devices and the gateway exchange over MQTT."""

from datetime import datetime
from typing import Annotated, Literal

from msgspec import Meta, Struct

ALL_READINGS_TOPIC = "sahay/v1/+/readings"

Seq = Annotated[int, Meta(ge=0, le=2**53)]
Stream = Annotated[str, Meta(min_length=1, max_length=64)]
Direction = Literal["in", "out"]


def readings_topic(device: str) -> str:
    return f"sahay/v1/{device}/readings"


def ack_topic(device: str) -> str:
    return f"sahay/v1/{device}/ack"


def device_of(topic: str) -> str:
    return topic.split("/")[2]


class BaseReading(Struct, frozen=True, kw_only=True, omit_defaults=True, tag_field="type"):
    seq: Seq | None = None
    """Given by the spool."""
    time: datetime | None = None
    """None means the time of arrival."""


class Fix(BaseReading, frozen=True, kw_only=True, tag="gps"):
    lat: Annotated[float, Meta(ge=-90, le=90)]
    lon: Annotated[float, Meta(ge=-180, le=180)]
    speed_kmh: Annotated[float, Meta(ge=0, le=10_000)] | None = None


class TagRead(BaseReading, frozen=True, kw_only=True, tag="tag"):
    tag: Annotated[str, Meta(min_length=1, max_length=200)]
    direction: Direction | None = None
    """None means present at the device's warehouse or vehicle."""


Reading = Fix | TagRead


class Ack(Struct, frozen=True):
    """The gateway has committed the readings from `first` to `last`, both included."""

    stream: str
    first: int
    last: int

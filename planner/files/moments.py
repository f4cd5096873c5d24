"""Clock times and dates as minutes from the start."""

import re
from datetime import datetime, time
from zoneinfo import ZoneInfo

from planner.settings import Settings

CLOCK_TIME = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?")
NOT_A_MOMENT = (
    "is not a moment; write minutes from the start (90), a clock time (14:30) "
    "or a date and time (2026-08-07T14:30)"
)


def minutes_from_start(text: str, settings: Settings) -> float:
    """Raises ValueError with the rest of a sentence that begins with the cell."""
    written = _parse(text)
    if settings.start is None:
        raise ValueError("needs a start to count from; set start in settings.toml")
    zone = ZoneInfo(settings.timezone)
    if isinstance(written, time):
        written = _on_first_day(written, settings.start.astimezone(zone))
    # Timestamps, because subtracting within one zone ignores a change of the clocks.
    return (in_zone(written, zone).timestamp() - settings.start.timestamp()) / 60


def in_zone(moment: datetime, zone: ZoneInfo) -> datetime:
    """A moment with no offset of its own is local time."""
    if moment.tzinfo is not None:
        return moment
    local = moment.replace(tzinfo=zone)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise ValueError(f"falls in a change of the clocks in {zone}; add its offset from UTC")
    return local


def _parse(text: str) -> time | datetime:
    try:
        if clock := CLOCK_TIME.fullmatch(text):
            return time(int(clock[1]), int(clock[2]), int(clock[3] or 0))
        return datetime.fromisoformat(text.upper())
    except ValueError:
        raise ValueError(NOT_A_MOMENT) from None


def _on_first_day(clock: time, start: datetime) -> datetime:
    moment = datetime.combine(start.date(), clock)
    if clock < start.time():
        raise ValueError(
            f"is before the start at {start:%H:%M}, so it could mean that day or the next; "
            f"add the date, as in {moment:%Y-%m-%dT%H:%M}"
        )
    return moment

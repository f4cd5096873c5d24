"""Moments as the browser counts them."""

from datetime import datetime
from zoneinfo import ZoneInfo


def epoch_ms(moment: datetime | None, timezone: str) -> int | None:
    """A moment with no zone of its own is in the operation's."""
    if moment is None:
        return None
    zoned = moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(timezone))
    return round(zoned.timestamp() * 1000)

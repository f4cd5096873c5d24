"""From a sensor's lines to readings."""

import logging
import re
from collections import deque
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, time, timedelta
from typing import Protocol

from edge.nmea import Report, reports
from edge.protocol import Direction, Fix, Reading, TagRead
from edge.tags import LONGEST_TAG, canonical_tag

log = logging.getLogger(__name__)

Clock = Callable[[], datetime]

_MOST_FIXES_AWAITING_A_DATE = 30
_OWN_DIRECTION = re.compile(r"(.*[^\s,;])[\s,;]+(in|out)", re.IGNORECASE | re.ASCII)
_NOISE = re.compile(r"[\x00-\x08\x0a-\x1c\x1e\x1f\x7f\ufffd]")  # GS1 barcodes hold 0x1D.


def utc_now() -> datetime:
    return datetime.now(UTC)


class Decoder(Protocol):
    def feed(self, line: bytes) -> Sequence[Reading]:
        """The readings that this line completes."""

    def flush(self) -> Sequence[Reading]:
        """Whatever was held back, now that the source is silent."""


class GpsDecoder:
    """Merges a receiver's sentences into one dated fix for each instant.

    RMC is complete and goes out at once. Any other position waits for its instant's RMC, and
    without one takes the day nearest the last date heard, which carries it across midnight.
    """

    def __init__(self, now: Clock = utc_now) -> None:
        self._now = now
        self._last_dated: datetime | None = None
        self._sends_no_dates = False
        self._held: dict[time, Report] = {}
        self._recent: deque[datetime] = deque(maxlen=8)

    def feed(self, line: bytes) -> list[Fix]:
        return [fix for report in reports(line) for fix in self._take(report)]

    def flush(self) -> list[Fix]:
        held, self._held = self._held, {}
        fixes = []
        for report in held.values():
            moment = _nearest(report.time_of_day, self._last_dated or self._now())
            if self._last_dated:
                self._last_dated = moment
            if report.position and moment not in self._recent:
                self._recent.append(moment)
                lat, lon = report.position
                fixes.append(Fix(time=moment, lat=lat, lon=lon, speed_kmh=report.speed_kmh))
        return fixes

    def _take(self, report: Report) -> list[Fix]:
        self._sends_no_dates |= len(self._held) >= _MOST_FIXES_AWAITING_A_DATE
        can_date = self._last_dated or self._sends_no_dates
        fixes = self.flush() if can_date and report.time_of_day not in self._held else []
        if report.day:
            self._last_dated = datetime.combine(report.day, report.time_of_day)
        if report.position and report.day:
            self._held[report.time_of_day] = report
            return fixes + self.flush()
        if report.position:
            self._held.setdefault(report.time_of_day, report)
        return fixes


def _nearest(time_of_day: time, reference: datetime) -> datetime:
    reference = reference.astimezone(UTC)
    moment = datetime.combine(reference.date(), time_of_day)
    return moment + timedelta(days=round((reference - moment) / timedelta(days=1)))


class TagDecoder:
    """Reads one tag a line, optionally followed by `in` or `out`."""

    def __init__(self, direction: Direction | None = None, now: Clock = utc_now) -> None:
        self._direction = direction
        self._now = now
        self._line_number = 0

    def feed(self, line: bytes) -> list[TagRead]:
        self._line_number += 1
        text, direction = line.decode("utf-8-sig", "replace").strip(), self._direction
        if match := _OWN_DIRECTION.fullmatch(text):
            text, direction = match[1], "in" if match[2].lower() == "in" else "out"
        tag = canonical_tag(text)
        if len(tag) > LONGEST_TAG or _NOISE.search(tag):
            cause = "is not text" if _NOISE.search(tag) else f"is over {LONGEST_TAG} characters"
            log.warning("Skipped tag line %d, which %s: %r", self._line_number, cause, line[:60])
            return []
        return [TagRead(time=self._now(), tag=tag, direction=direction)] if tag else []

    def flush(self) -> list[TagRead]:
        return []

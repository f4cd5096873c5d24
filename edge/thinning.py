"""A receiver gives a fix every second. A track needs far fewer."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from edge.protocol import Fix, Reading

_METRES_PER_DEGREE = 111_195


@dataclass(frozen=True)
class Thinning:
    """A fix is kept after both `seconds` and `metres`, or after `heartbeat_seconds` anyway."""

    seconds: float = 5
    metres: float = 25
    heartbeat_seconds: float = 60

    def apply(self, groups: Iterable[list[Reading]]) -> Iterator[list[Reading]]:
        """Tag reads all pass, and so does the last fix, so a track ends where the vehicle did."""
        kept: Fix | None = None
        latest: Fix | None = None
        for group in groups:
            passed: list[Reading] = []
            for reading in group:
                if isinstance(reading, Fix):
                    latest = reading
                    if kept and not self._is_news(kept, reading):
                        continue
                    kept = reading
                passed.append(reading)
            if passed:
                yield passed
        if latest and latest is not kept:
            yield [latest]

    def _is_news(self, kept: Fix, fix: Fix) -> bool:
        if kept.time is None or fix.time is None:
            return True
        # Either way, so that one fix from the future does not silence all that follow.
        seconds = abs((fix.time - kept.time).total_seconds())
        has_moved = seconds >= self.seconds and _metres(kept, fix) >= self.metres
        return has_moved or seconds >= self.heartbeat_seconds


def _metres(a: Fix, b: Fix) -> float:
    east = ((b.lon - a.lon + 180) % 360 - 180) * math.cos(math.radians(a.lat))
    return math.hypot(east, b.lat - a.lat) * _METRES_PER_DEGREE

"""Which closures count. The planner has no clock, so "now" is the operation's start."""

from datetime import UTC, datetime

from planner.model import Closure, Operation


def closures_in_force(operation: Operation) -> list[Closure]:
    start = operation.settings.start
    return [
        closure
        for closure in operation.closures
        if not (start and closure.expires and _aware(closure.expires) < _aware(start))
    ]


def _aware(moment: datetime) -> datetime:
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)

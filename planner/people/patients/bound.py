"""A minute before which the last treatment cannot end."""

import heapq
import math
from collections import Counter

from planner.people.patients.case import Case, Ward


def lower_bound(case: Case) -> float:
    """The most that doctors, beds, vehicles or one patient's own way take, each by itself."""
    now, counts = case.run.now, Counter(p.condition for p in [*case.waiting, *case.moved])
    first: dict[Ward, float] = {}
    ways = [(p.condition, {m.hospital or "": m.end - now}) for p, m in case.moved.items()]
    ways += [(c, case.choices[place, c]) for place, c in {p[1:3] for p in case.waiting}]
    bounds = [0.0, *(work.end for work in case.run.started if work.task == "treat")]
    for condition, trips in ways:
        arrivals = {(h, condition): now + max(trip, 0) for h, trip in trips.items()}
        first |= {ward: min(time, first.get(ward, math.inf)) for ward, time in arrivals.items()}
        bounds.append(min(time + case.minutes[ward] for ward, time in arrivals.items()))
    for condition, count in counts.items():
        wards = [ward for ward in first if ward[1] == condition]
        lines = [(first[w], case.minutes[w], min(case.doctors[w], case.rooms[w[0]])) for w in wards]
        bounds.append(_soonest_end(count, lines))
    if counts:
        shortest = min(case.minutes[ward] for ward in first)
        beds = [(min(first.values()), shortest, case.rooms[h]) for h in {h for h, _ in first}]
        bounds.append(_soonest_end(counts.total(), beds))
    if case.waiting:
        driving = sum(min(case.choices_for(patient).values()) for patient in case.waiting)
        bounds.append(now + driving / sum(case.fleet.values()) + shortest)
    return math.floor(round(max(bounds) * 100, 6)) / 100


def _soonest_end(count: int, lines: list[tuple[float, float, int]]) -> float:
    """Each line opens at a minute, and then treats so many at once in so many minutes."""
    rounds = sorted((opens + minutes, minutes, at_once) for opens, minutes, at_once in lines)
    while True:
        end, minutes, at_once = rounds[0]
        if (count := count - at_once) <= 0:
            return end
        heapq.heapreplace(rounds, (end + minutes, minutes, at_once))

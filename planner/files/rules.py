"""What must hold between the cells of one row."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from planner.model import Need, Place, Row

Fault = tuple[str, str]


def row_fault(row: Row) -> Fault | None:
    """The column to correct and why, where a row contradicts itself."""
    rule = RULES.get(type(row))
    return rule(row) if rule else None


def _estimates_in_order(need: Need) -> Fault | None:
    names = ("optimistic", "likely", "pessimistic")
    given = [(name, getattr(need, name)) for name in names if getattr(need, name) is not None]
    for (shorter, low), (longer, high) in pairwise(given):
        if low > high:
            column = shorter if shorter == "optimistic" else longer
            return column, f"{shorter} ({low:g} minutes) is longer than {longer} ({high:g})"
    return None


def _age_groups_fit(place: Place) -> Fault | None:
    grouped = place.children + place.adults + place.elderly
    if place.people is not None and grouped > place.people:
        return "people", (
            f"children, adults and elderly add up to {grouped}, more than the {place.people} people"
        )
    return None


RULES: dict[type[Row], Callable[[Any], Fault | None]] = {
    Need: _estimates_in_order,
    Place: _age_groups_fit,
}

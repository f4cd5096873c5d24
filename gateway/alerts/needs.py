"""Urgent needs that no stock can reach."""

from collections import defaultdict

from gateway.store.alerts import Finding, Findings
from planner.model import Operation
from planner.plan import Plan


def needs_with_no_route(operation: Operation, plan: Plan) -> Findings:
    """One finding for each place."""
    places = {place.id: place for place in operation.places}
    names = {resource.id: resource.name or resource.id for resource in operation.resources}
    priorities = {
        (n.place, n.resource, n.task): places[n.place].priority
        if n.priority is None
        else n.priority
        for n in operation.needs
    }
    urgent = operation.settings.tracking.urgent_priority
    if urgent is None:
        urgent = (min(priorities.values(), default=0) + max(priorities.values(), default=0)) / 2
    wanted = defaultdict(list)
    for need in plan.unmet:
        if need.reason == "unreachable" and (
            priorities[need.place, need.resource, need.task] >= urgent
        ):
            wanted[places[need.place]].append(f"{names[need.resource]} ({need.quantity:,})")
    return {
        place.id: Finding(
            f"{place.name or place.id} urgently needs {', '.join(items)}, "
            "and no route reaches it from the stock.",
            place.lat,
            place.lon,
        )
        for place, items in wanted.items()
    }

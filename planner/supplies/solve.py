"""From an operation to a plan."""

from collections.abc import Callable
from operator import attrgetter

from planner.model import Operation
from planner.plan import Method, Plan
from planner.supplies.allocation import allocate
from planner.supplies.outcome import Outcome, cut_short_note
from planner.supplies.problem import Problem, split_by_resource
from planner.supplies.rolling import schedule_rolling
from planner.supplies.summary import measure, place_statuses
from planner.travel import travel_matrix


def _rolling(problem: Problem) -> Outcome:
    allocation = allocate(problem)
    return Outcome(problem, allocation, *schedule_rolling(problem, allocation))


METHODS: dict[Method, Callable[[Problem], Outcome]] = {"rolling": _rolling}


def plan_supplies(operation: Operation, method: Method = "rolling") -> Plan:
    """Allocates what is on hand and schedules the rest. The same input gives the same plan."""
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    problems = split_by_resource(operation, travel_matrix(operation))
    outcomes = [METHODS[method](problem) for problem in problems]
    dispatches = [d for outcome in outcomes for d in outcome.dispatches(operation.warehouses)]
    cut_short = [cut_short_note(o.problem.resource.id) for o in outcomes if not o.complete]
    return Plan(
        method=method,
        dispatches=tuple(sorted(dispatches, key=attrgetter("depart"))),
        places=tuple(place_statuses(operation.places, outcomes)),
        unmet=tuple(unmet for outcome in outcomes for unmet in outcome.unmet()),
        ranking=tuple(rank for outcome in outcomes for rank in outcome.ranks()),
        metrics=measure(outcomes, dispatches),
        notes=(*operation.notes, *cut_short),
    )

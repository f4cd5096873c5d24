"""From an operation to a plan."""

from collections.abc import Callable
from operator import attrgetter

from planner.model import Operation
from planner.plan import Method, Plan
from planner.supplies.allocation import allocate
from planner.supplies.cycles import schedule_cycles, schedule_sequential
from planner.supplies.outcome import Outcome, cut_short_note
from planner.supplies.problem import Problem, split_by_resource
from planner.supplies.rolling import schedule_rolling
from planner.supplies.summary import measure, place_statuses
from planner.travel import Travel, travel_matrix


def _rolling(problem: Problem) -> Outcome:
    allocation = allocate(problem)
    return Outcome(problem, allocation, *schedule_rolling(problem, allocation))


def _cycle(problem: Problem) -> Outcome:
    allocation = allocate(problem)
    return Outcome(problem, allocation, *schedule_cycles(problem, allocation))


def _sequential(problem: Problem) -> Outcome:
    """It has no allocation step, so what leaves at minute 0 stands for one."""
    trips, complete = schedule_sequential(problem)
    at_once = sum(trip.depart == 0 for trip in trips)
    return Outcome(problem, trips[:at_once], trips[at_once:], complete)


METHODS: dict[Method, Callable[[Problem], Outcome]] = {
    "rolling": _rolling,
    "cycle": _cycle,
    "sequential": _sequential,
}


def plan_supplies(
    operation: Operation, method: Method = "rolling", travel: Travel | None = None
) -> Plan:
    """Allocates what is on hand and schedules the rest. The same input gives the same plan.

    `travel` saves working out the operation's travel matrix again.
    """
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    travel = travel or travel_matrix(operation)
    problems = split_by_resource(operation, travel)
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
        notes=(*operation.notes, *travel.notes, *cut_short),
    )

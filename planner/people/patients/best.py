"""`best`: share the patients out by load, then change hospitals and turns while that helps."""

import random
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from planner.model import Operation
from planner.people.patients.bottleneck import with_bottleneck
from planner.people.patients.bound import lower_bound
from planner.people.patients.case import Case, make_case
from planner.people.patients.polish import polished
from planner.people.patients.sharing import Sharing, course_of, share_by_load
from planner.people.patients.simulation import Cost, Course
from planner.people.run import Run
from planner.people.schedule import Schedule

TRAVEL_WEIGHTS = (16.0, 0.2, 4.0, 100.0)
KEPT_FOR_TURNS = 0.5
KEPT_FOR_BOTTLENECK = 0.3
TRIES_TO_FINISH = 5
"""Writing the schedule and trying one addition take about as long as this many first tries."""
PATIENCE = 30
"""The search ends after this many tries without a gain, for each way to move a patient."""


class Trial(NamedTuple):
    cost: Cost
    sharing: Sharing
    course: Course


def best(operation: Operation, run: Run) -> Schedule:
    case = make_case(operation, run)
    bound, had = lower_bound(case), run.seconds_left
    first = _try(case, share_by_load(case, 1.0))
    finishing = TRIES_TO_FINISH * (had - run.seconds_left)

    def down_to(share_kept: float) -> Callable[[], bool]:
        return lambda: run.seconds_left <= max(share_kept * run.seconds, finishing)

    run.progress(first.course.end, bound)
    first = _reweighted(case, first, down_to(KEPT_FOR_BOTTLENECK))
    course = polished(
        case,
        _improved(case, first, bound, down_to(KEPT_FOR_TURNS)).course,
        out_of_time=down_to(KEPT_FOR_BOTTLENECK),
        on_gain=lambda end: run.progress(end, bound),
    )
    return with_bottleneck(operation, case, course, "best")


def _reweighted(case: Case, first: Trial, out_of_time: Callable[[], bool]) -> Trial:
    trials = [first]
    for weight in TRAVEL_WEIGHTS:
        if out_of_time():
            break
        trials.append(_try(case, share_by_load(case, weight)))
    return min(trials, key=lambda trial: trial.cost)


def _improved(case: Case, current: Trial, bound: float, out_of_time: Callable[[], bool]) -> Trial:
    chance = random.Random(case.run.seed)
    groups = defaultdict(list)
    for patient in case.waiting:
        if len(case.choices_for(patient)) > 1:
            groups[patient[1:]].append(patient)
    movable = list(groups.values())
    patience = PATIENCE * sum(len(case.choices_for(group[0])) for group in movable)
    case.run.progress(current.course.end, bound)
    in_vain = 0
    while in_vain < patience and not out_of_time():
        sharing = dict(current.sharing)
        for _ in range(chance.choice((1, 2))):
            group = chance.choice(movable)
            hospital = chance.choice(list(case.choices_for(group[0])))
            some = chance.sample(
                group, min(len(group), chance.choice((1, 1, 3, 1 + len(group) // 8)))
            )
            sharing |= dict.fromkeys(some, hospital)
        trial = _try(case, sharing)
        in_vain = 0 if trial.cost < current.cost else in_vain + 1
        if trial.cost[:2] < current.cost[:2]:
            case.run.progress(trial.course.end, bound)
        current = trial if trial.cost <= current.cost else current
    return current


def _try(case: Case, sharing: Sharing) -> Trial:
    course = course_of(case, sharing)
    return Trial(course.cost, sharing, course)

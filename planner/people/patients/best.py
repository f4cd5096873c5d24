"""`best`: share the patients out by load, then move them between hospitals while that helps."""

import random
from collections import defaultdict
from typing import NamedTuple

from msgspec.structs import replace

from planner.model import Operation
from planner.people.patients.bottleneck import bottleneck
from planner.people.patients.bound import lower_bound
from planner.people.patients.case import Case, make_case
from planner.people.patients.outcome import as_schedule
from planner.people.patients.sharing import Sharing, course_of, share_by_load
from planner.people.patients.simulation import Course
from planner.people.run import Run
from planner.people.schedule import Schedule

TRAVEL_WEIGHTS = (1.0, 0.2, 4.0, 16.0, 100.0)
WAIT_WEIGHTS = {"red": 0.9, "yellow": 0.3, "green": 0.1}
"""What a minute of mean wait counts for, beside a minute of the last end."""
KEPT_FOR_BOTTLENECK = 0.3
PATIENCE = 30
"""The search ends after this many tries without a gain, for each way to move a patient."""


class Trial(NamedTuple):
    cost: tuple[int, float]
    sharing: Sharing
    course: Course


def best(operation: Operation, run: Run) -> Schedule:
    case = make_case(operation, run)
    found = _improved(case, _first(case))
    schedule = as_schedule(case, found.course, "best")
    figures, notes = bottleneck(operation, case, found.sharing, found.course)
    return replace(schedule, figures=schedule.figures | figures, notes=notes)


def _first(case: Case) -> Trial:
    trials = []
    for weight in TRAVEL_WEIGHTS:
        trials.append(_try(case, share_by_load(case, weight)))
        if _out_of_time(case.run):
            break
    return min(trials, key=lambda trial: trial.cost)


def _improved(case: Case, current: Trial) -> Trial:
    chance, bound = random.Random(case.run.seed), lower_bound(case)
    groups = defaultdict(list)
    for patient in case.waiting:
        if len(case.choices_for(patient)) > 1:
            groups[patient[1:]].append(patient)
    movable = list(groups.values())
    patience = PATIENCE * sum(len(case.choices_for(group[0])) for group in movable)
    case.run.progress(current.course.end, bound)
    in_vain = 0
    while in_vain < patience and not _out_of_time(case.run):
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
        if trial.course.end < current.course.end and trial.cost < current.cost:
            case.run.progress(trial.course.end, bound)
        current = trial if trial.cost <= current.cost else current
    return current


def _try(case: Case, sharing: Sharing) -> Trial:
    course = course_of(case, sharing)
    waits = sum(WAIT_WEIGHTS[step.patient.triage] * step.start for step in course.treatments)
    cost = course.end + waits / max(1, len(course.treatments))
    return Trial((len(course.stranded), round(cost, 6)), sharing, course)


def _out_of_time(run: Run) -> bool:
    return run.seconds_left <= KEPT_FOR_BOTTLENECK * run.seconds

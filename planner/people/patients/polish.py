"""Who is fetched when, and to where: small changes, judged by the last end and then the wait."""

import random
from collections.abc import Callable

from planner.people.patients.case import URGENCY, Case
from planner.people.patients.simulation import Course, Turn, simulate

PATIENCE = 300
"""The search ends after this many tries without a gain, for each patient."""


def polished(
    case: Case, course: Course, out_of_time: Callable[[], bool], on_gain: Callable[[float], None]
) -> Course:
    chance, in_vain = random.Random(case.run.seed), 0
    turns, cost = turns_of(course, case), course.cost
    while in_vain < PATIENCE * len(turns) and not out_of_time():
        changed = _changed(case, turns, chance)
        trial = simulate(case, changed, longest_queue_first=chance.random() < 0.5)
        trial_cost = trial.cost
        in_vain = 0 if trial_cost < cost else in_vain + 1
        if trial_cost[:2] < cost[:2]:
            on_gain(trial.end)
        if trial_cost <= cost:
            turns, course, cost = changed, trial, trial_cost
    return course


def turns_of(course: Course, case: Case) -> list[Turn]:
    turns = [(step.patient, step.hospital) for step in course.moves]
    turns += [(patient, next(iter(case.choices_for(patient)))) for patient in course.stranded]
    return _by_triage(turns)


def _changed(case: Case, turns: list[Turn], chance: random.Random) -> list[Turn]:
    turns = list(turns)
    for _ in range(chance.randint(1, 4)):
        patient, hospital = turns.pop(chance.randrange(len(turns)))
        if chance.random() < 0.5:
            hospital = chance.choice(list(case.choices_for(patient)))
        turns.insert(chance.randint(0, len(turns)), (patient, hospital))
    return _by_triage(turns)


def _by_triage(turns: list[Turn]) -> list[Turn]:
    return sorted(turns, key=lambda turn: URGENCY[turn[0].triage])

"""What one more doctor, bed, member of staff or vehicle would save, found by running it again."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from msgspec import structs

from planner.advice.wording import duration
from planner.model import Operation
from planner.people.patients.case import Case
from planner.people.patients.outcome import as_schedule
from planner.people.patients.polish import turns_of
from planner.people.patients.sharing import course_of, share_by_load
from planner.people.patients.simulation import Course, simulate
from planner.people.schedule import Schedule

MOST_NAMED = 3
MARGIN = 0.05
"""The share of the time limit that is left for writing the schedule."""
Addition = tuple[float, str, Case]
"""The minutes that those of its kind are now busy for, its name, and the case with it."""


def with_bottleneck(operation: Operation, case: Case, course: Course, method: str) -> Schedule:
    schedule = as_schedule(case, course, method)
    if not course.treatments:
        return schedule
    additions = sorted(_additions(operation, case, course), key=lambda each: -each[0])
    savings = dict(_savings(additions, case, course))
    helpful = sorted((what for what in savings if savings[what] >= 1), key=lambda w: -savings[w])
    notes = [
        f"{'Bottleneck: one' if what == helpful[0] else 'One'} more {what} would end the last "
        f"treatment {duration(savings[what])} sooner."
        for what in helpful[:MOST_NAMED]
    ] or ["No bottleneck was found: no extra doctor, bed, member of staff or vehicle saved time."]
    if len(savings) < len(additions):
        notes.append(f"There was time to try {len(savings)} of {len(additions)} additions.")
    figures = {f"minutes saved by one more {what}": saved for what, saved in savings.items()}
    return structs.replace(
        schedule, figures=schedule.figures | figures, notes=(*notes, *schedule.notes)
    )


def _savings(additions: list[Addition], case: Case, course: Course) -> Iterator[tuple[str, float]]:
    """At least one is tried, however short the time."""
    turns = turns_of(course, case)
    for _, what, richer in additions:
        had = case.run.seconds_left
        courses = (
            simulate(richer, turns, longest_queue_first=True),
            course_of(richer, dict(turns)),
            course_of(richer, share_by_load(richer, 1.0)),
        )
        # Ending sooner by leaving someone behind is no saving.
        ends = (each.end for each in courses if len(each.stranded) <= len(course.stranded))
        yield what, round(max(0.0, course.end - min(ends, default=course.end)), 2)
        another = had - case.run.seconds_left
        if case.run.seconds_left <= MARGIN * case.run.seconds + another:
            return


def _additions(operation: Operation, case: Case, course: Course) -> Iterator[Addition]:
    busy: Counter[object] = Counter()
    for step in course.treatments:
        for key in (step.hospital, (step.hospital, step.patient.condition)):
            busy[key] += round(step.end - step.start)
    names = {hospital.id: hospital.name or hospital.id for hospital in operation.hospitals}
    for ward, count in case.doctors.items():
        richer = replace(case, doctors=case.doctors | {ward: count + 1})
        yield busy[ward] / count, f"doctor for {ward[1]} at {names[ward[0]]}", richer
    for hospital in operation.hospitals:
        if rooms := case.rooms[hospital.id]:
            lacking = ("bed", hospital.beds), ("member of staff", hospital.staff)
            what = " and ".join(name for name, count in lacking if count == rooms)
            richer = replace(case, rooms=case.rooms | {hospital.id: rooms + 1})
            yield busy[hospital.id] / rooms, f"{what} at {names[hospital.id]}", richer
    driving = max((step.end for step in course.moves), default=0.0)
    for kind, count in case.fleet.items():
        yield driving, kind, replace(case, fleet=case.fleet | {kind: count + 1})

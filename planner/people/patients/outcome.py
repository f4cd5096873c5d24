"""A course of events as a schedule."""

from statistics import fmean

from planner.people.patients.bound import lower_bound
from planner.people.patients.case import URGENCY, Case, left_out
from planner.people.patients.simulation import Course, Step
from planner.people.schedule import Assignment, Schedule


def as_schedule(case: Case, course: Course, method: str) -> Schedule:
    assignments = (
        *case.run.started,
        *(_assignment("move", step) for step in course.moves),
        *(_assignment("treat", step) for step in course.treatments),
    )
    treated = [work for work in assignments if work.task == "treat"]
    objective = max((work.end for work in treated), default=0.0)
    waits = {"mean_wait_minutes": [work.start for work in treated]}
    for triage in URGENCY:
        waits[f"mean_wait_minutes_{triage}"] = [w.start for w in treated if w.triage == triage]
    stranded = [left_out(patient, "no vehicle can get to them") for patient in course.stranded]
    return Schedule(
        kind="patients",
        method=method,
        objective=objective,
        bound=None if stranded else lower_bound(case),
        assignments=assignments,
        unscheduled=(*case.unscheduled, *stranded),
        figures={name: round(fmean(starts), 2) for name, starts in waits.items() if starts},
        notes=case.notes,
    )


def _assignment(task: str, step: Step) -> Assignment:
    patient = step.patient
    return Assignment(
        task,
        step.who,
        patient.place,
        round(step.start, 2),
        round(step.end, 2),
        patient=patient.id,
        hospital=step.hospital,
        condition=patient.condition,
        triage=patient.triage,
    )

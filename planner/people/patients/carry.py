"""An earlier schedule of patients, with the same vehicles, doctors and order, from now on."""

import heapq
from dataclasses import replace

from planner.model import Operation
from planner.people.patients.bottleneck import with_bottleneck
from planner.people.patients.case import URGENCY, Case, Patient, doctor_name, make_case
from planner.people.patients.simulation import Course, PickUps, Step, free_rooms, last_started
from planner.people.run import Run
from planner.people.schedule import Assignment, Schedule

SHARE_OF_TIME = 0.25
"""For naming its bottleneck. The rest is for the search for a better schedule."""
Planned = list[tuple[Patient, Assignment]]


def carry_over(operation: Operation, previous: Schedule, run: Run) -> Schedule | None:
    """None where there are new patients, or something that it used is gone."""
    case = make_case(operation, replace(run, seconds=SHARE_OF_TIME * run.seconds))
    moves = _moves(case, _planned(previous, "move", case.waiting))
    if len(moves) < len(case.waiting):
        return None
    arrivals = {step.patient: (step.hospital, step.end) for step in moves}
    arrivals |= {patient: (move.hospital or "", move.end) for patient, move in case.moved.items()}
    treatments = _treatments(case, _planned(previous, "treat", list(arrivals)), arrivals)
    if len(treatments) < len(arrivals):
        return None
    return with_bottleneck(operation, case, Course(moves, treatments, []), previous.method)


def _planned(previous: Schedule, task: str, patients: list[Patient]) -> Planned:
    by_id = {patient.id: patient for patient in patients}
    in_order = sorted(previous.assignments, key=lambda work: (work.start, work.end))
    return [(by_id[w.patient], w) for w in in_order if w.task == task and w.patient in by_id]


def _moves(case: Case, planned: Planned) -> list[Step]:
    """A vehicle is taken to have set off for its next pick-up as soon as it was empty."""
    begun = sorted((w for w in case.run.started if w.task == "move"), key=lambda w: w.end)
    vehicles, steps = {work.who: (work.end, work.hospital) for work in begun}, []
    pick_ups = PickUps()
    for patient, work in sorted(planned, key=lambda each: URGENCY[each[0].triage]):
        (kind, _, number), hospital = work.who.rpartition("-"), work.hospital or ""
        if int(number) > case.fleet.get(kind, 0) or hospital not in case.choices_for(patient):
            break
        free, at = vehicles.get(work.who, (case.run.now, None))
        empty = case.back[kind].get((at, patient.place)) if at in case.rooms else 0.0
        trip = case.out[kind].get((patient.place, hospital))
        if empty is None or trip is None:
            break
        start = max(case.run.now, free + empty, pick_ups.earliest(patient))
        pick_ups.note(patient, start)
        steps.append(Step(patient, hospital, work.who, start, start + trip))
        vehicles[work.who] = steps[-1].end, hospital
    return steps


def _treatments(
    case: Case, planned: Planned, arrivals: dict[Patient, tuple[str, float]]
) -> list[Step]:
    doctors, steps = last_started(case, "treat"), []
    rooms = {h: free_rooms(case, h, len(planned)) for h in {h for h, _ in arrivals.values()}}
    for patient, work in planned:
        hospital, arrived = arrivals[patient]
        ward, number = (hospital, patient.condition), int(work.who.rpartition("-")[2])
        if number > case.doctors[ward] or work.who != doctor_name(ward, number):
            break
        start = max(arrived, rooms[hospital][0], doctors.get(work.who, (case.run.now, None))[0])
        steps.append(Step(patient, hospital, work.who, start, start + case.minutes[ward]))
        heapq.heapreplace(rooms[hospital], steps[-1].end)
        doctors[work.who] = steps[-1].end, hospital
    return steps

"""The paper's serial schedule generation scheme, with its earliest-start rule.

Where its text leaves room: ties go to the task listed first, and volunteers are taken in listed
order until the work is covered. Its listing credits a volunteer's period to all their skills at
once; here, as for every method, a period serves one skill: the first still owed that they have.
Travel, caps and shares are additions, and a run of like periods is taken in one step.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from msgspec.structs import replace

from planner.model import Operation
from planner.people.run import Run
from planner.people.schedule import Schedule
from planner.people.volunteers.problem import TINY, Job, Problem, Stint
from planner.people.volunteers.roster import Roster, as_schedule


def sgs(operation: Operation, run: Run) -> Schedule:
    problem = Problem(operation, run)
    return replace(as_schedule(problem, serial_roster(problem, operation), "sgs", 0), bound=None)


def serial_roster(problem: Problem, operation: Operation) -> Roster:
    listed = {task.id: index for index, task in enumerate(operation.tasks)}
    waiting = {name: set(job.after) for name, job in problem.jobs.items()}
    followers = defaultdict(list)
    for name, job in problem.jobs.items():
        for earlier in job.after:
            followers[earlier].append(name)
    eligible = sorted((problem.now, listed[name], name) for name in waiting if not waiting[name])
    diaries: list[list[Stint]] = [[] for _ in problem.people]
    free_from = {i: p.arrives for i, p in enumerate(problem.people) if p.arrives < p.leaves}
    done: dict[str, list[Stint]] = {}
    while eligible:
        earliest, _, name = heappop(eligible)
        owes = problem.jobs[name].owed
        if (stints := _staff(problem, name, earliest, diaries, free_from) if owes else []) is None:
            continue
        done[name] = stints
        for stint in stints:
            person = stint.person
            free_from[person] = _book(diaries[person], stint, free_from[person])
            if free_from[person] >= problem.people[person].leaves:
                del free_from[person]
        for later in followers[name]:
            waiting[later].remove(name)
            if not waiting[later] and (release := problem.release(later, done)) is not None:
                heappush(eligible, (release, listed[later], later))
    return Roster([stint for diary in diaries for stint in diary], problem.jobs.keys() - done)


def _book(diary: list[Stint], stint: Stint, free_from: int) -> int:
    """Gives the person's first free period."""
    insort(diary, stint)
    for booked in diary[bisect_left(diary, (free_from,)) :]:
        if booked.start == free_from:
            free_from = booked.end
    return free_from


def _staff(
    problem: Problem, task: str, now: int, diaries: list[list[Stint]], free_from: dict[int, int]
) -> list[Stint] | None:
    """Looks ever further ahead, so that those who come long after the task is done cost no time."""
    job, people = problem.jobs[task], problem.people
    present = [
        person
        for person in free_from
        if people[person].leaves > now and not people[person].levels.keys().isdisjoint(job.owed)
    ]
    if not present:
        return None
    now, ahead = max(now, min(free_from[person] for person in present)), 4
    while True:
        soon = [person for person in present if free_from[person] < now + ahead]
        windows = [
            (person, *window)
            for person in soon
            for window in _windows(
                problem, person, job, diaries[person], max(now, free_from[person])
            )
        ]
        stints = _fill(problem, task, now, windows)
        if len(soon) == len(present) or (stints and stints[-1].end <= now + ahead):
            return stints
        ahead *= 4


def _fill(
    problem: Problem, task: str, now: int, windows: list[tuple[int, int, int]]
) -> list[Stint] | None:
    job = problem.jobs[task]
    owed, stints = dict(job.owed), []
    while owed:
        if not (windows := [window for window in windows if window[2] > now]):
            return None
        team, rates = _team(problem, [w[0] for w in windows if w[1] <= now], owed, job.room(now))
        until = min(
            *(start if start > now else end for _, start, end in windows),
            *(end for end in job.started_ends if end > now),
            *(now + max(1, int(min(owed[skill] / rate, 1e9))) for skill, rate in rates.items()),
            10**9,
        )
        stints += [Stint(now, until, person, task, skill) for person, skill in team]
        owed = {skill: left - rates.get(skill, 0) * (until - now) for skill, left in owed.items()}
        owed, now = {skill: left for skill, left in owed.items() if left > TINY}, until
    return stints


def _team(
    problem: Problem, free: list[int], owed: dict[str, float], room: float
) -> tuple[list[tuple[int, str]], dict[str, float]]:
    team: list[tuple[int, str]] = []
    rates: dict[str, float] = {}
    for person in free:
        levels = problem.people[person].levels
        for skill, left in owed.items():
            if skill in levels and left - rates.get(skill, 0) > TINY and len(team) < room:
                team.append((person, skill))
                rates[skill] = rates.get(skill, 0) + levels[skill]
                break
    return team, rates


def _windows(
    problem: Problem, index: int, job: Job, diary: list[Stint], now: int
) -> Iterator[tuple[int, int]]:
    """The gaps in a diary that last past `now`, less the trips there and onward."""
    person = problem.people[index]

    def first_place(stints: list[Stint]) -> str | None:
        return next(filter(None, (problem.jobs[stint.task].place for stint in stints)), None)

    for gap in range(bisect_left(diary, (now + 1,)), len(diary) + 1):
        start = diary[gap - 1].end if gap else person.idle_since
        end = diary[gap].start if gap < len(diary) else person.leaves
        if start < end and problem.trips:
            behind = first_place(diary[:gap][::-1]) or person.place
            start += problem.trip(behind, job.place)
            end -= problem.trip(job.place or behind, first_place(diary[gap:]))
        if start < end and end > now and end > person.arrives:
            yield max(start, person.arrives), end

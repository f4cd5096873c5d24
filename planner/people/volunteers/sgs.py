"""The paper's serial schedule generation scheme, with its earliest-start rule.

Where its text leaves room: ties go to the task listed first, and volunteers are taken in listed
order until the work is covered. Its listing credits a volunteer's period to all their skills at
once; here, as for every method, a period serves one skill: the first still owed that they have.
Travel, caps and shares are additions, and a run of like periods is taken in one step.
"""

from bisect import insort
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
    done: dict[str, list[Stint]] = {}
    while eligible:
        earliest, _, name = heappop(eligible)
        if (stints := _staff(problem, name, earliest, diaries)) is None:
            continue
        done[name] = stints
        for stint in stints:
            insort(diaries[stint.person], stint)
        for later in followers[name]:
            waiting[later].remove(name)
            if not waiting[later] and (release := problem.release(later, done)) is not None:
                heappush(eligible, (release, listed[later], later))
    return Roster([stint for diary in diaries for stint in diary], problem.jobs.keys() - done)


def _staff(problem: Problem, task: str, now: int, diaries: list[list[Stint]]) -> list[Stint] | None:
    job = problem.jobs[task]
    owed, stints = dict(job.owed), []
    windows = [
        (person, start, end)
        for person in sorted({person for skill in owed for person in problem.able[skill]})
        if problem.people[person].leaves > now
        for start, end in _windows(problem, person, job, diaries[person])
        if end > max(start, now)
    ]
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
    problem: Problem, index: int, job: Job, diary: list[Stint]
) -> Iterator[tuple[int, int]]:
    """The gaps in a diary, less the trips there and onward."""
    person = problem.people[index]
    onward: list[str | None] = [None]
    for stint in reversed(diary):
        onward.append(problem.jobs[stint.task].place or onward[-1])
    place, since = person.place, person.idle_since
    for stint in diary:
        ahead = onward.pop()
        if since < stint.start:
            start = max(person.arrives, since + problem.trip(place, job.place))
            yield start, stint.start - problem.trip(job.place or place, ahead)
        place, since = problem.jobs[stint.task].place or place, stint.end
    yield max(person.arrives, since + problem.trip(place, job.place)), person.leaves

"""A quick first roster: the most pressing job goes to whoever can start it soonest."""

from planner.people.crews.project import Project, Roster
from planner.people.run import Run

CANDIDATES = 100
CANDIDATES_WHEN_LATE = 5


def first_roster(project: Project, run: Run) -> Roster:
    jobs = project.jobs
    workers = [project.worker(number) for number in range(len(project.started))]
    roster = Roster([[] for _ in workers], [0] * len(jobs))
    for number in sorted(range(len(jobs)), key=lambda number: jobs[number].latest):
        job = jobs[number]
        release = project.release(job, roster.starts)
        candidates = CANDIDATES if project.has_time(run) else CANDIDATES_WHEN_LATE
        offers = [
            (max(release, project.arrival(workers[who], job)), workers[who].room, who)
            for who in range(len(workers))[-candidates:]
            if workers[who].room >= job.dose
        ]
        if offers and min(offers)[0] <= job.latest:
            start, _, who = min(offers)
        else:
            start, who = release, len(workers)
            workers.append(project.worker(who))
            roster.crews.append([])
        workers[who].take(job.dose, job.place, start + job.length)
        roster.crews[who].append(number)
        roster.starts[number] = start
    return roster


def in_order(project: Project, roster: Roster) -> Roster | None:
    """The same crews in the same order, each job as early as it can be. None if a rule breaks."""
    jobs = project.jobs
    workers = [project.worker(who) for who in range(len(roster.crews))]
    worker_of = {number: workers[who] for who, crew in enumerate(roster.crews) for number in crew}
    starts = [job.earliest for job in jobs]
    waiting = set(range(len(jobs)))

    def turn(number: int) -> tuple[int, int, int]:
        return roster.starts[number], jobs[number].length, number

    for number in sorted(waiting, key=turn):
        job, worker = jobs[number], worker_of[number]
        waiting.remove(number)
        # One that starts together with an earlier job may have its turn first.
        held = [roster.starts[earlier] + lag for earlier, lag in job.after if earlier in waiting]
        starts[number] = max([project.release(job, starts), project.arrival(worker, job), *held])
        if starts[number] > job.latest or job.dose > worker.room:
            return None
        worker.take(job.dose, job.place, starts[number] + job.length)
    if any(start < project.release(job, starts) for job, start in zip(jobs, starts, strict=True)):
        return None
    return Roster(roster.crews, starts)

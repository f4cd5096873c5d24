"""What no schedule of the same tasks can beat."""

from operator import itemgetter

from planner.people.teams.timing import Timing


def simple_bounds(timing: Timing) -> tuple[float, float]:
    """The cost and the last tick, if each task had its best team and no team had to travel."""
    problem = timing.problem
    cost, ends = problem.spent_mismatch + problem.spent_setup, dict(problem.place_ends)
    spans: dict[int, tuple[int, int]] = {}
    for task in timing.spans:
        job = problem.jobs[task]
        start = max([job.release, *(spans[a][0] + int(s * spans[a][1]) for a, s in job.after)])
        length = min(job.options.values())[0]
        spans[task] = start, length
        cost += min(map(itemgetter(1), job.options.values()))
        ends[job.place] = max(start + length, ends.get(job.place, 0))
    shared = problem.now + sum(length for _, length in spans.values()) / max(len(problem.squads), 1)
    finish = max(shared, *map(sum, spans.values())) if spans else 0
    return cost + problem.lateness(ends), finish


def cost_of_race(timing: Timing, finish: float) -> float:
    """Of a schedule that ends at this tick, where nothing else costs."""
    problem, ends = timing.problem, dict(timing.problem.place_ends)
    for place in {problem.jobs[task].place for task in timing.spans}:
        ends[place] = max(int(finish), ends.get(place, 0))
    return problem.spent_mismatch + problem.spent_setup + problem.lateness(ends)

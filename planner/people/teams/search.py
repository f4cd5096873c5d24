"""`best`: a local search on one core and CP-SAT on the rest, each taking up the other's finds."""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from random import Random

from planner.people.run import Run
from planner.people.teams.critical import CriticalSearch
from planner.people.teams.loading import least_mismatch, load, soonest_end
from planner.people.teams.moves import annealed, repaired
from planner.people.teams.paper import adaptive_reasoning
from planner.people.teams.problem import Problem
from planner.people.teams.record import Record
from planner.people.teams.timing import Timing, score_of

IMPORT_SECONDS = 2.0
"""With less time than this, loading CP-SAT could take all of it."""
PATIENCE = 3000


def search(problem: Problem, run: Run) -> Record:
    first = load(problem, run, soonest_end)
    if run.seconds_left and not problem.is_race:
        first = min(first, load(problem, run, least_mismatch), key=score_of)
    record = Record(repaired(first, run, share=0.1), run)
    if not problem.jobs or (record.proved and record.best.score[:2] == (0, 0) and problem.is_race):
        return record
    loaded = "ortools.sat.python.cp_model" in sys.modules
    if run.seconds_left > (0.3 if loaded else IMPORT_SECONDS):
        _with_cp_sat(record)
    else:
        _locally(record, record.best)
    if not problem.is_race:  # Of the schedules that cost the least, one that ends soon.
        steps = _cooling_steps(problem)
        record.offer(
            annealed(record.best, Random(run.seed), steps, lambda: run.seconds_left > 0, 0)
        )
    record.tell()
    return record


def _with_cp_sat(record: Record) -> None:
    from planner.people.teams.exact import Exact

    exact, start = Exact(record), record.best
    if start.problem.is_job_shop or start.score[:2] != (0, 0):
        start = exact.balanced()
    record.offer(start)
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(exact.search)
        try:
            _locally(record, start)
        finally:
            record.over.set()
            while not solving.done():
                exact.stop()
                wait([solving], 0.01)
        solving.result()


def _locally(record: Record, start: Timing) -> None:
    problem, run, random = start.problem, record.run, Random(record.run.seed)
    if not problem.is_job_shop and record.go_on():
        share = replace(run, seconds=run.seconds - 0.7 * run.seconds_left)
        record.offer(adaptive_reasoning(problem, share))
        start = record.best
    while record.go_on():
        for found in _round(start, random, record.go_on):
            record.offer(found)
            record.tell()
        start = record.best


def _round(start: Timing, random: Random, go_on: Callable[[], bool]) -> Iterable[Timing]:
    if start.problem.is_job_shop:
        return CriticalSearch(start, random).gains(PATIENCE, go_on)
    return [annealed(start, random, _cooling_steps(start.problem), go_on)]


def _cooling_steps(problem: Problem) -> int:
    return min(100 * len(problem.jobs), 5000)

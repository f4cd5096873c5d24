"""Whether `best` keeps to its seconds on a very large input."""

import time

from benchmarks.report import Figure
from planner.model import Operation
from planner.people.run import Run
from planner.people.schedule import ScheduleKind
from planner.people.solve import solve


def time_used(name: str, operation: Operation, kind: ScheduleKind, seconds: float) -> Figure:
    """By the processor's clock, so that other work on the machine does not count."""
    run = Run(seconds, clock=time.process_time, began=time.process_time())
    solve(operation, kind, "best", run)
    used = run.clock() - run.began
    return Figure(f"{name}: time used / limit", used / seconds, f"limit {seconds:g} s", at_most=1)

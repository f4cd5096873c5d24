"""Disaster relief logistics: what to send where.

operation = sahay.read_operation("flood")
plan = sahay.plan_supplies(operation)
sahay.write_results(operation, plan, "results")
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planner.errors import InputError
    from planner.model import Operation
    from planner.people.schedule import Schedule
    from planner.people.solve import schedule_people
    from planner.plan import Plan
    from planner.supplies import plan_supplies
    from sahay.reading import read_operation
    from sahay.results import write_results, write_schedule

    __version__: str

__all__ = [
    "InputError",
    "Operation",
    "Plan",
    "Schedule",
    "__version__",
    "plan_supplies",
    "read_operation",
    "schedule_people",
    "write_results",
    "write_schedule",
]

# Imported on first use, so that `sahay --help` never waits for the solver or the map.
_HOMES = {
    "InputError": "planner.errors",
    "Operation": "planner.model",
    "Plan": "planner.plan",
    "plan_supplies": "planner.supplies",
    "read_operation": "sahay.reading",
    "Schedule": "planner.people.schedule",
    "schedule_people": "planner.people.solve",
    "write_schedule": "sahay.results",
    "write_results": "sahay.results",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("sahay")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'sahay' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)

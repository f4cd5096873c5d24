"""A plan, field for field as in plan.json. Times are minutes from the start."""

from typing import Literal

from msgspec import Struct

PLAN_FORMAT = 1

Route = tuple[tuple[float, float], ...]
"""Points as in GeoJSON: longitude, then latitude."""
Method = Literal["rolling", "cycle", "sequential"]
Status = Literal["served", "partial", "unserved"]
Reason = Literal["no_stock", "unreachable"]


class Dispatch(Struct, frozen=True, gc=False):
    """Units sent to the need that `place`, `resource` and `task` name."""

    warehouse: str
    place: str
    resource: str
    quantity: int
    depart: float
    arrive: float
    finish: float
    back: float | None
    """None for consumables."""
    km: float
    task: str = ""
    route: Route = ()
    """The way out by road. Empty where the trip is a straight line."""


class PlaceStatus(Struct, frozen=True, gc=False):
    """How the allocation leaves a place."""

    id: str
    status: Status


class Unmet(Struct, frozen=True, gc=False):
    """What the whole schedule leaves open."""

    place: str
    resource: str
    quantity: int
    reason: Reason
    task: str = ""


class Criteria(Struct, frozen=True, gc=False):
    priority: float
    children: float
    elderly: float
    adults: float
    unmet: float
    waited: float
    task: float
    travel: float


class Rank(Struct, frozen=True, gc=False):
    """A waiting need's TOPSIS standing in the first cycle, among its resource's needs."""

    resource: str
    place: str
    rank: int
    closeness: float
    criteria: Criteria
    task: str = ""


class Metrics(Struct, frozen=True):
    demand_satisfaction: float
    utilisation: float
    completion_minutes: float
    mean_wait_minutes: float


class Plan(Struct, frozen=True, kw_only=True):
    format: int = PLAN_FORMAT
    method: Method
    dispatches: tuple[Dispatch, ...]
    """In order of departure. Those that depart at 0 are the allocation."""
    places: tuple[PlaceStatus, ...]
    unmet: tuple[Unmet, ...]
    ranking: tuple[Rank, ...]
    metrics: Metrics
    notes: tuple[str, ...] = ()

"""The roads as lines for a map with no tiles."""

from msgspec import Struct

from planner.model import Operation
from planner.plan import Route

MAX_POINTS = 60_000


class RoadLine(Struct, frozen=True):
    rank: int
    """0 for a major road, 1 for a middling one, 2 for a minor one."""
    bridge: bool
    line: Route


class RoadDrawing(Struct, frozen=True):
    roads: list[RoadLine] = []
    closed: list[Route] = []
    slowed: list[Route] = []
    water: list[Route] = []
    attribution: str = ""


def road_drawing(operation: Operation, max_points: int = MAX_POINTS) -> RoadDrawing:
    """`max_points` limits roads and water together. What closures affect is always drawn whole."""
    if operation.roads is None:
        return RoadDrawing()
    from planner.travel.sketch import sketch

    return sketch(operation, max_points)

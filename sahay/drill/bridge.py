"""Which road the drill closes."""

from collections.abc import Sequence
from itertools import pairwise

import shapely

from planner.model import Closure, Operation
from planner.plan import Dispatch, Route
from planner.travel import road_drawing

ON_ROUTE_DEGREES = 1e-4  # About 10 m: routes are simplified.


def busiest_bridge(operation: Operation, dispatches: Sequence[Dispatch]) -> Closure | None:
    """The bridge that most routes cross, or else the busiest of the routes' own middles."""
    routes = [dispatch.route for dispatch in dispatches if len(dispatch.route) > 1]
    if not routes:
        return None
    bridges = [road.line for road in road_drawing(operation).roads if road.bridge]
    lines = [shapely.LineString(route) for route in routes]

    def traffic(point: shapely.Point) -> int:
        return int(shapely.dwithin(lines, point, ON_ROUTE_DEGREES).sum())

    crossed = [point for point in map(_middle, bridges) if traffic(point)]
    point = max(crossed or map(_middle, routes), key=traffic)
    geometry = {"type": "Point", "coordinates": [point.x, point.y]}
    return Closure(geometry=geometry, source="drill", reason="Bridge under water (made up)")


def _middle(line: Route) -> shapely.Point:
    """Of the longest stretch, so that the point is clear of any junction."""
    stretches = (shapely.LineString(ends) for ends in pairwise(line))
    return max(stretches, key=lambda stretch: stretch.length).centroid

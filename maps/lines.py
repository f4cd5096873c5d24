"""Lines packed small: whole steps of about a metre, each counted from the point before."""

from collections.abc import Iterable, Sequence

from planner.plan import Route

STEPS_PER_DEGREE = 100_000
MAX_ROUTE_POINTS = 800_000

Line = Sequence[Sequence[float]]


def pack_line(line: Iterable[Sequence[float]]) -> list[int]:
    """East and north in turn. The first step is from 0, 0."""
    steps: list[int] = []
    last_x = last_y = 0
    for point in line:
        x, y = round(point[0] * STEPS_PER_DEGREE), round(point[1] * STEPS_PER_DEGREE)
        steps += (x - last_x, y - last_y)
        last_x, last_y = x, y
    return steps


class RouteBook:
    """Routes from one warehouse begin alike, so each stores only what no earlier one has.

    A row is an earlier row's number (or None), how many of its points are shared, and the rest.
    """

    def __init__(self) -> None:
        self.rows: list[tuple[int | None, int, list[int]]] = []
        self.overflowed = False
        self._routes: list[Route] = []
        self._passed: dict[tuple[tuple[float, float], int, tuple[float, float]], int] = {}
        self._points = 0

    def add(self, route: Route) -> int | None:
        """The route's row number, or None if it is empty or there is no more room."""
        if not route:
            return None
        earlier, shared = self._shared_beginning(route)
        if earlier is not None and shared == len(route) == len(self._routes[earlier]):
            return earlier
        if self._points + len(route) - shared > MAX_ROUTE_POINTS:
            self.overflowed = True
            return None
        number = len(self.rows)
        for index in range(min(shared, len(route) - 1), len(route)):
            self._passed[route[0], index, route[index]] = number
        self._points += len(route) - shared
        self._routes.append(route)
        self.rows.append((earlier, shared, pack_line(route[shared:])))
        return number

    def _shared_beginning(self, route: Route) -> tuple[int | None, int]:
        for count in range(len(route), 0, -1):
            earlier = self._passed.get((route[0], count - 1, route[count - 1]))
            if earlier is not None and self._routes[earlier][:count] == route[:count]:
                return earlier, count
        return None, 0

"""The travel matrix: an estimate for every pair, overridden by what `links` knows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planner.geo import distance_km
from planner.model import Operation

LONGEST_TRIP_MINUTES = 1e7
"""The model's longest duration. An absurdly low speed must not overflow a schedule."""


@dataclass(frozen=True)
class Travel:
    """One-way trips, warehouses x places in table order. Both are `inf` where there is no way."""

    minutes: NDArray[np.float64]
    km: NDArray[np.float64]

    @property
    def longest_minutes(self) -> float:
        """The longest trip that can be made."""
        return float(self.minutes.max(initial=0.0, where=np.isfinite(self.minutes)))


def travel_matrix(operation: Operation) -> Travel:
    travel = _straight_lines(operation)
    _apply_links(travel, operation)
    no_way = travel.minutes > LONGEST_TRIP_MINUTES
    travel.minutes[no_way] = travel.km[no_way] = np.inf
    return travel


def _straight_lines(operation: Operation) -> Travel:
    settings = operation.settings.travel
    starts = np.array([(w.lat, w.lon) for w in operation.warehouses]).reshape(-1, 2)
    ends = np.array([(p.lat, p.lon) for p in operation.places]).reshape(-1, 2)
    direct = distance_km(starts[:, :1], starts[:, 1:], ends[:, 0], ends[:, 1])
    km = np.asarray(direct) * settings.detour
    return Travel(minutes=km / settings.speed_kmh * 60, km=km)


def _apply_links(travel: Travel, operation: Operation) -> None:
    row_of = {warehouse.id: row for row, warehouse in enumerate(operation.warehouses)}
    column_of = {place.id: column for column, place in enumerate(operation.places)}
    # An open link with no minutes leaves the estimate as it is.
    links = [link for link in operation.links if not link.reachable or link.minutes is not None]
    rows = [row_of[link.warehouse] for link in links]
    columns = [column_of[link.place] for link in links]
    travel.minutes[rows, columns] = [link.minutes if link.reachable else np.inf for link in links]

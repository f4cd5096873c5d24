"""The simulated world: drivers and storekeepers who act on each plan."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from planner.model import Operation, Tag, Vehicle
from planner.plan import Dispatch
from sahay.drill.sensors import Sensor

MAX_DOORS = 12
MAX_VEHICLES = 28
PARKED_FIX_MINUTES = 30
RESTOCK_MINUTES = 270


@dataclass
class Driver:
    vehicle: Vehicle
    gps: Sensor
    waypoints: list[tuple[float, float, float]]
    """Minute, latitude and longitude. Before the first and after the last, it is parked."""
    last_fix: float = -PARKED_FIX_MINUTES

    def is_home(self, minute: float) -> bool:
        return self.waypoints[-1][0] <= minute

    def report(self, minute: float) -> None:
        if self.is_home(self.last_fix) and minute - self.last_fix < PARKED_FIX_MINUTES:
            return
        minutes, lats, lons = zip(*self.waypoints, strict=True)
        lat, lon = (float(np.interp(minute, minutes, axis)) for axis in (lats, lons))
        self.gps.fix(lat, lon, 0 if self.is_home(minute) else 25)
        self.last_fix = minute


class Field:
    def __init__(
        self,
        operation: Operation,
        door_at: Callable[[str], Sensor],
        gps_on: Callable[[str], Sensor],
    ) -> None:
        self._places = {place.id: (place.lat, place.lon) for place in operation.places}
        self._warehouses = {w.id: (w.lat, w.lon) for w in operation.warehouses}
        stocked = list(dict.fromkeys(tag.warehouse for tag in operation.tags if tag.warehouse))
        self._doors = {warehouse: door_at(warehouse) for warehouse in stocked[:MAX_DOORS]}
        self._shelved = [tag for tag in operation.tags if tag.warehouse in self._doors]
        self._due_back: dict[Tag, float] = {}
        self._drivers = [
            Driver(vehicle, gps_on(vehicle.id), [(0, *self._warehouses[vehicle.warehouse])])
            for vehicle in operation.vehicles[:MAX_VEHICLES]
        ]

    def carry_out(self, dispatches: Iterable[Dispatch], minute: float) -> None:
        """Sends what has wheels or a tag. The rest has no sensor, so nobody would see it go."""
        for dispatch in dispatches:
            if dispatch.depart == 0 and dispatch.back is not None:
                self._drive(dispatch, minute, dispatch.resource, dispatch.quantity)
            elif dispatch.depart == 0 and self._take_pallet(dispatch, minute):
                self._drive(dispatch, minute, None, 1)

    def report(self, minute: float) -> None:
        for driver in self._drivers:
            driver.report(minute)
        for tag in [tag for tag, due in self._due_back.items() if due <= minute]:
            self._doors[tag.warehouse or ""].read_tag(tag.tag, "in")
            self._shelved.append(tag)
            del self._due_back[tag]

    def _take_pallet(self, dispatch: Dispatch, minute: float) -> bool:
        for tag in self._shelved:
            wanted = (tag.warehouse, tag.resource) == (dispatch.warehouse, dispatch.resource)
            if wanted and tag.quantity <= dispatch.quantity:
                self._doors[dispatch.warehouse].read_tag(tag.tag, "out")
                self._shelved.remove(tag)
                self._due_back[tag] = minute + RESTOCK_MINUTES
                return True
        return False

    def _drive(self, dispatch: Dispatch, minute: float, resource: str | None, count: int) -> None:
        home, place = self._warehouses[dispatch.warehouse], self._places[dispatch.place]
        free = [
            driver
            for driver in self._drivers
            if driver.is_home(minute)
            and (driver.vehicle.warehouse, driver.vehicle.resource)
            == (dispatch.warehouse, resource)
        ]
        way = [home, *((lat, lon) for lon, lat in dispatch.route), place]
        for driver in free[:count]:
            driver.waypoints = [
                *_timed(way, minute, dispatch.arrive),
                *_timed(way[::-1], minute + dispatch.finish, dispatch.arrive),
            ]


def _timed(
    way: list[tuple[float, float]], start: float, minutes: float
) -> list[tuple[float, float, float]]:
    """The points of a way, each with the minute at which a steady driver passes it."""
    along = np.cumsum([0, *np.hypot(*np.diff(way, axis=0).T)])
    shares = along / (along[-1] or 1)
    return [(start + minutes * share, *point) for share, point in zip(shares, way, strict=True)]

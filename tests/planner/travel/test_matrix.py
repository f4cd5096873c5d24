import math

import numpy as np
import pytest

from planner.geo import distance_km
from planner.model import Link, Operation, Place, Warehouse
from planner.settings import Settings, TravelSettings
from planner.travel import travel_matrix

DEGREE_KM = 111.195


def one_degree_apart(**fields):
    operation = Operation(warehouses=(Warehouse("w", 0, 0),), places=(Place("p", 1, 0),), **fields)
    travel = travel_matrix(operation)
    return travel.minutes.item(), travel.km.item()


@pytest.mark.parametrize(
    ("points", "degrees"),
    [
        ((21, 72, 21, 72), 0),
        ((0, 179.5, 0, -179.5), 1),
        ((8, 0, -8, 180), 180),
        ((60, 0, 60, 180), 60),
    ],
)
def test_distances_follow_the_great_circle(points, degrees):
    km = distance_km(*points)
    assert type(km) is float
    assert km == pytest.approx(degrees * DEGREE_KM, rel=1e-5)


def test_distances_broadcast():
    km = distance_km(np.array([[0], [1]]), 0, np.array([0, 1, 2]), 0)
    assert km / DEGREE_KM == pytest.approx(np.array([[0, 1, 2], [1, 0, 1]]), rel=1e-5)


@pytest.mark.parametrize(
    ("links", "minutes", "km"),
    [
        ((), 346.93, 144.55),
        ((Link("w", "p"),), 346.93, 144.55),
        ((Link("w", "p", minutes=0),), 0, 144.55),
        ((Link("w", "p", reachable=False, minutes=5),), math.inf, math.inf),
    ],
)
def test_a_link_overrides_the_straight_line(links, minutes, km):
    assert one_degree_apart(links=links) == pytest.approx((minutes, km), abs=0.01)


def test_detour_and_speed_are_settings():
    settings = Settings(travel=TravelSettings(detour=2, speed_kmh=120))
    assert one_degree_apart(settings=settings) == pytest.approx((DEGREE_KM, 222.39), abs=0.01)


def test_no_warehouses_give_an_empty_matrix():
    assert travel_matrix(Operation(places=(Place("p", 1, 0),))).minutes.shape == (0, 1)

"""Each resource travels its own way, from the road file to the written results."""

import json

import msgspec
import pytest

from planner.model import Need, Operation, Place, Resource, Stock, Warehouse
from planner.plan import Plan
from planner.supplies.solve import METHODS
from planner.travel import travel_matrix
from sahay.results import write_results
from tests.support.operations import valid_plan

BEND = (72.80, 21.22)


@pytest.fixture
def operation(tmp_path):
    line = {"type": "LineString", "coordinates": [(72.80, 21.20), BEND, (72.82, 21.22)]}
    road = {"type": "Feature", "properties": {"highway": "primary"}, "geometry": line}
    path = tmp_path / "roads.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [road]}))
    return Operation(
        resources=(Resource("van", "reusable"), Resource("boat", "reusable", roads=False)),
        warehouses=(Warehouse("w", 21.20, 72.80),),
        stock=(Stock("w", "van", 1), Stock("w", "boat", 1)),
        places=(Place("off the map", 23, 75), Place("camp", 21.22, 72.82)),
        needs=(Need("camp", "van", 1), Need("camp", "boat", 1)),
        roads=str(path),
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_van_follows_the_road_and_a_boat_goes_straight(operation, method):
    plan = valid_plan(operation, method)
    van, boat = plan.dispatches
    assert BEND in van.route
    assert boat.route == ()
    assert van.km > 1.3 * boat.km
    assert plan.notes == travel_matrix(operation).notes != ()


def test_a_route_takes_one_line_of_the_json_and_none_of_the_csv(operation, tmp_path):
    plan = valid_plan(operation)
    as_json, as_csv, _ = write_results(operation, plan, tmp_path / "out")
    assert msgspec.json.decode(as_json.read_bytes(), type=Plan) == plan
    first = next(line for line in as_json.read_text().splitlines() if '"route"' in line)
    assert list(BEND) in json.loads(first.rstrip(","))["route"]
    assert as_csv.read_text().splitlines()[0].endswith(",km,task")

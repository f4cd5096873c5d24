import json
from collections import Counter

import pytest
from msgspec.structs import replace
from shapely import LineString
from shapely.geometry import mapping, shape

from planner.model import Closure
from sahay import plan_supplies, read_operation
from sahay.sample import SAMPLE

ROADS = json.loads((SAMPLE / "roads.geojson").read_text(encoding="utf-8"))
LINES = [(feature["properties"], shape(feature["geometry"])) for feature in ROADS["features"]]
RIVER = next(line for tags, line in LINES if "waterway" in tags)
BRIDGES = {tags["name"]: line for tags, line in LINES if "bridge" in tags}


@pytest.fixture(scope="module")
def operation():
    return read_operation(SAMPLE)


def closing(operation, names):
    middles = (BRIDGES[name].centroid for name in names)
    return replace(operation, closures=tuple(Closure(geometry=mapping(at)) for at in middles))


def by_road(plan):
    return [dispatch for dispatch in plan.dispatches if dispatch.resource != "boat"]


def bridges_taken(dispatch):
    route = LineString(dispatch.route)
    return {name for name, line in BRIDGES.items() if route.distance(line.centroid) < 2e-4}


def test_the_roads_say_that_they_are_made_up(operation):
    assert "schematic, made-up" in ROADS["attribution"].lower()
    assert "schematic" in operation.settings.note


def test_only_the_bridges_cross_the_river():
    crossing = [tags for tags, line in LINES if "highway" in tags and line.intersects(RIVER)]
    assert [tags.get("name") for tags in crossing] == list(BRIDGES)


def test_boats_go_straight_and_all_else_by_road(operation):
    plan = plan_supplies(operation)
    assert {d.resource for d in plan.dispatches if not d.route} == {"boat"}
    assert not any(d.route for d in plan.dispatches if d.resource == "boat")
    assert "unreachable" not in {unmet.reason for unmet in plan.unmet}


def test_closing_the_busiest_bridge_reroutes_dispatches(operation):
    before = by_road(plan_supplies(operation))
    [(busiest, trips)] = Counter(name for d in before for name in bridges_taken(d)).most_common(1)
    after = by_road(plan_supplies(closing(operation, [busiest])))
    km = {(d.warehouse, d.place): d.km for d in before if busiest in bridges_taken(d)}
    detours = [d.km - km[d.warehouse, d.place] for d in after if (d.warehouse, d.place) in km]
    assert trips >= 3
    assert not any(busiest in bridges_taken(d) for d in after)
    assert max(detours) > 1


def test_with_every_bridge_closed_only_boats_cross(operation):
    plan = plan_supplies(closing(operation, BRIDGES))
    assert by_road(plan)
    assert not any(LineString(d.route).intersects(RIVER) for d in by_road(plan))

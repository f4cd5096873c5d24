from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import shape

from planner.errors import InputError
from planner.files.closures import parse_closures, read_closures
from planner.model import Closure
from tests.support.roads import collection, feature, point


def test_properties_are_read():
    told = point(0, 0, Source="Drone", reason=7, expires="2026-08-07T18:00", slow="2.5", depth={})
    (closure,) = parse_closures(told | {"id": 3}, "f", ZoneInfo("Asia/Kolkata"))
    assert (closure.id, closure.source, closure.reason, closure.slow) == ("3", "Drone", "7", 2.5)
    assert closure.expires == datetime(2026, 8, 7, 12, 30, tzinfo=UTC)


def test_text_is_made_safe_for_terminals_and_databases():
    (closure,) = parse_closures(point(0, 0, reason="a\x1b\0b\ud800" + "c" * 900), "f")
    assert closure.reason.startswith("a b c")
    assert len(closure.reason) <= 500


def test_an_empty_file_does_not_pass_for_open_roads(tmp_path):
    (tmp_path / "closures.geojson").touch()
    with pytest.raises(InputError, match="empty"):
        read_closures(tmp_path / "closures.geojson")


def test_heights_and_null_geometries_are_dropped():
    members = [{"type": "MultiPoint", "coordinates": [[1, 2, 3]]}]
    nested = {"type": "GeometryCollection", "geometries": members}
    null = {"type": "Feature", "geometry": None, "properties": None}
    (closure,) = parse_closures(collection([null, nested]), "f")
    assert closure.geometry == {"type": "Point", "coordinates": [1, 2]}


@pytest.mark.parametrize(
    ("rings", "area"),
    [
        ([[[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]], 2),
        ([[[0, 0], [2, 0], [2, 2]]], 2),
        ([[[0, 0], [2, 0], [2, 2], [0, 2]], [[1, 0], [3, 0], [3, 2], [1, 2]]], 6),
    ],
    ids=["bow tie", "unclosed", "overlapping"],
)
def test_invalid_polygons_are_repaired(rings, area):
    (closure,) = parse_closures(feature("MultiPolygon", [[ring] for ring in rings]), "f")
    assert shape(closure.geometry).is_valid
    assert shape(closure.geometry).area == area


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (feature("Point", [float("nan"), 0]), "longitude nan"),
        (feature("Point", [0, 91]), "latitude 91"),
        (feature("Point", [10**400, 0]), "longitude"),
        (feature("Point", ["1", "2"]), "two numbers"),
        (feature("Polygon", [[0, 0], [1, 1], [1, 0]]), "nested"),
        (feature("LineString", [[0, 0]]), "two positions"),
        (feature("Circle", [0, 0]), "circle"),
        (point(0, 0, slow=0.5), "slow"),
        (point(0, 0, slow=True), "slow"),
        (point(0, 0, expires="tomorrow"), "tomorrow"),
        (None, "no type"),
    ],
)
def test_nonsense_names_its_feature_and_cause(bad, cause):
    with pytest.raises(InputError, match=f"^floods: feature 2: .*{cause}"):
        parse_closures(collection([point(0, 0), bad]), "floods")


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    st.lists,
    max_leaves=6,
)
POSITION = st.lists(st.integers(0, 2), min_size=2, max_size=3)
RINGS = st.lists(st.lists(POSITION, min_size=2, max_size=6), max_size=3)


@given(
    st.sampled_from(["Point", "MultiLineString", "Polygon", "MultiPolygon"]),
    ANYTHING | RINGS | st.lists(RINGS, max_size=3),
    st.dictionaries(st.sampled_from(["reason", "expires", "slow"]), ANYTHING, max_size=1),
)
def test_anything_gives_valid_closures_or_an_input_error(kind, coordinates, properties):
    try:
        closures = parse_closures(feature(kind, coordinates, **properties), "f")
    except InputError:
        return
    assert msgspec.json.decode(msgspec.json.encode(closures), type=tuple[Closure, ...]) == closures
    assert all(shape(closure.geometry).is_valid for closure in closures)

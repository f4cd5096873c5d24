"""Small made-up road maps, drawn in metres east and north of one spot on the equator."""

import json

from planner.files.closures import parse_closures
from planner.model import Operation, Place, Warehouse

METRES_PER_DEGREE = 111_195.08


def at(x, y):
    return [30 + x / METRES_PER_DEGREE, y / METRES_PER_DEGREE]


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def point(x, y, **properties):
    return feature("Point", at(x, y), **properties)


def line(*points, **properties):
    return feature("LineString", [at(*xy) for xy in points], **properties)


def box(west, south, east, north, **properties):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return feature("Polygon", [[at(*xy) for xy in corners]], **properties)


def collection(features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


def on_roads(folder, roads, start, *ends, closures=(), **fields):
    """An operation with the warehouse `w` at `start`, and places `p0`, `p1`... at `ends`."""
    path = folder / f"roads-{len(list(folder.iterdir()))}.geojson"
    path.write_text(json.dumps(collection(roads, attribution="Made up")))
    return Operation(
        warehouses=(Warehouse("w", *at(*start)[::-1]),),
        places=tuple(Place(f"p{n}", *at(*end)[::-1]) for n, end in enumerate(ends)),
        roads=str(path),
        closures=parse_closures(collection(closures), "closures"),
        **fields,
    )

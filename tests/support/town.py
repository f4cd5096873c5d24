"""The small operation on roads: a near bridge and a far one join its two banks."""

import json

from msgspec.structs import replace

from tests.support.gateway import CAMP, EAST, OPERATION, WEST

NEAR_BRIDGE = {"type": "Point", "coordinates": [72.8, 21.225]}
FAR_BRIDGE = {"type": "Point", "coordinates": [72.9, 21.225]}


def road(*points, **tags):
    geometry = {"type": "LineString", "coordinates": [[lon, lat] for lat, lon in points]}
    return {"type": "Feature", "geometry": geometry, "properties": {"highway": "primary", **tags}}


def town(folder, operation=OPERATION):
    roads = [road(WEST, EAST), road((21.25, 72.8), CAMP, (21.25, 72.9))]
    for lon in (72.8, 72.9):
        roads += [
            road((21.2, lon), (21.22, lon)),
            road((21.22, lon), (21.23, lon), bridge="yes"),
            road((21.23, lon), (21.25, lon)),
        ]
    path = folder / "roads.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": roads}))
    return replace(operation, roads=str(path))

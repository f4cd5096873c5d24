// The operation's roads, and what closes them.
import { api } from "../../shared/api.js";
import { Cell, Source, watch } from "../live.js";
import { map, painted } from "./leaflet.js";

const ROAD_REACH_PIXELS = 8;

export const roads = new Cell({ ...unpackRoads({ ways: [], water: [] }), attribution: "" });
export const drawnClosures = new Cell(unpackClosures({ items: [], closed: [], slowed: [] }));

const roadPicture = painted("roads", (pen, view) => paintRoads(pen, view, roads.value));
const closurePicture = painted("closures", (pen, view) => paintClosures(pen, view, drawnClosures.value));

// The roads are fetched again only when their file has changed.
const ground = new Source(["closures", "tables"], async () => {
  const closed = ground.value && (await api.get("roads/closed"));
  return closed && closed.version === ground.value.version ? closed : api.get("roads");
});

watch([ground], (fresh) => {
  drawnClosures.set(unpackClosures(fresh.closures));
  closurePicture.redrawSoon();
});
ground.watchers.add(() => {
  const drawing = ground.value.roads;
  if (!drawing) return;
  roads.set({ ...unpackRoads(drawing), attribution: drawing.attribution });
  roadPicture.redrawSoon();
});

// The nearest point on a drawn road as a LatLng, or null if there is none within so many pixels.
export function nearestRoad(latlng, pixels = ROAD_REACH_PIXELS) {
  const from = map.project(L.latLng(latlng).wrap(), 0);
  let [nearest, reach] = [null, pixels / 2 ** map.getZoom()];
  for (const { points, left, right, top, bottom } of [...roads.value.ranks, ...roads.value.bridges].flat()) {
    if (from.x < left - reach || from.x > right + reach || from.y < top - reach || from.y > bottom + reach) continue;
    for (let i = 2; i < points.length; i += 2) {
      const on = L.LineUtil.closestPointOnSegment(from, L.point(points[i - 2], points[i - 1]), L.point(points[i], points[i + 1]));
      if (on.distanceTo(from) <= reach) [nearest, reach] = [on, on.distanceTo(from)];
    }
  }
  return nearest && map.unproject(nearest, 0);
}

// The ways that proposed and open dispatches take.
import { chosen, openDispatches, proposed } from "../data.js";
import { Cell, watch } from "../live.js";
import { painted } from "./leaflet.js";
import { keyOf, sites } from "./sites.js";

// As `paintRoutes` takes them.
export const journeys = new Cell({ trips: [], routes: [] });
const picture = painted("routes", (pen, view) => paintRoutes(pen, view, journeys.value, keyOf(chosen.value)));

function packLine(line) {
  const steps = [];
  let [lastX, lastY] = [0, 0];
  for (const [lon, lat] of line) {
    const [x, y] = [Math.round(lon * STEPS_PER_DEGREE), Math.round(lat * STEPS_PER_DEGREE)];
    steps.push(x - lastX, y - lastY);
    [lastX, lastY] = [x, y];
  }
  return steps;
}

function stageOf({ status, leaves }, planned) {
  if (status !== "proposed") return "open";
  return Date.parse(leaves) > planned ? "later" : "now";
}

// Dispatches between the same two sites share a line, unless one was confirmed on another route.
function journeysOf(allSites, dispatches, planned) {
  const byKey = new Map(allSites.map((site) => [site.key, site]));
  const [trips, routes] = [new Map(), []];
  for (const dispatch of dispatches) {
    const [warehouse, place] = [byKey.get(`warehouse:${dispatch.warehouse}`), byKey.get(`place:${dispatch.place}`)];
    if (!warehouse || !place) continue;
    const stage = stageOf(dispatch, planned);
    const key = JSON.stringify([warehouse.id, place.id, stage, dispatch.km]);
    if (!trips.has(key)) {
      const route = dispatch.route?.length ? routes.push([null, 0, packLine(dispatch.route)]) - 1 : null;
      trips.set(key, { warehouse, place, stage, route, keys: [] });
    }
    trips.get(key).keys.push(`dispatch:${dispatch.id}`, ...dispatch.vehicles.map((id) => `vehicle:${id}`));
  }
  return { trips: [...trips.values()], routes };
}

watch([sites, proposed, openDispatches], (allSites, { plan, proposals }, open) =>
  journeys.set(journeysOf(allSites, [...proposals, ...open], Date.parse(plan?.time))),
);
watch([journeys, chosen], () => picture.redrawSoon());

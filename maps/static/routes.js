"use strict";
// The ways that dispatches take: along their roads, or straight where they have none.

const CROWDED_LINES = 1500; // Beyond this many, lines are drawn only for a highlighted site.
const BUSY_LINES = 150;

// See RouteBook in maps/lines.py.
function routePoints(routes, number) {
  const pieces = [];
  for (let wanted = Infinity; number !== null; ) {
    const [earlier, shared, steps] = routes[number];
    if (wanted > shared) pieces.push(unpackPoints(steps.slice(0, 2 * (wanted - shared))));
    [number, wanted] = [earlier, Math.min(wanted, shared)];
  }
  return pieces.reverse().flat();
}

// Unpacked when first drawn: most of a large plan never is.
function tripLine(trip, routes) {
  const [from, to] = [trip.warehouse.world, trip.place.world];
  if (!trip.line) {
    const road = routePoints(routes, trip.route);
    const joined = road.map((value, i) => (i % 2 ? value : value + 256 * Math.round((from.x - value) / 256)));
    trip.line = boxedLine([from.x, from.y, ...joined, to.x, to.y]);
  }
  return trip.line;
}

function tripStyle({ now, route }, hasRoads) {
  if (hasRoads && route === null) return now ? "straightNow" : "straightLater";
  return now ? "now" : "later";
}

function paintRoutes(pen, view, { trips, routes }, highlighted) {
  const stroke = (some, alpha, weight) => {
    pen.globalAlpha = alpha;
    for (const name of ["straightLater", "straightNow", "later", "now"]) {
      const lines = some.filter((trip) => tripStyle(trip, routes.length > 0) === name).map((trip) => tripLine(trip, routes));
      strokeLines(pen, view, lines, LINES[name].strokes, weight);
    }
  };
  const own = trips.filter(({ warehouse, place }) => warehouse.key === highlighted || place.key === highlighted);
  const near = trips.length > CROWDED_LINES ? trips.filter(({ place }) => view.holds(view.locate(place))) : trips;
  const busy = near.length > BUSY_LINES;
  const weight = busy || !routes.length || view.size.x < 700 ? 0.7 : 1;
  if (near.length <= CROWDED_LINES) stroke(near, own.length ? 0.16 : busy ? (routes.length ? 0.7 : 0.25) : 1, weight);
  if (own.length > BUSY_LINES) stroke(own.slice(0, CROWDED_LINES), 0.4, 0.7);
  else stroke(own, 1, 1.4);
}

function routeKeys({ trips, routes }) {
  const straight = routes.length > 0 && trips.some(({ route }) => route === null);
  return ["now", "later", ...(straight ? ["straightNow"] : [])];
}

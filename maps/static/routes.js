"use strict";
// The ways that dispatches take: along their roads, or straight where they have none.

const CROWDED_LINES = 1500; // Beyond this many, lines are drawn only for a highlighted site.
const BUSY_LINES = 150;
const WORLD_PIXELS = 256;
const SAME_POINT_PIXELS = (2 * WORLD_PIXELS) / 360 / STEPS_PER_DEGREE;

// From the bottom up: the style, the part of a trip that it draws, and the stage of such trips.
const UNROUTED_PARTS = [["later", "straight", "later"], ["now", "straight", "now"], ["open", "straight", "open"]];
const ROUTED_PARTS = [
  ["straightLater", "straight", "later"],
  ["straightNow", "straight", "now"],
  ["straightNow", "straight", "open"],
  ["later", "road", "later"],
  ["now", "road", "now"],
  ["open", "road", "open"],
];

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

// Unpacked when first drawn: most of a large plan never is. Between a site and its road there is
// only a straight line, and that is drawn as one.
function tripLines(trip, routes) {
  const [from, to] = [trip.warehouse.world, trip.place.world];
  const joined = (value, i) => (i % 2 ? value : value + WORLD_PIXELS * Math.round((from.x - value) / WORLD_PIXELS));
  const road = routePoints(routes, trip.route).map(joined);
  const isAt = (site, [x, y]) => Math.hypot(site.x - x, site.y - y) < SAME_POINT_PIXELS;
  if (isAt(from, road)) road.splice(0, 2);
  if (isAt(to, road.slice(-2))) road.splice(-2);
  if (!road.length) return { road: [], straight: [boxedLine([from.x, from.y, to.x, to.y])] };
  const legs = [[from.x, from.y, ...road.slice(0, 2)], [...road.slice(-2), to.x, to.y]];
  return { road: [boxedLine(road)], straight: legs.map(boxedLine) };
}

// A trip is highlighted by its warehouse, its place, or any of its own `keys`.
function paintRoutes(pen, view, { trips, routes }, highlighted) {
  const stroke = (some, alpha, weight) => {
    pen.globalAlpha = alpha;
    for (const [name, part, stage] of routes.length ? ROUTED_PARTS : UNROUTED_PARTS) {
      const lines = some.filter((trip) => trip.stage === stage).flatMap((trip) => (trip.lines ??= tripLines(trip, routes))[part]);
      strokeLines(pen, view, lines, LINES[name].strokes, weight);
    }
  };
  const own = trips.filter(({ warehouse, place, keys }) => warehouse.key === highlighted || place.key === highlighted || keys?.includes(highlighted));
  const near = trips.length > CROWDED_LINES ? trips.filter(({ place }) => view.holds(view.locate(place))) : trips;
  const busy = near.length > BUSY_LINES;
  const weight = busy || !routes.length || view.size.x < 700 ? 0.7 : 1;
  if (near.length <= CROWDED_LINES) stroke(near, own.length ? 0.16 : busy ? (routes.length ? 0.7 : 0.25) : 1, weight);
  if (own.length > BUSY_LINES) stroke(own.slice(0, CROWDED_LINES), 0.4, 0.7);
  else stroke(own, 1, 1.4);
}

function routeKeys({ routes }) {
  return ["now", "later", ...(routes.length ? ["straightNow"] : [])];
}

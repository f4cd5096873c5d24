"use strict";
// Closures as they were reported, and the stretches of road that they close or slow.

const CLOSURE_REACH_PIXELS = 9;
const CROWDED_STRETCHES = 150;
const AREAS = {
  closedArea: { label: "Closed area", colour: "#b4232355", fill: "#d12f2f12", hatch: "M-1 9L9 -1" },
  slowedArea: { label: "Slowed area", colour: "#a8660088", fill: "#e6950018", hatch: "M3 4H5" },
};

function unpackClosures({ items, closed, slowed }) {
  const closures = items.map((item, index) => ({
    ...item,
    kind: "closure",
    key: `closure:${item.id || index}`,
    symbol: item.slow ? "slowedPoint" : "closedPoint",
    shapes: item.shapes.map(([kind, lines]) => ({ kind, lines: lines.map(unpackLine) })),
  }));
  const shapes = closures.flatMap((closure) => closure.shapes.map((shape) => ({ ...shape, closure })));
  const [points, lines, areas] = ["point", "line", "area"].map((kind) => shapes.filter((shape) => shape.kind === kind));
  return { closures, points, lines, areas, closed: closed.map(unpackLine), slowed: slowed.map(unpackLine) };
}

function areaName({ closure }) {
  return closure.slow ? "slowedArea" : "closedArea";
}

const hatches = new Map();

function hatch(name) {
  if (hatches.has(name)) return hatches.get(name);
  const tile = Object.assign(element("canvas"), { width: 8, height: 8 });
  const pen = Object.assign(tile.getContext("2d"), { fillStyle: AREAS[name].fill, strokeStyle: AREAS[name].colour });
  pen.fillRect(0, 0, 8, 8);
  pen.stroke(new Path2D(AREAS[name].hatch));
  hatches.set(name, pen.createPattern(tile, "repeat"));
  return hatches.get(name);
}

function drawArea(pen, name, path) {
  pen.fillStyle = hatch(name);
  pen.fill(path, "evenodd");
  setStroke(pen, { colour: AREAS[name].colour, width: 1 });
  pen.stroke(path);
}

function shapePath(view, { lines }) {
  const path = new Path2D();
  for (const line of lines.filter(view.meets)) traceLine(path, view, line);
  return path;
}

function pointOf(view, { lines: [{ left, top }] }) {
  return view.locate({ world: { x: left, y: top } });
}

function closureStart({ shapes }) {
  const [x, y] = shapes[0]?.lines[0]?.points ?? [];
  return x === undefined ? null : L.CRS.EPSG3857.pointToLatLng(L.point(x, y), 0);
}

function paintClosures(pen, view, { lines, areas, closed, slowed }) {
  for (const area of areas) if (area.lines.some(view.meets)) drawArea(pen, areaName(area), shapePath(view, area));
  for (const name of Object.keys(AREAS)) {
    const reported = lines.filter((line) => areaName(line) === name).flatMap((shape) => shape.lines);
    strokeLines(pen, view, reported, [{ colour: AREAS[name].colour, width: reported.length > CROWDED_STRETCHES ? 3 : 9 }]);
  }
  const crowded = [...closed, ...slowed].filter(view.meets).length > CROWDED_STRETCHES;
  const weight = Math.min(1, Math.max(crowded ? 0.25 : 0.65, (crowded ? 4 : 12) / metresPerPixel(view.map)));
  strokeLines(pen, view, slowed, LINES.slowed.strokes, weight);
  strokeLines(pen, view, closed, LINES.closed.strokes, weight);
}

// The smallest kind of shape wins, so that a point in a flood can still be chosen.
function closureAt(pen, view, { points, lines, areas }, { x, y }) {
  setStroke(pen, { colour: "#000", width: 2 * CLOSURE_REACH_PIXELS });
  const near = (at) => Math.hypot(at.x - x, at.y - y) <= CLOSURE_REACH_PIXELS + 4;
  const shape =
    points.find((point) => near(pointOf(view, point))) ??
    lines.find((line) => pen.isPointInStroke(shapePath(view, line), x, y)) ??
    areas.find((area) => pen.isPointInPath(shapePath(view, area), x, y, "evenodd"));
  return shape?.closure;
}

function closureKeys({ points, lines, areas, closed, slowed }) {
  const keys = [...points.map(({ closure }) => closure.symbol), ...[...areas, ...lines].map(areaName)];
  return [...new Set([closed.length && "closed", slowed.length && "slowed", ...keys])].filter(Boolean);
}

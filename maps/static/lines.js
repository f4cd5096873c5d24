"use strict";
// Unpacks the lines of maps/lines.py, and traces them on a canvas.

const STEPS_PER_DEGREE = 100_000;
const LEAST_STEP_PIXELS = 1.5;
const LINES_A_STROKE = 40; // One huge path is far slower to stroke than many small ones.

// Points are x and y in turn, in pixels at zoom 0.
function unpackPoints(steps) {
  const points = [];
  for (let i = 0, east = 0, north = 0; i < steps.length; i += 2) {
    east += steps[i];
    north += steps[i + 1];
    const { x, y } = L.CRS.EPSG3857.latLngToPoint({ lat: north / STEPS_PER_DEGREE, lng: east / STEPS_PER_DEGREE }, 0);
    points.push(x, y);
  }
  return points;
}

function boxedLine(points) {
  const line = { points, left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (let i = 0; i < points.length; i += 2) {
    line.left = Math.min(line.left, points[i]);
    line.right = Math.max(line.right, points[i]);
    line.top = Math.min(line.top, points[i + 1]);
    line.bottom = Math.max(line.bottom, points[i + 1]);
  }
  return line;
}

function unpackLine(steps) {
  return boxedLine(unpackPoints(steps));
}

function traceLine(path, { scale, corner }, { points }) {
  let [lastX, lastY] = [points[0] * scale - corner.x, points[1] * scale - corner.y];
  path.moveTo(lastX, lastY);
  for (let i = 2; i < points.length; i += 2) {
    const x = points[i] * scale - corner.x;
    const y = points[i + 1] * scale - corner.y;
    if (i + 2 < points.length && Math.abs(x - lastX) + Math.abs(y - lastY) < LEAST_STEP_PIXELS) continue;
    path.lineTo((lastX = x), (lastY = y));
  }
}

function setStroke(pen, { colour, width, dash = [], cap = dash.length ? "butt" : "round" }) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: cap, lineJoin: "round" });
  pen.setLineDash(dash);
}

// Each of `strokes` goes over all the lines before the next, so that cased roads join.
function strokeLines(pen, view, lines, strokes, weight = 1) {
  const paths = [];
  lines.filter(view.meets).forEach((line, index) => {
    if (index % LINES_A_STROKE === 0) paths.push(new Path2D());
    traceLine(paths.at(-1), view, line);
  });
  for (const stroke of strokes) {
    setStroke(pen, { ...stroke, width: stroke.width * weight, dash: stroke.dash?.map((length) => length * Math.max(weight, 0.5)) });
    for (const path of paths) pen.stroke(path);
  }
}

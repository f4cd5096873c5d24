"use strict";
// Lines of latitude and longitude: a base that needs no tiles.

const GRATICULE_STEPS = [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30];
const GRATICULE_PIXELS = 120;

function multiplesBetween(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function formatDegrees(degrees, positive, negative) {
  return `${Number(Math.abs(degrees).toFixed(4))}°${degrees < 0 ? negative : positive}`;
}

function drawGraticule(pen, { map, size }) {
  const bounds = map.getBounds();
  const least = (GRATICULE_PIXELS * 360) / (256 * 2 ** map.getZoom());
  const step = GRATICULE_STEPS.find((degrees) => degrees >= least) ?? 90;
  Object.assign(pen, { strokeStyle: "#e2e6e6", fillStyle: "#87929a", font: "10px system-ui, sans-serif" });
  for (const lon of multiplesBetween(bounds.getWest(), bounds.getEast(), step)) {
    const { x } = map.latLngToContainerPoint([0, lon]);
    pen.strokeRect(x + 0.5, -1, 0, size.y + 2);
    pen.fillText(formatDegrees(L.Util.wrapNum(lon, [-180, 180], true), "E", "W"), x + 5, 13);
  }
  for (const lat of multiplesBetween(bounds.getSouth(), bounds.getNorth(), step)) {
    const { y } = map.latLngToContainerPoint([lat, 0]);
    pen.strokeRect(-1, y + 0.5, size.x + 2, 0);
    if (y > 30) pen.fillText(formatDegrees(lat, "N", "S"), 5, y - 4);
  }
}

"use strict";
// The base: water, roads and bridges, or a graticule where there is no road file.

const RIVER_METRES = 220; // A river comes as a line, so its width is only a sign.
const ROAD_STROKES = [
  [{ colour: "#cbbd98", width: 6.6 }, { colour: "#fdf3d3", width: 4.6 }],
  [{ colour: "#c6c7c0", width: 4.6 }, { colour: "#fff", width: 2.8 }],
  [{ colour: "#d6d8d2", width: 1.1 }],
];
const NEAR_STREET_STROKES = [{ colour: "#dcddd7", width: 2.4 }, { colour: "#fff", width: 1.5 }];
const CROWDED_WAYS = 2500;

function metresPerPixel(map) {
  return (40_075_000 * Math.cos((map.getCenter().lat * Math.PI) / 180)) / (256 * 2 ** map.getZoom());
}

function unpackRoads({ ways, water }) {
  const roads = { ranks: [[], [], []], bridges: [[], [], []], water: water.map(unpackLine), any: ways.length > 0 };
  for (const [rank, bridge, steps] of ways) (bridge ? roads.bridges : roads.ranks)[rank].push(unpackLine(steps));
  return roads;
}

// Roads narrow as the view widens, and where they are dense.
function roadWeight(view, ranks) {
  const weight = Math.min(2.6, Math.max(0.45, (18 / metresPerPixel(view.map)) ** 0.5));
  return ranks.flat().filter(view.meets).length > CROWDED_WAYS ? weight * 0.7 : weight;
}

function paintRoads(pen, view, { ranks, bridges, water, any }) {
  if (!any) return drawGraticule(pen, view);
  const river = Math.min(34, Math.max(3, RIVER_METRES / metresPerPixel(view.map)));
  strokeLines(pen, view, water, [{ colour: "#b9d7e6", width: river + 2 }, { colour: "#cbe3ee", width: river }]);
  const weight = roadWeight(view, ranks);
  strokeLines(pen, view, [...ranks[2], ...bridges[2]], weight > 1.3 ? NEAR_STREET_STROKES : ROAD_STROKES[2], weight);
  for (const layer of [0, 1]) {
    for (const rank of [1, 0]) strokeLines(pen, view, ranks[rank], [ROAD_STROKES[rank][layer]], weight);
  }
  strokeLines(pen, view, bridges[2], LINES.bridge.strokes, weight * 0.4);
  strokeLines(pen, view, [...bridges[1], ...bridges[0]], LINES.bridge.strokes, weight);
}

"use strict";
// Draws an operation on a Leaflet map:  layers = drawSituation(map, data); layers.update(data).

const CROWDED_SITES = 300; // Beyond this many in view, symbols shrink and places lose their names.
const CROWDED_LINES = 1500; // Beyond this many, lines are drawn only for a chosen site.
const CLICK_PIXELS = 18;
const IMPORTANCE = ["warehouse", "unserved", "partial", "served", "unplanned", "vehicle"];

function paintLines(pen, view, lines, chosen) {
  const stroke = (some, alpha) => {
    pen.globalAlpha = alpha;
    for (const name of Object.keys(LINES)) {
      const styled = some.filter(({ now }) => now === (name === "now"));
      drawLines(pen, name, styled.map((line) => [view.locate(line.warehouse), view.locate(line.place)]));
    }
  };
  const own = lines.filter(({ warehouse, place }) => warehouse === chosen || place === chosen);
  const near = lines.length > CROWDED_LINES ? lines.filter(({ place }) => view.holds(view.locate(place))) : lines;
  if (near.length <= CROWDED_LINES) stroke(near, own.length || near.length > 150 ? 0.18 : 0.65);
  stroke(own, own.length > 150 ? 0.3 : 1);
  pen.globalAlpha = 1;
}

// A vehicle near a site, or a second site in one building, would be hidden, so it steps aside.
function reserveSymbols(marks, space) {
  const used = new Set();
  for (const mark of marks) {
    const { x, y } = mark.at;
    const steps = [[0, 0], [0, 20], [0, -20], [-20, 20], [20, 20], [-20, -20], [20, -20], [0, 37], [0, -37]];
    const spots = steps.map(([dx, dy]) => boxAround({ x: x + dx, y: y + dy }, 19, 16));
    const position = `${x},${y}`;
    const spot = (mark.site.kind === "vehicle" || used.has(position)) && space.claim(spots);
    used.add(position);
    if (spot) mark.at = { x: spot.x + spot.w / 2, y: spot.y + spot.h / 2 };
    else space.take(boxAround(mark.at, 22));
  }
}

function reserveControls(map, space) {
  const frame = map.getContainer().getBoundingClientRect();
  for (const control of map.getContainer().querySelectorAll(".leaflet-control")) {
    const { x, y, width, height } = control.getBoundingClientRect();
    space.take({ x: x - frame.x, y: y - frame.y, w: width, h: height });
  }
}

function addLegend(map) {
  const legend = element("ul", "legend");
  legend.setAttribute("aria-label", "Legend");
  L.DomEvent.disableClickPropagation(legend);
  Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => legend }).addTo(map);
  L.control.scale({ imperial: false, position: "bottomleft" }).addTo(map);
  return legend;
}

class SituationLayers {
  situation = { sites: [], lines: [] };
  marks = [];
  chosen = null;

  constructor(map) {
    this.map = map.setMinZoom(1).setMaxZoom(19);
    this.legend = addLegend(map);
    this.popup = L.popup({ minWidth: 280, offset: [0, -4], autoPanPaddingBottomRight: [5, 70] });
    this.showLabels = labelLayer(map, (key) => this.choose(key));
    this.picture = new PaintedLayer((pen, view) => this.paint(pen, view)).addTo(map);
    map.on("click", ({ containerPoint }) => this.choose(this.siteAt(containerPoint)?.key));
    map.on("mousemove", ({ containerPoint }) =>
      map.getContainer().classList.toggle("over-site", Boolean(this.siteAt(containerPoint))),
    );
    this.popup.on("remove", () => {
      this.chosen = null;
      this.picture.redrawSoon();
    });
  }

  // Keeps the view and the open popup. Only the first sites ever seen move the map.
  update(data) {
    const first = !this.situation.sites.length;
    this.situation = unpackSituation(data);
    const { sites } = this.situation;
    sites.sort((a, b) => IMPORTANCE.indexOf(a.symbol) - IMPORTANCE.indexOf(b.symbol));
    this.legend.replaceChildren(...legendEntries(sites));
    if (first) this.fit();
    this.choose(this.chosen?.key, { pan: false });
    this.picture.redraw();
  }

  // A stray vehicle must not shrink the operation to a dot.
  fit() {
    const { sites } = this.situation;
    const fixed = sites.filter(({ kind }) => kind !== "vehicle");
    if (!sites.length) return;
    const margin = Math.min(90, this.map.getSize().x / 12);
    this.map.fitBounds(L.latLngBounds((fixed.length ? fixed : sites).map((site) => L.latLng(site))), {
      paddingTopLeft: [margin, 36],
      paddingBottomRight: [margin, this.legend.offsetHeight + 36],
      maxZoom: 15,
      animate: false,
    });
  }

  choose(key, { pan = true } = {}) {
    const site = this.situation.sites.find((candidate) => candidate.key === key);
    if (!site) {
      this.popup.close();
      return;
    }
    const size = this.map.getSize();
    const scrolled = this.popup.getElement()?.querySelector(".leaflet-popup-content").scrollTop;
    L.setOptions(this.popup, { autoPan: pan, maxWidth: Math.min(480, size.x - 44), maxHeight: Math.max(120, size.y - 130) });
    this.popup.setLatLng(L.latLng(site)).setContent(popupContent(site)).openOn(this.map);
    if (!pan) this.popup.getElement().querySelector(".leaflet-popup-content").scrollTop = scrolled;
    this.chosen = site;
    this.picture.redrawSoon();
  }

  siteAt(point) {
    let [nearest, least] = [null, CLICK_PIXELS];
    for (const { site, at } of this.marks) {
      const distance = Math.hypot(at.x - point.x, at.y - point.y);
      if (distance < least) [nearest, least] = [site, distance];
    }
    return nearest;
  }

  paint(pen, view) {
    const { sites, lines } = this.situation;
    const marks = sites.map((site) => ({ site, at: view.locate(site) })).filter(({ at }) => view.holds(at));
    const crowded = marks.length > CROWDED_SITES;
    const prominent = crowded ? marks.filter(({ site }) => site.kind === "warehouse") : marks;
    const named = prominent.slice(0, CROWDED_SITES);
    const space = screenSpace(view.size);
    reserveSymbols(named, space);
    reserveControls(this.map, space);
    drawGraticule(pen, view);
    paintLines(pen, view, lines, this.chosen);
    const size = Math.max(7, SYMBOL_SIZE * Math.min(1, (CROWDED_SITES / 2 / marks.length) ** 0.3));
    for (const { site, at } of [...marks].reverse()) {
      drawSymbol(pen, site.symbol, at, site.kind === "warehouse" ? SYMBOL_SIZE : size);
    }
    this.showLabels(pen, named, space);
    this.marks = marks;
  }
}

function drawSituation(map, data) {
  const layers = new SituationLayers(map);
  layers.update(data);
  return layers;
}

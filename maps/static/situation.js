"use strict";
// Draws an operation on a Leaflet map, in layers that change apart and never move the view.
//
//   const layers = drawSituation(map, data);   // data from maps.describe_situation
//   layers.update({ vehicles });               // or roads, or closures, or the plan's tables
//   layers.highlight("place:adajan");          // that site's routes; null for all
//   map.on("sahay:choose", ({ chosen }) => …); // a site or closure (kind, id, key), or null

const CROWDED_SITES = 300; // Beyond this many in view, symbols shrink and places lose their names.
const CLICK_PIXELS = 18;
const IMPORTANCE = ["warehouse", "unserved", "partial", "served", "unplanned"];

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

function addControl(map, position, node) {
  L.DomEvent.disableClickPropagation(node);
  Object.assign(L.control({ position }), { onAdd: () => node }).addTo(map);
  return node;
}

class SituationLayers {
  roads = unpackRoads({ ways: [], water: [] });
  closures = unpackClosures({ items: [], closed: [], slowed: [] });
  situation = { sites: [], trips: [], routes: [], clock: { start: null, zone: "UTC" } };
  vehicles = [];
  marks = [];
  chosen = null;
  highlighted = null;
  probe = element("canvas").getContext("2d");

  constructor(map) {
    this.map = map.setMinZoom(1).setMaxZoom(19);
    this.attribution = addControl(map, "bottomleft", element("p", "attribution"));
    this.legend = addControl(map, "bottomleft", element("ul", "legend"));
    this.legend.setAttribute("aria-label", "Legend");
    L.control.scale({ imperial: false, position: "bottomleft" }).addTo(map);
    this.popup = L.popup({ minWidth: 280, offset: [0, -4], autoPanPaddingBottomRight: [5, 70] });
    this.showLabels = labelLayer(map, (key) => this.choose(key));
    const painted = (paint) => new PaintedLayer(paint).addTo(map);
    this.pictures = {
      roads: painted((pen, view) => paintRoads(pen, view, this.roads)),
      closures: painted((pen, view) => paintClosures(pen, view, this.closures)),
      routes: painted((pen, view) => paintRoutes(pen, view, this.situation, this.highlighted)),
      sites: painted((pen, view) => this.paintSites(pen, view)),
    };
    map.on("click", (event) => this.click(event));
    map.on("mousemove", ({ containerPoint }) =>
      map.getContainer().classList.toggle("over-site", Boolean(this.siteAt(containerPoint))),
    );
    this.popup.on("remove", () => this.announce(null));
  }

  get sites() {
    return [...this.situation.sites, ...this.vehicles];
  }

  // Takes any parts of the data. Keeps the view and the open popup: only the first sites move the map.
  update({ roads, closures, vehicles, ...plan }) {
    const first = !this.sites.length;
    if (roads) [this.roads, this.attribution.textContent] = [unpackRoads(roads), roads.attribution];
    if (closures) this.closures = unpackClosures(closures);
    if (plan.places) {
      this.situation = unpackSituation(plan);
      this.situation.sites.sort((a, b) => IMPORTANCE.indexOf(a.symbol) - IMPORTANCE.indexOf(b.symbol));
    }
    if (vehicles) this.vehicles = unpackVehicles(vehicles, this.situation.sites[0]);
    const bridge = this.roads.bridges.some(({ length }) => length) ? ["bridge"] : [];
    const keys = [...routeKeys(this.situation), ...bridge, ...closureKeys(this.closures)];
    this.legend.replaceChildren(...legendEntries(this.sites, keys));
    if (first) this.fit();
    if (this.chosen) this.choose(this.chosen.key, { pan: false, at: this.popup.getLatLng() });
    const changed = { roads, closures, routes: plan.places, sites: true };
    for (const [name, picture] of Object.entries(this.pictures)) if (changed[name]) picture.redrawSoon();
    this.pictures.sites.redraw();
  }

  highlight(key) {
    this.highlighted = key;
    this.pictures.routes.redrawSoon();
  }

  // A stray vehicle must not shrink the operation to a dot.
  fit() {
    const { sites } = this;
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

  click({ containerPoint, latlng }) {
    const target = this.siteAt(containerPoint) ?? closureAt(this.probe, mapView(this.map), this.closures, containerPoint);
    this.choose(target?.key, { at: latlng });
  }

  // A closure has no one position, so its popup opens `at` the click, or else where it begins.
  choose(key, { pan = true, at } = {}) {
    const site = [...this.sites, ...this.closures.closures].find((candidate) => candidate.key === key);
    const position = site?.kind === "closure" ? (at ?? closureStart(site)) : site && L.latLng(site);
    if (!position) {
      this.popup.close();
      return;
    }
    const size = this.map.getSize();
    const scrolled = this.popup.getElement()?.querySelector(".leaflet-popup-content").scrollTop;
    L.setOptions(this.popup, { autoPan: pan, maxWidth: Math.min(480, size.x - 44), maxHeight: Math.max(120, size.y - 130) });
    this.popup.setLatLng(position).setContent(popupContent(site, this.situation.clock)).openOn(this.map);
    if (!pan) this.popup.getElement().querySelector(".leaflet-popup-content").scrollTop = scrolled;
    this.announce(site);
  }

  announce(chosen) {
    const changed = chosen?.key !== this.chosen?.key;
    this.chosen = chosen;
    if (!changed) return;
    this.highlight(chosen?.key ?? null);
    this.map.fire("sahay:choose", { chosen });
  }

  siteAt(point) {
    let [nearest, least] = [null, CLICK_PIXELS];
    for (const { site, at } of this.marks) {
      const distance = Math.hypot(at.x - point.x, at.y - point.y);
      if (distance < least) [nearest, least] = [site, distance];
    }
    return nearest;
  }

  paintSites(pen, view) {
    const marks = this.sites.map((site) => ({ site, at: view.locate(site) })).filter(({ at }) => view.holds(at));
    const crowded = marks.length > CROWDED_SITES;
    const prominent = crowded ? marks.filter(({ site }) => site.kind === "warehouse") : marks;
    const named = prominent.slice(0, CROWDED_SITES);
    const space = screenSpace(view.size);
    reserveSymbols(named, space);
    reserveControls(this.map, space);
    for (const point of this.closures.points) {
      const at = pointOf(view, point);
      if (view.holds(at)) drawSymbol(pen, point.closure.symbol, at, SYMBOL_SIZE);
    }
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

// The background: the gateway's tile file, else online tiles once one has loaded, else the roads alone.
import { api } from "../../shared/api.js";
import { h, render } from "../../shared/dom.js";
import { t } from "../../shared/words.js";
import { Cell, Source, watch } from "../live.js";
import { roads } from "./roads.js";
import { map } from "./leaflet.js";

const REMEMBERED = "sahay.baseMap";
// OpenStreetMap refuses a request that names no site.
const REFERRER = "origin";

const sources = new Source([], async () => sources.value ?? api.get("tiles"));
const onlineLoads = new Cell(false);
const wanted = new Cell(localStorage.getItem(REMEMBERED));
const credit = addControl(map, "bottomleft", h("p.attribution"));
const switcher = addControl(map, "topleft", h(".segments.base-switch", { role: "group", "aria-label": t("map.base"), hidden: true }));
let shown = { name: "roads" };
let probed = false;

// One tile of the whole world, which nothing waits for and which tells the server no position.
function probe({ url }) {
  probed = true;
  const tile = Object.assign(new Image(), { referrerPolicy: REFERRER, onload: () => onlineLoads.set(true) });
  tile.src = L.Util.template(url, { s: "a", r: "", z: 0, x: 0, y: 0 });
}

function show(name, source) {
  if (name === shown.name) return;
  shown.layer?.remove();
  const options = source && { minZoom: source.min_zoom, maxNativeZoom: source.max_zoom, maxZoom: 19, referrerPolicy: REFERRER };
  shown = { name, layer: source && L.tileLayer(source.url, options).addTo(map) };
}

function prefer(name) {
  localStorage.setItem(REMEMBERED, name);
  wanted.set(name);
}

addEventListener("online", () => sources.value?.online && probe(sources.value.online));

watch([sources, onlineLoads, wanted, roads], ({ file, online }, loads, preferred, { attribution }) => {
  if (online && !probed) probe(online);
  const offered = { ...(file && { file }), ...(loads && { online }), roads: null };
  const names = Object.keys(offered);
  const name = names.includes(preferred) ? preferred : names[0];
  show(name, offered[name]);
  credit.textContent = [...new Set([offered[name]?.attribution, attribution])].filter(Boolean).join(" · ");
  switcher.hidden = names.length < 2;
  const button = (key) => h("button", { key, "aria-pressed": key === name, onclick: () => prefer(key) }, t(`map.base.${key}`));
  render(switcher, names.map(button));
});

// The fleet, and one vehicle's track on the map.
import { api, route } from "../../../shared/api.js";
import { h, named, render } from "../../../shared/dom.js";
import { icon } from "../../../shared/icons.js";
import { badge, choice } from "../../../shared/widgets.js";
import { ago, clock, t, time } from "../../../shared/words.js";
import { chosen, nameOf, openDispatches, places, vehicles, warehouses } from "../../data.js";
import { Cell, Source } from "../../live.js";
import { focusOn, showOverlay } from "../../map/index.js";
import { openPanel } from "../../shell.js";
import { MINUTE, loadText } from "../../work.js";

const PAGE = 50;
const HOURS = [6, 24, 168];

let wanted = null;
const track = new Source([], async () => {
  const asked = wanted;
  const since = new Date(clock.now() - asked.hours * 60 * MINUTE).toISOString();
  return { asked, fixes: await api.list(route`vehicles/${asked.id}/track?since=${since}`) };
});

function whereabouts({ status, warehouse, time: seen }) {
  const place = t(`vehicle.${status}`, { warehouse: nameOf(warehouses, warehouse) });
  return seen ? `${place} · ${ago(seen)}` : place;
}

export function mountVehicles(root, { watch }) {
  const state = new Cell({ search: "", shown: PAGE });
  const row = (vehicle) =>
    h(
      "li",
      { key: vehicle.id },
      h(
        "button.history-row",
        { onclick: () => chosen.set({ kind: "vehicle", id: vehicle.id }) },
        h("span.grow.stack.tight", h("b", named(vehicle.name || vehicle.id)), h("span.small.muted", whereabouts(vehicle))),
      ),
    );
  watch([vehicles, state], (all, { search, shown }) => {
    const found = [...all.values()].filter(({ id, name }) => `${id} ${name}`.toLowerCase().includes(search.trim().toLowerCase()));
    const oninput = (event) => state.set({ search: event.currentTarget.value, shown: PAGE });
    render(
      root,
      h("input", { type: "search", placeholder: t("history.search"), "aria-label": t("history.search"), oninput }),
      found.length ? h("ul.list", found.slice(0, shown).map(row)) : h("p.empty", t(all.size ? "history.noMatch" : "history.noVehicles")),
      found.length > shown && h("button", { onclick: () => state.set({ search, shown: shown + PAGE }) }, t("action.more")),
    );
  });
}

export function mountTrack(root, { id, watch, open }) {
  let seen = vehicles.value.get(id)?.time;
  let isCentred = false;
  const current = () => (track.value?.asked === wanted ? track.value.fixes : null);
  function ask(hours) {
    wanted = { id, hours };
    track.refresh();
  }

  function draw() {
    const vehicle = vehicles.value.get(id);
    if (!vehicle) return open();
    if (vehicle.time !== seen) track.refresh();
    seen = vehicle.time;
    const jobs = openDispatches.value?.filter((dispatch) => dispatch.vehicles.includes(id)) ?? [];
    render(
      root,
      h("button.quiet.history-back", { onclick: () => open() }, icon("back"), t("history.allVehicles")),
      h(".stack.tight", h("h3", named(vehicle.name || id)), h("p.muted", whereabouts(vehicle))),
      choice(t("history.track"), { onchange: (event) => ask(Number(event.currentTarget.value)) }, HOURS.map((hours) => [hours, t(`history.last.${hours}`)])),
      h("p.notice", trackSummary(current())),
      jobs.length > 0 && h("ul.list", jobs.map(jobRow)),
    );
  }

  ask(HOURS[0]);
  watch([vehicles, openDispatches], draw);
  watch([track], () => {
    const fixes = current() ?? [];
    showOverlay("track", geometryOf(fixes));
    if (fixes.length && !isCentred) focusOn(fixes.at(-1).lat, fixes.at(-1).lon);
    isCentred ||= fixes.length > 0;
    draw();
  });
  return () => showOverlay("track", null);
}

function geometryOf(fixes) {
  const coordinates = fixes.map(({ lon, lat }) => [lon, lat]);
  if (coordinates.length > 1) return { type: "LineString", coordinates };
  return coordinates.length ? { type: "Point", coordinates: coordinates[0] } : null;
}

function trackSummary(fixes) {
  if (!fixes) return "";
  if (!fixes.length) return t("history.noFixes");
  return t("history.fixes", { count: fixes.length, from: time(fixes[0].time), to: time(fixes.at(-1).time) });
}

function jobRow(dispatch) {
  const text = h("span.grow.stack.tight", h("b", named(nameOf(places, dispatch.place))), named(loadText(dispatch)));
  return h("li", { key: dispatch.id }, h("button.history-row", { onclick: () => openPanel("dispatches", dispatch.id) }, text, badge(dispatch.status)));
}

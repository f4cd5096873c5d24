// The last that the phone heard, kept for when there is no signal.
import { api } from "../shared/api.js";
import { standings } from "../shared/standing.js";
import { clock, t } from "../shared/words.js";
import { ask, confirmUser, link } from "./gateway.js";
import { redraw } from "./screen.js";
import { keep, recall } from "./storage.js";

const MINUTE_MS = 60_000;

// On a weak signal a request can hang for good.
const givenUp = () => new Promise((_, reject) => setTimeout(reject, 2 * MINUTE_MS));
const byId = (rows) => new Map(rows.map((row) => [row.id, row]));

// A tab that needs more adds a part here. One that is `personal` is kept for each user apart.
const PARTS = {
  tables: { every: 2 * MINUTE_MS, fetch: fetchTables },
  dispatches: { every: 0, personal: true, fetch: () => api.list(`dispatches?status=open&mine=${link.user.role !== "coordinator"}`) },
  assignments: { every: 0, personal: true, fetch: () => api.list("assignments?mine=true") },
  standing: { every: 2 * MINUTE_MS, fetch: fetchStanding },
  closures: { every: 2 * MINUTE_MS, fetch: () => api.get("roads/closed").then(({ closures }) => closures) },
  roads: { every: 60 * MINUTE_MS, fetch: () => api.get("roads").then(({ roads }) => roads) },
};

// By part: its value, and when it was asked for, by the phone's clock.
export const data = {};
export const fetched = {};

const stale = new Set(Object.keys(PARTS));
const busy = new Set();
const keyOf = (name) => (PARTS[name].personal ? `${name}:${link.user?.name}` : name);

export const nameOf = (table, id) => data.tables[table].get(id)?.name || id;
export const unitOf = (resource) => data.tables.resources.get(resource)?.unit ?? "";
export const amount = (quantity, resource) => t("field.amount", { quantity, unit: unitOf(resource) }).trim();

async function fetchTables() {
  const { timezone, now } = await ask("GET", "operation");
  const offset = Date.parse(now) - Date.now();
  const [resources, warehouses, places] = (await Promise.all(["resources", "warehouses", "places"].map(api.list))).map(byId);
  return { clock: { zone: timezone, offset }, resources, warehouses, places };
}

async function fetchStanding() {
  const [places, needs, proposals, plans] = await Promise.all([
    ...["places", "needs", "dispatches?status=proposed"].map(api.list),
    api.get("plans?limit=1"),
  ]);
  return standings(places, needs, proposals, plans.items[0]);
}

function take(name, { value, time }) {
  [data[name], fetched[name]] = [value, time];
  if (name === "tables") Object.assign(clock, value.clock);
  redraw();
}

async function refreshPart(name) {
  const time = Date.now();
  if (busy.has(name) || !(stale.delete(name) || Math.abs(time - fetched[name]) >= PARTS[name].every)) return;
  busy.add(name);
  try {
    const part = { value: await Promise.race([PARTS[name].fetch(), givenUp()]), time };
    await keep(keyOf(name), part);
    take(name, part);
  } catch {
    stale.add(name);
  } finally {
    busy.delete(name);
  }
}

// Fetches what is due, and the parts named even if they are not.
export async function refresh(...names) {
  for (const name of names) stale.add(name);
  try {
    await confirmUser();
  } catch {
    return;
  }
  await Promise.all(Object.keys(PARTS).map(refreshPart));
  if (data.dispatches?.some(({ place }) => !data.tables?.places.has(place))) stale.add("tables");
}

for (const name of Object.keys(PARTS)) {
  const part = await recall(keyOf(name));
  if (part) take(name, part);
}

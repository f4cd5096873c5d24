// What the console knows, each part straight from a public route.
import { api } from "../shared/api.js";
import { standings } from "../shared/standing.js";
import { clock } from "../shared/words.js";
import { Cell, Source, moved, watch } from "./live.js";

const list = (path, ...topics) => new Source(topics, () => api.list(path));
const byId = (path) => new Source([path], async () => new Map((await api.list(path)).map((row) => [row.id, row])));

export const me = await api.get("me");
export const mayEdit = me.role === "coordinator";

export const operation = new Source(["tables", "plan"], async () => {
  const outline = await api.get("operation");
  clock.zone = outline.timezone;
  clock.set(outline.now);
  return outline;
});

// Maps, by id.
export const resources = byId("resources");
export const warehouses = byId("warehouses");
export const places = byId("places");
export const vehicles = byId("vehicles");

export const needs = list("needs", "needs", "dispatches");
export const stock = list("stock", "stock", "tables", "plan");
export const closures = list("closures", "closures", "tables");
export const alerts = list("alerts", "alerts");
export const proposals = list("dispatches?status=proposed", "plan", "dispatches");
export const openDispatches = list("dispatches?status=open", "dispatches");

// Null until there is one.
export const plan = new Source(["plan"], () =>
  api.get("plans/latest").catch((error) => (error.status === 404 ? null : Promise.reject(error))),
);

// A Map from each place's id to { status, needs }.
export const standing = new Cell();
watch([places, needs, proposals, plan], (byPlace, ...rest) => standing.set(standings([...byPlace.values()], ...rest)));

// The chosen thing, as { kind: "place" | "warehouse" | "vehicle" | "closure" | "dispatch", id }, or null.
export const chosen = new Cell(null);

// For a resource, warehouse, place or vehicle. These are always loaded.
export const nameOf = (table, id) => table.value?.get(id)?.name || id;

moved.watchers.add(() => {
  if (!vehicles.value) return;
  for (const item of moved.value) vehicles.value.set(item.id, { ...vehicles.value.get(item.id), ...item });
  vehicles.set(vehicles.value);
});

// The changes on trial. Each has a `label`, its part of the request, and a way to `apply` it with its `effect`.
import { api, route } from "../../../shared/api.js";
import { h } from "../../../shared/dom.js";
import { dialog, field } from "../../../shared/widgets.js";
import { t } from "../../../shared/words.js";
import { nameOf, resources, warehouses } from "../../data.js";
import { rowChoice, unitsField, writePoint } from "../../forms.js";
import { Cell } from "../../live.js";
import { drawShape } from "../../map/pick.js";
import { pickRoad } from "../roads/closing.js";

const WEIGHTS = {
  allocation: ["priority", "people", "utilisation", "transport", "task"],
  ranking: ["priority", "children", "elderly", "adults", "unmet", "waited", "task", "travel"],
};

// Outlives the panel, so that a look at another tab loses nothing.
export const changes = new Cell([]);
export const drop = (change) => changes.set(changes.value.filter((each) => each !== change));
const add = (change) => changes.set([...changes.value, change]);
const weighting = () => changes.value.find((change) => change.weighting);

export function requestFor(all) {
  const features = all.flatMap(({ geometry }) => (geometry ? { type: "Feature", geometry, properties: {} } : []));
  return {
    ...all.find((change) => change.weighting)?.weighting,
    stock: all.flatMap((change) => change.stock ?? []),
    closures: features.length ? { type: "FeatureCollection", features } : null,
  };
}

function addClosure(geometry, label) {
  add({ geometry, label, effect: t("whatIf.effect.closure"), apply: (send) => send("POST", "closures", geometry) });
}

export async function addRoad() {
  const point = await pickRoad();
  if (point) addClosure(point, t("whatIf.road", { at: writePoint(point) }));
}

export async function addArea() {
  const area = await drawShape(t("roads.drawPrompt"));
  if (area) addClosure(area, t("whatIf.area"));
}

export function addStock() {
  function submit({ warehouse, resource, quantity }) {
    const stock = { warehouse, resource, quantity: Number(quantity) };
    const label = t("whatIf.stock", { ...stock, warehouse: nameOf(warehouses, warehouse), resource: nameOf(resources, resource) });
    add({ stock, label, effect: t("whatIf.effect.stock"), apply: (send) => send("POST", "stock/receipts", stock) });
  }
  const what = [rowChoice(t("places.resource"), "resource", resources), unitsField(t("places.quantity"), { name: "quantity", required: true })];
  const body = [rowChoice(t("whatIf.warehouse"), "warehouse", warehouses), h(".form-columns", what)];
  dialog({ title: t("whatIf.addStock"), body, submitLabel: t("whatIf.try"), submit });
}

// There is one set of weights on trial at most. A preset also sets every resource's fair share.
function useWeights(label, weights, preset) {
  async function apply() {
    await api.patch("settings", weights);
    for (const id of preset ? resources.value.keys() : []) await api.patch(route`resources/${id}`, { fair_share: preset.fair_share });
  }
  drop(weighting());
  add({ weighting: { preset: preset?.name, weights }, preset, label, apply, effect: t(preset ? "whatIf.effect.preset" : "whatIf.effect.weights") });
}

export function usePreset(preset) {
  const { allocation, ranking } = preset;
  useWeights(t("whatIf.preset", { name: t(`whatIf.preset.${preset.name}`) }), { allocation, ranking }, preset);
}

export async function setWeights() {
  const earlier = weighting();
  const start = earlier?.weighting.weights ?? (await api.get("settings"));
  const input = (section, name) =>
    field(t(`whatIf.weight.${name}`), { name: `${section}.${name}`, type: "number", min: 0, max: 1000, step: "any", required: true, value: start[section][name] });
  const body = Object.entries(WEIGHTS).map(([section, names]) =>
    h("fieldset.what-if-weights", h("legend", t(`whatIf.section.${section}`)), names.map((name) => input(section, name))),
  );

  function submit(values) {
    const weights = { allocation: { ...start.allocation }, ranking: { ...start.ranking } };
    for (const [path, value] of Object.entries(values)) {
      const [section, name] = path.split(".");
      weights[section][name] = Number(value);
    }
    useWeights(t("whatIf.weights"), weights, earlier?.preset);
  }
  dialog({ title: t("whatIf.addWeights"), body, submitLabel: t("whatIf.try"), submit });
}

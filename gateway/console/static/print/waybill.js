// The paper that travels with a dispatch.
import { api, route } from "../shared/api.js";
import { h, named } from "../shared/dom.js";
import { duration, number, t } from "../shared/words.js";
import { byId, dated, fillSheet, nameIn, section, table } from "./sheet.js";
import { sketch, symbol } from "./sketch.js";

const FROM = { kind: "warehouse", shape: "square", size: 6 };
const TO = { kind: "goal", shape: "circle", size: 7 };
const STEPS = ["confirmed", "departed", "arrived", "finished", "returned"];

fillSheet("dispatch", async (id) => {
  const [dispatch, picks, warehouses, places, resources, vehicles] = await Promise.all([
    api.get(route`dispatches/${id}`),
    api.list(route`dispatches/${id}/picks`),
    ...["warehouses", "places", "resources", "vehicles"].map(byId),
  ]);
  const [from, to] = [warehouses.get(dispatch.warehouse), places.get(dispatch.place)];
  const isVoid = ["proposed", "cancelled"].includes(dispatch.status);
  return {
    title: t("waybill.title", { id: dispatch.id }),
    subtitle: t(`status.${dispatch.status}`),
    content: [
      isVoid && h("p.stamp", t(`waybill.${dispatch.status}`)),
      h(".columns", end("waybill.from", FROM, dispatch.warehouse, from), end("waybill.to", TO, dispatch.place, to)),
      load(dispatch, resources),
      h(".columns", carrier(dispatch, vehicles), times(dispatch)),
      from && to && way(dispatch, from, to),
      picks.length > 0 && pickList(picks),
      h(".columns.signatures", ["issued", "carried", "received"].map(signature)),
    ],
  };
});

const facts = (pairs) => h("dl.facts", pairs.map(([key, value]) => [h("dt", t(key)), h("dd", { class: value ? "" : "blank" }, value)]));

function end(title, mark, id, site) {
  const position = site && h("p", { dir: "ltr" }, `${site.lat.toFixed(5)}, ${site.lon.toFixed(5)}`);
  return section(t(title), h("p.large.row", symbol(mark), named(site?.name || id)), position);
}

function load({ resource, task, quantity, finished, delivered }, resources) {
  const what = h("span.large", named(nameIn(resources, resource)), task && [" · ", named(task)]);
  const received = finished ? h("span.large", number(delivered)) : h("span.box");
  const cells = [what, named(resources.get(resource)?.unit), h("span.large", number(quantity)), received];
  return section(t("waybill.load"), table(["print.resource", "waybill.unit", "waybill.sent", "waybill.received"], [cells], 2));
}

function carrier(dispatch, vehicles) {
  const names = dispatch.vehicles.map((id, index) => [index > 0 && ", ", named(nameIn(vehicles, id))]);
  return section(
    t("waybill.transport"),
    facts([
      ["send.vehicles", names.length > 0 && names],
      ["send.driver", dispatch.assignee && named(dispatch.assignee)],
      ["waybill.trip", t("send.trip", { km: dispatch.km, duration: duration(dispatch.minutes) })],
      ["waybill.planned", dated(dispatch.leaves)],
    ]),
  );
}

const times = (dispatch) => section(t("waybill.times"), facts(STEPS.map((step) => [`waybill.time.${step}`, dispatch[step] && dated(dispatch[step])])));

function way(dispatch, from, to) {
  const ends = [from, to].map(({ lon, lat }) => [lon, lat]);
  const isRoad = dispatch.route.length > 0;
  const line = { kind: isRoad ? "route" : "route straight", points: [ends[0], ...dispatch.route, ends[1]] };
  const drawing = sketch(t("waybill.route"), [700, 220], [line, { ...FROM, points: [ends[0]] }, { ...TO, points: [ends[1]] }]);
  return section(t("waybill.route"), drawing, h("p.small.muted", t(isRoad ? "waybill.byRoad" : "waybill.straight")));
}

function pickList(picks) {
  const row = ({ tag, expires, quantity }) => [[h("span.tick-box"), tag ?? t("waybill.untagged")], expires ?? "–", number(quantity)];
  return h("section.picks", h("h2", t("waybill.picks")), table(["waybill.tag", "waybill.expires", "send.quantity"], picks.map(row)));
}

function signature(role) {
  return section(t(`waybill.${role}By`), ["name", "signature", "date"].map((line) => h("p.sign.small.muted", t(`waybill.${line}`))));
}

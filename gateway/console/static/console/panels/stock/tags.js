// Tags that wait to be enrolled, and where any tag has been.
import { api, route } from "../../../shared/api.js";
import { h, named, render } from "../../../shared/dom.js";
import { action, dialog, toast } from "../../../shared/widgets.js";
import { t, time } from "../../../shared/words.js";
import { mayEdit, nameOf, resources, stock, vehicles, warehouses } from "../../data.js";
import { rowChoice } from "../../forms.js";
import { Source } from "../../live.js";
import { Paging } from "../../parts.js";
import { expiry, units } from "./movements.js";

const TRAIL_STEPS = 100;

export const unknownTags = new Source(["stock", "tables", "alerts"], () => api.list("tags/unknown"));

const whereRead = (read) => (read.warehouse ? nameOf(warehouses, read.warehouse) : nameOf(vehicles, read.vehicle));

export function showTags(root, { watch, shownWarehouse }) {
  const paging = new Paging();
  const waiting = h(".stack");
  const code = h("input", { type: "search", required: true, "aria-label": t("stock.tagCode"), placeholder: t("stock.tagCode") });
  const find = action(() => showTrail(code.value.trim()));
  function onsubmit(event) {
    event.preventDefault();
    find(event);
  }
  root.append(h("form.row", { onsubmit }, code, h("button", t("stock.trail"))), h("h3", t("stock.unknown")), waiting);

  watch([unknownTags, shownWarehouse, paging], (all, shown) => {
    const tags = all.filter((tag) => !shown || tag.warehouse === shown);
    const list = [h("p.muted", t("stock.unknownHelp")), h("ul.list", paging.cut(tags).map(unknownTag))];
    const elsewhere = all.length > tags.length && h("p.muted", t("stock.unknownElsewhere", { count: all.length - tags.length }));
    render(waiting, tags.length ? list : h("p.empty", t("stock.noUnknown")), paging.more(tags), elsewhere);
  });
}

function unknownTag(read) {
  return h(
    "li.row",
    { key: read.tag },
    h(".grow", h("p.tag-code", read.tag), h("p.muted.small", time(read.time), " · ", named(whereRead(read)))),
    h("button.quiet", { onclick: action(() => showTrail(read.tag)) }, t("stock.trail")),
    mayEdit && h("button", { onclick: () => enrol(read.tag) }, t("stock.enrol")),
  );
}

function enrol(tag) {
  async function submit({ resource, quantity, expires }) {
    await api.post("tags", { tag, resource, quantity: Number(quantity), expires: expires || null });
    toast(t("stock.enrolled"));
    unknownTags.refresh();
    stock.refresh();
  }
  const resource = rowChoice(t("stock.resource"), "resource", resources);
  const body = [h("p.tag-code", tag), resource, units(t("stock.unitsUnderTag"), 1), expiry()];
  dialog({ title: t("stock.enrolTitle"), body, submitLabel: t("stock.enrol"), submit });
}

export async function showTrail(tag) {
  const steps = await api.list(route`tags/${tag}/trail`);
  const step = (read) =>
    h(
      "li",
      h(".row.spread", h("strong", named(whereRead(read))), t(`stock.read.${read.direction ?? "seen"}`)),
      h("p.muted.small", time(read.time), " · ", named(read.device)),
    );
  const body = [
    h("p.tag-code", tag),
    steps.length ? h("ol.list", steps.slice(-TRAIL_STEPS).reverse().map(step)) : h("p.empty", t("stock.neverRead")),
    steps.length > TRAIL_STEPS && h("p.muted", t("stock.olderReads", { count: steps.length - TRAIL_STEPS })),
  ];
  dialog({ title: t("stock.trailTitle"), body });
}

// Ways from a warehouse to a place that are reported closed. These need no road file.
import { api, route } from "../../../shared/api.js";
import { h, named } from "../../../shared/dom.js";
import { action, dialog, toast } from "../../../shared/widgets.js";
import { t } from "../../../shared/words.js";
import { mayEdit, nameOf, places, warehouses } from "../../data.js";
import { rowChoice } from "../../forms.js";
import { Source } from "../../live.js";

export const closedLinks = new Source(["links"], async () => (await api.list("links")).filter((link) => !link.reachable));

const pathOf = ({ warehouse, place }) => route`links?warehouse=${warehouse}&place=${place}`;

export function closeLink() {
  const body = [rowChoice(t("roads.fromWarehouse"), "warehouse", warehouses), rowChoice(t("roads.toPlace"), "place", places)];
  async function submit(link) {
    // A link that is already known keeps its minutes for when it reopens.
    await api.patch(pathOf(link), { reachable: false }).catch((error) => {
      if (error.status !== 404) throw error;
      return api.post("links", { ...link, reachable: false });
    });
    toast(t("roads.saved"));
  }
  dialog({ title: t("roads.closeLink"), body, submit });
}

export function linkRow(link) {
  const reopen = action(async () => {
    await (link.minutes === null ? api.delete(pathOf(link)) : api.patch(pathOf(link), { reachable: true }));
    toast(t("roads.reopened"));
  });
  const name = t("roads.link", { from: nameOf(warehouses, link.warehouse), to: nameOf(places, link.place) });
  const button = h("button", { "aria-label": t("roads.reopenNamed", { name }), onclick: reopen }, t("roads.reopen"));
  return h("li.row.steady", { key: pathOf(link) }, h("span.grow", named(name)), mayEdit && button);
}

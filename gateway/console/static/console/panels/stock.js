// What each warehouse holds, what has moved, and the tags.
import { h, render } from "../../shared/dom.js";
import { t } from "../../shared/words.js";
import { chosen, nameOf, warehouses } from "../data.js";
import { downloads } from "../downloads.js";
import { showLedger } from "./stock/ledger.js";
import { showLevels } from "./stock/levels.js";
import { showTags, unknownTags } from "./stock/tags.js";
import { showParts } from "../parts.js";
import { Cell } from "../live.js";

export function mount(root, { watch, argument }) {
  const shownWarehouse = new Cell(argument ?? "");
  const picker = h("div");
  root.append(h("h2", t("tab.stock")), picker);

  watch([chosen], (thing) => thing?.kind === "warehouse" && shownWarehouse.set(thing.id));
  watch([warehouses, shownWarehouse], (all, shown) => {
    if (shown && !all.has(shown)) return shownWarehouse.set("");
    const options = ["", ...all.keys()].map((id) => h("option", { key: id, value: id }, id ? nameOf(warehouses, id) : t("stock.everywhere")));
    render(picker, h("select", { "aria-label": t("stock.warehouse"), onchange: (event) => choose(event.currentTarget.value) }, options));
    picker.firstChild.value = shown;
  });

  function choose(id) {
    shownWarehouse.set(id);
    if (id || chosen.value?.kind === "warehouse") chosen.set(id ? { kind: "warehouse", id } : null);
  }

  const parts = [
    { label: t("stock.levels"), show: showLevels },
    { label: t("stock.ledger"), show: showLedger },
    { label: t("stock.tags"), show: showTags, waiting: unknownTags },
  ];
  const stop = showParts(root, parts, { shownWarehouse });
  root.append(downloads("stock"));
  return stop;
}

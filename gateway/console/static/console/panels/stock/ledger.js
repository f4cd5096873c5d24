import { api, route } from "../../../shared/api.js";
import { h, named, render } from "../../../shared/dom.js";
import { action } from "../../../shared/widgets.js";
import { number, t, time } from "../../../shared/words.js";
import { nameOf, resources, warehouses } from "../../data.js";
import { Source } from "../../live.js";
import { Paging } from "../../parts.js";
import { showTrail } from "./tags.js";

const LONGEST_PAGE = 10_000;

let wanted = { warehouse: "", limit: 1 };
const ledger = new Source(["stock", "tables", "dispatches"], async () => {
  const { warehouse, limit } = wanted;
  const page = await api.get(`ledger?limit=${limit}${warehouse && route`&warehouse=${warehouse}`}`);
  return { warehouse, lines: page.items };
});

export function showLedger(root, { watch, shownWarehouse }) {
  const paging = new Paging();
  watch([shownWarehouse, paging], (warehouse, count) => {
    wanted = { warehouse, limit: Math.min(count + 1, LONGEST_PAGE) };
    ledger.refresh();
  });
  watch([ledger, shownWarehouse], ({ warehouse, lines }, shown) => {
    if (warehouse !== shown) return render(root);
    render(root, lines.length ? h("ul.list", paging.cut(lines).map(entry)) : h("p.empty", t("stock.noEntries")), paging.more(lines));
  });
}

function entry(line) {
  const isRead = line.kind === "tag_read";
  const amount = isRead ? t(`stock.read.${line.direction ?? "seen"}`) : `${line.change > 0 ? "+" : ""}${number(line.change)}`;
  const details = [time(line.time), line.warehouse && nameOf(warehouses, line.warehouse), line.who, line.expires && t("stock.expiresOn", { date: line.expires })];
  const trail = () => h("button.quiet.tag-code", { onclick: action(() => showTrail(line.note)) }, line.note);
  return h(
    "li",
    h(".row.spread", h("span", h("strong", t(`stock.kind.${line.kind}`)), " · ", named(nameOf(resources, line.resource))), h("strong.figure", amount)),
    h("p.muted.small", details.filter(Boolean).map((text, index) => [index > 0 && " · ", named(text)])),
    line.note && h("p.small", isRead ? trail() : named(line.note)),
  );
}

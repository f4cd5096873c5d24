// What the latest plan does differently from the one before.
import { api } from "../../../shared/api.js";
import { h, named } from "../../../shared/dom.js";
import { duration, t } from "../../../shared/words.js";
import { nameOf, places, resources, warehouses } from "../../data.js";
import { Source } from "../../live.js";

const MOST_SHOWN = 20;

export const planChanges = new Source(["plan"], () =>
  api.get("plans/latest/changes").catch((error) => (error.status === 404 ? null : Promise.reject(error))),
);

export function changesNote() {
  if (!planChanges.value || planChanges.value.plan === planChanges.value.since) return null;
  const { needs, sentence } = planChanges.value;
  if (!needs.length) return h("p.small.muted", t("changes.none"));
  const line = (need) =>
    h("li", h("b", named(nameOf(places, need.place))), " · ", named(nameOf(resources, need.resource)), h("p", differences(need).join(" · ")));
  return h(
    "details.notice.small.changes",
    h("summary", h("b", t("changes.title")), " ", sentence),
    h("ul.list", needs.slice(0, MOST_SHOWN).map(line)),
    needs.length > MOST_SHOWN && h("p", t("changes.more", { count: needs.length - MOST_SHOWN })),
  );
}

function differences({ before, after }) {
  if (!after) return [t("changes.gone")];
  if (!before) return [t("changes.new", after)];
  const isCutOff = (supply) => supply.reason === "unreachable";
  const sources = (supply) => Object.keys(supply.sources).sort().map((id) => nameOf(warehouses, id)).join(", ");
  const changed = (name) => before[name] !== after[name] && t(`changes.${name}`, { before: before[name], after: after[name] });
  const delay = before.last_arrival === null || after.last_arrival === null ? 0 : after.last_arrival - before.last_arrival;
  const found = [
    isCutOff(before) !== isCutOff(after) && t(isCutOff(after) ? "changes.cutOff" : "changes.inReach"),
    ...["sent_now", "sent_later", "unmet"].map(changed),
    sources(after) && sources(after) !== sources(before) && t("changes.source", { warehouses: sources(after) }),
    Math.abs(delay) >= 1 && t(delay > 0 ? "changes.slower" : "changes.sooner", { duration: duration(Math.abs(delay)) }),
  ].filter(Boolean);
  return found.length ? found : [t("changes.slight")];
}

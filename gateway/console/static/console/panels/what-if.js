// Tries a change against the current plan, and then makes it real.
import { api } from "../../shared/api.js";
import { h, named, render } from "../../shared/dom.js";
import { icon } from "../../shared/icons.js";
import { action, dialog, toast } from "../../shared/widgets.js";
import { t } from "../../shared/words.js";
import { mayEdit, operation, plan } from "../data.js";
import { sendingOnce } from "../forms.js";
import { Cell } from "../live.js";
import { showOverlay } from "../map/index.js";
import { addArea, addRoad, addStock, changes, drop, requestFor, setWeights } from "./what-if/changes.js";
import { differenceView } from "./what-if/difference.js";
import { presetsView } from "./what-if/presets.js";

export function mount(root, { watch }) {
  const [trial, presets] = [h(".stack"), h(".stack")];
  root.append(h("h2", t("tab.whatIf")), h("p.muted", t(mayEdit ? "whatIf.help" : "whatIf.viewer")), trial, presets);
  presetsView(presets, watch);
  if (!mayEdit) return undefined;

  const outcome = new Cell({});
  let asking = false;

  // One trial at a time, since each plans twice. An answer to an outdated question is asked again.
  async function tryOut() {
    if (asking || !changes.value.length || !root.isConnected) return;
    asking = true;
    const [tried, against] = [changes.value, plan.value];
    const answer = await api.post("what-if", requestFor(tried)).then((difference) => ({ difference }), ({ message }) => ({ problem: message }));
    outcome.set({ ...answer, tried });
    asking = false;
    if (tried !== changes.value || against !== plan.value) tryOut();
  }

  watch([changes, plan], tryOut);
  watch([changes], (all) => showOverlay("what-if", requestFor(all).closures));
  watch([changes, outcome, operation], (all, { tried, difference, problem }, { roads }) => {
    const ready = tried === all;
    const retry = h("button", { onclick: action(tryOut) }, t("whatIf.retry"));
    const apply = h("button.primary", { onclick: () => confirmApplying(all) }, t("whatIf.apply"));
    const result = !ready ? h("p.empty", t("whatIf.working")) : problem ? [h("p.notice.bad", problem), retry] : [differenceView(difference), apply];
    render(trial, adders(roads), all.length > 0 && [h("ul.list.what-if-changes", all.map(changeRow)), h(".stack", { "aria-live": "polite" }, result)]);
  });
  return () => showOverlay("what-if", null);
}

function adders(roads) {
  const adder = (picture, key, add) => h("button", { onclick: action(add) }, icon(picture), t(key));
  return h(
    ".form-grid",
    roads && [adder("road", "whatIf.addRoad", addRoad), adder("map", "whatIf.addArea", addArea)],
    adder("box", "whatIf.addStock", addStock),
    adder("sliders", "whatIf.addWeights", setWeights),
  );
}

function changeRow(change) {
  const remove = h("button.quiet", { "aria-label": t("whatIf.removeNamed", change), onclick: () => drop(change) }, t("whatIf.remove"));
  return h("li.row", { key: change.label }, h("strong.grow", named(change.label)), remove);
}

// Each change leaves the list once it is real, so that after a failure only the rest is applied.
function confirmApplying(all) {
  async function submit() {
    for (const change of all.filter((each) => changes.value.includes(each))) {
      await change.apply((change.send ??= sendingOnce()));
      drop(change);
    }
    toast(t("whatIf.applied"));
  }
  const body = h("ul.list", all.map((change) => h("li", h("strong", named(change.label)), h("p.muted", change.effect))));
  dialog({ title: t("whatIf.applyTitle"), body, submitLabel: t("whatIf.applySubmit"), submit });
}

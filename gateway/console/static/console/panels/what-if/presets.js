// The presets side by side. Each costs a whole plan, so they are worked out when asked for.
import { api } from "../../../shared/api.js";
import { h, render } from "../../../shared/dom.js";
import { share } from "../../../shared/figures.js";
import { action } from "../../../shared/widgets.js";
import { clock, number, t, time } from "../../../shared/words.js";
import { mayEdit } from "../../data.js";
import { Cell } from "../../live.js";
import { changes, usePreset } from "./changes.js";

const FIGURES = { urgency: share, fairness: share, travel_minutes: number, needs_with_nothing: number };

export function presetsView(root, watch) {
  const compared = new Cell(null);
  const compare = action(async () => compared.set({ presets: await api.list("presets"), at: clock.now() }));

  watch([compared, changes], (result) => {
    const button = h("button.quiet", { onclick: compare }, t(result ? "whatIf.compareAgain" : "whatIf.compare"));
    const help = h("p.small.muted", result ? t("whatIf.figuresHelp", { time: time(result.at) }) : t("whatIf.presetsHelp"));
    render(root, h(".row.spread.what-if-presets", h("h3", t("whatIf.presets")), button), result && table(result.presets), help);
  });
}

function table(presets) {
  const head = h("tr", h("td"), Object.keys(FIGURES).map((name) => h("th", t(`whatIf.figure.${name}`))));
  return h("table.what-if-table.presets", h("thead", head), h("tbody", presets.map(presetRow)));
}

function presetRow(preset) {
  const name = t(`whatIf.preset.${preset.name}`);
  const onclick = (event) => {
    usePreset(preset);
    event.currentTarget.closest("#panel").scrollTop = 0;
  };
  const onTrial = changes.value.some((change) => change.preset?.name === preset.name);
  const button = h("button", { "aria-pressed": onTrial, title: preset.description, onclick }, name);
  const cells = Object.entries(FIGURES).map(([figure, write]) => (preset.figures[figure] === null ? t("whatIf.none") : write(preset.figures[figure])));
  return h("tr", h("th", { scope: "row" }, mayEdit && preset.name !== "current" ? button : name), cells.map((cell) => h("td.figure", cell)));
}

// A plan's four figures, worded alike on screen and on paper.
import { h } from "./dom.js";
import { duration, t } from "./words.js";

// Rounded down, so that 100% means all.
export const share = (fraction) => t("figures.percent", { percent: Math.floor(100 * fraction + 1e-9) });

export function planFigures(metrics) {
  const figures = {
    satisfaction: share(metrics.demand_satisfaction),
    utilisation: share(metrics.utilisation),
    wait: duration(metrics.mean_wait_minutes),
    completion: duration(metrics.completion_minutes),
  };
  return h("dl.plan-figures", Object.entries(figures).map(([name, value]) => h("div", h("dt", t(`figures.${name}`)), h("dd", value))));
}

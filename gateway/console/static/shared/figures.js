// Shares and a plan's four figures, worded alike on screen and on paper.
import { h } from "./dom.js";
import { duration, t } from "./words.js";

// Only all of it is 100, and only none of it is 0.
export function percent(part, whole) {
  if (part >= whole) return 100;
  return part > 0 ? Math.min(99, Math.max(1, Math.round((100 * part) / whole))) : 0;
}

export const share = (fraction) => t("figures.percent", { percent: percent(fraction, 1) });

export function planFigures(metrics) {
  const figures = {
    satisfaction: share(metrics.demand_satisfaction),
    utilisation: share(metrics.utilisation),
    wait: duration(metrics.mean_wait_minutes),
    completion: duration(metrics.completion_minutes),
  };
  return h("dl.plan-figures", Object.entries(figures).map(([name, value]) => h("div", h("dt", t(`figures.${name}`)), h("dd", value))));
}

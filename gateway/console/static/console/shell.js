// The tabs, and the one panel that is open. A panel is a module in panels/ that exports
// `mount(root, { watch, argument })`. What it watches is dropped when it closes.
import { h, render } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { number, t } from "../shared/words.js";
import { alerts } from "./data.js";
import { Cell, watch } from "./live.js";

const TABS = [
  { id: "places", icon: "place" },
  { id: "dispatches", icon: "truck" },
  { id: "people", icon: "people" },
  { id: "alerts", icon: "alert" },
  { id: "roads", icon: "road" },
  { id: "stock", icon: "box" },
  { id: "whatIf", icon: "branch", file: "what-if" },
  { id: "history", icon: "clock" },
  { id: "setup", icon: "sliders" },
];

export const openTab = new Cell(null);
const panel = document.getElementById("panel");
let stops = [];

// `mount` may return a function to call when the panel closes.
export async function openPanel(id, argument) {
  const tab = TABS.find((each) => each.id === id) ?? TABS[0];
  openTab.set(tab.id);
  history.replaceState(null, "", `#${tab.id}`);
  const { mount } = await import(`./panels/${tab.file ?? tab.id}.js`);
  if (openTab.value !== tab.id) return;
  for (const stop of stops.splice(0)) stop?.();
  const root = h(".panel", { "data-panel": tab.id });
  panel.replaceChildren(root);
  panel.scrollTop = 0;
  stops.push(mount(root, { argument, watch: (cells, show) => stops.push(watch(cells, show)) }));
}

watch([openTab, alerts], (open, standing) => {
  const waiting = standing.filter((alert) => !alert.decision).length;
  const button = (tab) =>
    h(
      "button",
      { key: tab.id, "aria-current": tab.id === open ? "page" : null, onclick: () => openPanel(tab.id) },
      icon(tab.icon),
      h("span", t(`tab.${tab.id}`)),
      tab.id === "alerts" && waiting > 0 && h("span.count", number(waiting)),
    );
  render(document.getElementById("tabs"), TABS.map(button));
});

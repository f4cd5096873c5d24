// What the plan would send, what is on its way, and what is over.
import { api, route } from "../../shared/api.js";
import { h, render } from "../../shared/dom.js";
import { steadily } from "../../shared/steady.js";
import { action, toast } from "../../shared/widgets.js";
import { number, t } from "../../shared/words.js";
import { alerts, chosen, mayEdit, nameOf, openDispatches, places, plan, proposed, resources, settings, vehicles, warehouses } from "../data.js";
import { Cell, watch as watchUntilStopped } from "../live.js";
import { focusOn, showOverlay } from "../map/index.js";
import { concerns, endedDispatches } from "../work.js";
import { card, refusals } from "./dispatches/card.js";
import { changesNote, planChanges } from "./dispatches/changes.js";

const VIEWS = ["now", "later", "open", "finished"];
const PAGE = 50;

// `argument` is the id of a dispatch to show.
export function mount(root, { watch, argument }) {
  const state = { view: "now", search: "", shown: PAGE, sought: null };
  const lists = { now: [], later: [], open: [], finished: null };
  const ready = new Cell();
  const [head, note, body] = [h(".stack"), h(".stack.send-notes"), h(".stack")];
  root.append(head, note, body);
  let stopFinished;

  function show(change) {
    Object.assign(state, { shown: PAGE }, change);
    if (state.view === "finished") stopFinished ??= watchUntilStopped([endedDispatches, openDispatches], takeFinished);
    draw();
  }

  function takeFinished(ended, open) {
    const stillOpen = new Set(open.map((dispatch) => dispatch.id));
    lists.finished = ended.filter((dispatch) => !stillOpen.has(dispatch.id));
    steadily(root, draw);
  }

  function draw() {
    if (!ready.value) return;
    render(head, heading(state, lists, show));
    render(note, state.view === "now" && [plan.value?.failure && h("p.notice.bad", plan.value.failure), automatic(), changesNote()]);
    note.hidden = !note.firstChild;
    render(body, lists[state.view] && listing(state, lists[state.view], show));
  }

  function reveal() {
    const view = VIEWS.find((name) => lists[name]?.some((dispatch) => dispatch.id === state.sought));
    if (view && !root.querySelector("li[aria-current]")) show({ view, search: "" });
    root.querySelector("li[aria-current]")?.scrollIntoView({ block: "nearest" });
    showWay(lists[view]?.find((dispatch) => dispatch.id === state.sought));
  }

  watch([proposed, openDispatches, alerts, settings, refusals, places, resources, warehouses], (pair, open, standing) => {
    Object.assign(lists, byDeparture(pair));
    lists.open = troubledFirst(open, standing);
    if (!ready.value) ready.set(true);
    steadily(root, draw);
  });
  watch([planChanges], () => steadily(root, draw));
  watch([chosen, ready], (thing) => {
    state.sought = thing?.kind === "dispatch" ? thing.id : null;
    draw();
    reveal();
  });
  if (argument) chosen.set({ kind: "dispatch", id: argument });
  return () => {
    stopFinished?.();
    showWay(null);
  };
}

function showWay(dispatch) {
  const [from, to] = [warehouses.value.get(dispatch?.warehouse), places.value.get(dispatch?.place)];
  if (!from || !to) return showOverlay("dispatch", null);
  showOverlay("dispatch", { type: "LineString", coordinates: [[from.lon, from.lat], ...dispatch.route, [to.lon, to.lat]] });
  focusOn(to.lat, to.lon);
}

function byDeparture({ plan: latest, proposals }) {
  const start = Date.parse(latest?.time);
  const waits = (dispatch) => Date.parse(dispatch.leaves) > start;
  return { now: proposals.filter((dispatch) => !waits(dispatch)), later: proposals.filter(waits) };
}

function troubledFirst(open, standing) {
  const troubled = new Set(open.filter((dispatch) => standing.some((alert) => concerns(alert, dispatch))));
  return [...troubled, ...open.filter((dispatch) => !troubled.has(dispatch))];
}

function heading({ view, search }, lists, show) {
  const segment = (name) =>
    h(
      "button",
      { "aria-pressed": name === view, onclick: () => show({ view: name }) },
      t(`send.view.${name}`),
      name !== "finished" && h("span.small.muted", number(lists[name].length)),
    );
  // A search would hide some of what this button sends.
  const mayConfirm = mayEdit && view === "now" && !search && lists.now.length > 0;
  return [
    h(".row.spread.send-title", h("h2", t("send.title")), mayConfirm && h("button.primary", { onclick: action(() => confirmAll(lists.now[0].plan)) }, t("send.confirmAll"))),
    h(".segments", { role: "group", "aria-label": t("send.title") }, VIEWS.map(segment)),
    h("input", { type: "search", value: search, placeholder: t("send.search"), "aria-label": t("send.search"), oninput: (event) => show({ search: event.currentTarget.value }) }),
  ];
}

async function confirmAll(planId) {
  const { confirmed, refused } = await api.post(route`plans/${planId}/confirm`);
  refusals.set(new Map(refused.map(({ id, detail }) => [id, detail])));
  if (confirmed.length) toast(t("send.confirmedAll", { count: confirmed.length }));
  if (refused.length) toast(t("send.refusedSome", { count: refused.length, reason: refused[0].detail }), "bad");
}

function listing({ view, search, shown, sought }, all, show) {
  const found = search.trim() ? all.filter(matching(search)) : all;
  if (!found.length) return h("p.empty", t(all.length ? "send.noMatch" : plan.value ? `send.empty.${view}` : "send.noPlan"));
  const visible = [...found.slice(shown).filter((dispatch) => dispatch.id === sought), ...found.slice(0, shown)];
  const keyOf = keyMaker();
  return [
    h("ul.list.dispatches", { key: view }, visible.map((dispatch) => card(dispatch, keyOf(dispatch), dispatch.id === sought))),
    found.length > shown && h("button", { key: "more", onclick: () => show({ shown: shown + PAGE }) }, t("action.more")),
  ];
}

function matching(search) {
  const words = search.toLowerCase().split(/\s+/);
  return ({ id, place, warehouse, resource, assignee, vehicles: carriers }) => {
    const names = [id, nameOf(places, place), nameOf(warehouses, warehouse), nameOf(resources, resource), assignee, ...carriers.map((each) => nameOf(vehicles, each))];
    const text = names.join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  };
}

// Each plan numbers its proposals anew. One that says the same keeps its row, and the focus.
function keyMaker() {
  const seen = new Map();
  return ({ id, status, warehouse, place, resource, task, quantity }) => {
    if (status !== "proposed") return id;
    const content = JSON.stringify([warehouse, place, resource, task, quantity]);
    seen.set(content, (seen.get(content) ?? 0) + 1);
    return content + seen.get(content);
  };
}

function automatic() {
  const isOn = settings.value.auto_confirm;
  if (!mayEdit) return isOn && h("p.notice", t("send.automaticIsOn"));
  async function onchange({ currentTarget: box }) {
    try {
      settings.set(await api.patch("settings", { auto_confirm: box.checked }));
    } catch (error) {
      box.checked = isOn;
      toast(error.message, "bad");
    }
  }
  return h(
    "label.tick.small",
    { key: "automatic" },
    h("input", { type: "checkbox", checked: isOn, onchange }),
    t("send.automatic"),
  );
}

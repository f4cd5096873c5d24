// Who does what next. The timeline under the map shows the same schedule while this is open.
import { api, route } from "../../shared/api.js";
import { h, named, render } from "../../shared/dom.js";
import { steadily } from "../../shared/steady.js";
import { action } from "../../shared/widgets.js";
import { ago, t, time } from "../../shared/words.js";
import { mayEdit, nameOf, places } from "../data.js";
import { downloads } from "../downloads.js";
import { watch as watchUntilStopped } from "../live.js";
import { Paging } from "../parts.js";
import { byPerson, momentOf, scheduleOf, schedules, shownKind, workStatus } from "../people.js";

const MOST_REASONS = 20;

export function mount(root, { watch, argument }) {
  const [head, body] = [h(".stack"), h(".stack")];
  let stop = null;
  root.append(head, body);
  shownKind.set(argument ?? null);

  watch([schedules, shownKind], (all, kind) => {
    const kinds = Object.keys(scheduleOf).filter((name) => all.some((each) => each.kind === name));
    if (kinds.length && !kinds.includes(kind)) shownKind.set(kinds[0]);
    const again = mayEdit && kinds.length > 0 && h("button", { onclick: action(() => api.post(route`schedules?kind=${kind}`)) }, t("people.again"));
    const choose = (name) => h("button", { "aria-pressed": name === kind, onclick: () => shownKind.set(name) }, t(`people.kind.${name}`));
    render(
      head,
      h(".row.spread", h("h2", t("tab.people")), again),
      kinds.length ? h(".segments", { role: "group" }, kinds.map(choose)) : h("p.empty", t("people.none")),
      h("p.notice.bad", all.find((each) => each.kind === kind)?.failure),
    );
  });
  watch([shownKind], (kind) => {
    const paging = new Paging();
    const draw = (schedule) => steadily(body, () => render(body, schedule && view(schedule, paging)));
    stop?.();
    // The last kind's people must not stand under this kind's name while it is fetched.
    render(body);
    stop = kind && watchUntilStopped([scheduleOf[kind], paging, places], draw);
  });
  return () => {
    stop?.();
    shownKind.set(null);
  };
}

function view(schedule, paging) {
  const people = byPerson(schedule);
  const done = schedule.assignments.filter((job) => job.status === "done").length;
  const last = schedule.assignments.reduce((latest, job) => Math.max(latest, job.end), 0);
  const summary = { done, all: schedule.assignments.length, ends: time(momentOf(schedule, last)), age: ago(schedule.time) };
  return [
    people.length > 0 && h("p.muted", t("people.summary", summary)),
    leftOut(schedule.unscheduled),
    schedule.notes.length > 0 && h("details.notice", { key: "notes" }, h("summary", t("people.notes")), schedule.notes.map((note) => h("p", note))),
    h("ul.list", { key: "people" }, paging.cut(people).map((person) => personRow(schedule, person))),
    paging.more(people),
    downloads(schedule.kind),
  ];
}

function leftOut(entries) {
  const line = (entry) => h("p", h("b", named(entry.patient ?? entry.task)), ": ", entry.reason);
  const more = entries.length > MOST_REASONS && h("p", t("people.more", { count: entries.length - MOST_REASONS }));
  const title = h("summary", t("people.leftOut", { count: entries.length }));
  return entries.length > 0 && h("details.notice.warn", { key: "left out" }, title, entries.slice(0, MOST_REASONS).map(line), more);
}

function personRow(schedule, { who, name, work }) {
  const left = work.filter((job) => job.status !== "done");
  const heading = h(".row.spread", h("h3", named(name)), h("span.small.muted", t("people.left", { count: left.length })));
  return h("li.stack.tight", { key: who, "data-person": who }, heading, left[0] && jobRow(schedule, left[0]));
}

function jobRow(schedule, job) {
  const step = job.status === "planned" ? "start" : "done";
  const when = t("people.when", { from: time(momentOf(schedule, job.start)), to: time(momentOf(schedule, job.end)) });
  const report = action(() => api.post(route`assignments/${job.id}/${step}`));
  return h(
    ".row.steady",
    { key: `${job.id} ${step}` },
    h(".grow", h("p", named(job.name || job.task)), h("p.small.muted", [workStatus(job), when, job.place && !job.hospital && nameOf(places, job.place)].filter(Boolean).join(" · "))),
    mayEdit && h("button", { onclick: report }, t(`people.step.${step}`)),
  );
}

// A scheduled person's next task, with what follows it.
import { route } from "../../shared/api.js";
import { h, named } from "../../shared/dom.js";
import { icon } from "../../shared/icons.js";
import { action } from "../../shared/widgets.js";
import { t, time } from "../../shared/words.js";
import { data, fetched, nameOf } from "../data.js";
import { mayReport } from "../gateway.js";
import { actions, enqueue } from "../outbox.js";
import { resting, stepThenRest } from "../resting.js";

const SHOWN_LATER = 3;

// What the gateway last said, with the reports that it had not yet heard.
function workLeft() {
  const reports = actions("waiting", "sent").filter((entry) => entry.assignment && !(entry.sent < fetched.assignments));
  const statusOf = (job) => reports.findLast((entry) => entry.assignment === job.id)?.status ?? job.status;
  return (data.assignments ?? []).map((job) => ({ ...job, status: statusOf(job) })).filter((job) => job.status !== "done");
}

function report(job, step, status) {
  const label = t(`field.task.${step}Label`, { name: job.name || job.task });
  return stepThenRest(() => enqueue({ path: route`assignments/${job.id}/${step}`, body: {}, timed: true, label, assignment: job.id, status }));
}

export function taskCard() {
  const [job, ...later] = workLeft();
  if (!job) return null;
  const [step, status] = job.status === "planned" ? ["start", "started"] : ["done", "done"];
  const when = t("people.when", { from: time(job.starts), to: time(job.ends) });
  const following = (each) => h("li.row.spread", named(each.name || each.task), h("span.figure", time(each.starts)));
  return h(
    "article.card.stack",
    { key: "task" },
    h(
      ".stack.tight",
      h(".row.spread", h("h2", named(job.name || job.task)), h("span.badge.confirmed", t(job.status === "planned" ? "field.task.next" : "work.started"))),
      h("p.muted", when, job.place && !job.hospital && [" · ", named(nameOf("places", job.place))]),
    ),
    job.lat != null && h("a.button.quiet", { href: `geo:${job.lat},${job.lon}?q=${job.lat},${job.lon}` }, icon("place"), t("field.job.navigate")),
    mayReport() && h("button.primary.steady", { key: `${job.id} ${step}`, disabled: resting, onclick: action(() => report(job, step, status)) }, t(`field.task.${step}`)),
    later.length > 0 && h("ul.list", { "aria-label": t("field.task.later") }, later.slice(0, SHOWN_LATER).map(following)),
  );
}

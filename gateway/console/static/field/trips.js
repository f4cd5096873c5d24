// The user's dispatches as they will stand once the outbox is through, grouped by trip.
import { route } from "../shared/api.js";
import { t } from "../shared/words.js";
import { amount, data, fetched, nameOf } from "./data.js";
import { actions, enqueue } from "./outbox.js";

const ORDER = ["confirmed", "under_way", "on_site", "done", "returned"];
const LEADS_TO = { depart: "under_way", arrive: "on_site", deliver: "done", return: "returned" };

function foreseen(dispatch, steps) {
  const result = { ...dispatch };
  for (const { status, body, state } of steps.filter((step) => step.dispatch === dispatch.id)) {
    if (ORDER.indexOf(status) > ORDER.indexOf(result.status)) result.status = status;
    result.delivered = body.quantity ?? result.delivered;
    result.unsent ||= state === "waiting";
  }
  return result;
}

// Oldest first, whatever their status, so that a card stays under the thumb.
export function trips() {
  const steps = actions("waiting", "sent").filter((step) => step.dispatch && !(step.sent < fetched.dispatches));
  const grouped = new Map();
  for (const dispatch of [...data.dispatches].reverse().map((known) => foreseen(known, steps))) {
    const { id, warehouse, place, vehicles, assignee, status, km, minutes } = dispatch;
    const key = JSON.stringify([warehouse, place, vehicles, assignee, status]);
    if (!grouped.has(key)) grouped.set(key, { id, warehouse, place, vehicles, status, km, minutes, route: dispatch.route, load: [] });
    grouped.get(key).load.push(dispatch);
  }
  return [...grouped.values()];
}

export function isCut({ status, load }) {
  const cuts = (alert) => alert.kind === "route_cut" && load.some(({ id }) => id === alert.subject);
  return ["confirmed", "under_way"].includes(status) && Boolean(data.alerts?.some(cuts));
}

export const mustComeBack = ({ load }) => load.some((d) => d.reusable || d.vehicles.length || d.delivered < d.quantity);

// `arrived` gives, for a delivery, how much of each dispatch did.
export function takeStep(trip, step, arrived) {
  const reports = trip.load.map((dispatch) => {
    const quantity = arrived?.(dispatch);
    const label = t(`field.did.${step}`, {
      amount: amount(quantity ?? dispatch.quantity, dispatch.resource),
      resource: nameOf("resources", dispatch.resource),
      place: nameOf("places", dispatch.place),
    });
    return { path: route`dispatches/${dispatch.id}/${step}`, body: { quantity }, timed: true, label, dispatch: dispatch.id, status: LEADS_TO[step] };
  });
  return enqueue(...reports);
}

// The forms that act on a dispatch. Each keeps to the one it opened on, whatever the list does.
import { api, route } from "../../../shared/api.js";
import { h, named } from "../../../shared/dom.js";
import { choice, dialog, field } from "../../../shared/widgets.js";
import { t } from "../../../shared/words.js";
import { nameOf, openDispatches, places, vehicles, warehouses } from "../../data.js";
import { loadText } from "../../work.js";

function summary(dispatch) {
  const ends = { warehouse: nameOf(warehouses, dispatch.warehouse), place: nameOf(places, dispatch.place) };
  return h("p", t("send.summary", { load: loadText(dispatch), ...ends }));
}

// A change to a proposal would go with the next plan, so saving one confirms it.
export async function askToChange(dispatch, wasRefused) {
  let isProposal = dispatch.status === "proposed";
  const drivers = (await api.list("users")).filter((user) => user.name === dispatch.assignee || (!user.revoked && user.role !== "viewer"));
  const fleet = vehiclesFor(dispatch);

  async function submit(form) {
    const change = {};
    if (form.assignee !== (dispatch.assignee ?? "")) change.assignee = form.assignee || null;
    const ticked = fleet.map((vehicle) => vehicle.id).filter((id) => `vehicle:${id}` in form);
    if (ticked.length !== dispatch.vehicles.length || ticked.some((id) => !dispatch.vehicles.includes(id))) change.vehicles = ticked;
    // A stated quantity may exceed the need, so an unchanged one is stated only after a warning.
    if (form.quantity && (wasRefused || Number(form.quantity) !== dispatch.quantity)) change.quantity = Number(form.quantity);
    try {
      await (isProposal ? confirm(change) : api.patch(route`dispatches/${dispatch.id}`, change));
    } catch (error) {
      wasRefused ||= error.status === 409;
      throw error;
    }
  }

  // Confirming what a colleague has confirmed meanwhile succeeds, and changes nothing.
  async function confirm(change) {
    const saved = await api.post(route`dispatches/${dispatch.id}/confirm`, change);
    const text = (value) => JSON.stringify([value].flat().sort());
    if (Object.entries(change).every(([name, value]) => text(saved[name]) === text(value))) return;
    isProposal = false;
    throw new Error(t("send.confirmedMeanwhile", { load: loadText(saved) }));
  }

  const assignee = choice(t("send.driver"), { name: "assignee", value: dispatch.assignee ?? "" }, [["", t("send.nobody")], ...drivers.map(({ name }) => [name, name])]);
  dialog({
    title: t("send.changeTitle"),
    submitLabel: t(isProposal ? "send.saveAndConfirm" : "action.save"),
    body: [
      summary(dispatch),
      !dispatch.departed && field(t("send.quantity"), { name: "quantity", type: "number", min: 1, required: true, value: dispatch.quantity }),
      vehicleChoice(dispatch, fleet),
      assignee,
    ],
    submit,
  });
}

// Its own first, then the free ones at its warehouse. A carrier may take several loads on one trip.
function vehiclesFor(dispatch) {
  const sameTrip = (job) => job.status === "confirmed" && job.warehouse === dispatch.warehouse && job.place === dispatch.place;
  const jobs = new Map(openDispatches.value.flatMap((job) => job.vehicles.map((id) => [id, job])));
  const isOwn = ({ id }) => dispatch.vehicles.includes(id);
  const isHere = ({ warehouse }) => warehouse === dispatch.warehouse;
  function isFree(vehicle) {
    const job = jobs.get(vehicle.id);
    return vehicle.resource ? !job && isHere(vehicle) && vehicle.resource === dispatch.resource : !job || sameTrip(job);
  }
  const usable = [...vehicles.value.values()].filter((vehicle) => isOwn(vehicle) || isFree(vehicle));
  return usable.sort((a, b) => isOwn(b) - isOwn(a) || isHere(b) - isHere(a));
}

function vehicleChoice(dispatch, fleet) {
  const tick = ({ id, name, warehouse }) =>
    h(
      "label.tick",
      h("input", { type: "checkbox", name: `vehicle:${id}`, checked: dispatch.vehicles.includes(id) }),
      h("span.grow", named(name || id)),
      h("span.small.muted", named(nameOf(warehouses, warehouse))),
    );
  const help = !fleet.length ? "send.noVehicle" : dispatch.status === "proposed" && "send.anyVehicle";
  return h("fieldset.fleet", h("legend", t("send.vehicles")), h("div", fleet.map(tick)), help && h("p.small.muted", t(help)));
}

export function askWhatArrived(dispatch) {
  const value = dispatch.finished ? dispatch.delivered : dispatch.quantity;
  dialog({
    title: t("send.deliverTitle"),
    body: [
      summary(dispatch),
      field(t("send.arrivedQuantity"), { name: "quantity", type: "number", min: 0, max: dispatch.quantity, required: true, value }),
      h("p.small.muted", t("send.deliverHelp")),
    ],
    submit: ({ quantity }) => api.post(route`dispatches/${dispatch.id}/deliver`, { quantity: Number(quantity) }),
  });
}

export function askToCancel(dispatch) {
  const outcome = dispatch.status === "proposed" ? "proposal" : dispatch.departed ? "left" : "reserved";
  const node = dialog({
    title: t("send.cancelTitle"),
    submitLabel: t("send.cancelIt"),
    body: [summary(dispatch), h("p.muted", t(`send.cancelHelp.${outcome}`))],
    submit: () => api.post(route`dispatches/${dispatch.id}/cancel`),
  });
  // Here "Cancel" would mean both things.
  node.querySelector("button[type=button]").textContent = t("send.keepIt");
}

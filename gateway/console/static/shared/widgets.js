// The few controls that every panel needs.
import { h } from "./dom.js";
import { t } from "./words.js";

const TOAST_MS = 6000;
const toasts = document.body.appendChild(h(".toasts", { role: "status" }));

export function toast(message, kind = "") {
  const node = toasts.appendChild(h("p.toast", { class: kind }, message));
  setTimeout(() => node.remove(), kind === "bad" ? 2 * TOAST_MS : TOAST_MS);
}

// A click handler that ignores a second tap while it works, and says what went wrong.
// The attribute is its only state, so a button never looks ready while it ignores taps.
export function action(work) {
  return async ({ currentTarget: button }) => {
    if (button.hasAttribute("aria-disabled")) return;
    button.setAttribute("aria-disabled", "true");
    try {
      await work();
    } catch (error) {
      toast(error.message, "bad");
    } finally {
      button.removeAttribute("aria-disabled");
    }
  };
}

export const badge = (status) => h("span.badge", { class: status }, t(`status.${status}`));

export const field = (label, attributes) => h("label", label, h("input", attributes));

// `options` are pairs of a value and its text.
export function choice(label, attributes, options) {
  return h("label", label, h("select", attributes, options.map(([value, text]) => h("option", { key: value, value }, text))));
}

// A modal form. `submit` gets its values by name; if it throws, the form stays open and says why.
export function dialog({ title, body, submitLabel = t("action.save"), submit }) {
  const problem = h("p.notice.bad", { role: "alert" });
  const send = h("button.primary", submitLabel);
  async function onsubmit(event) {
    event.preventDefault();
    send.disabled = true;
    problem.textContent = "";
    try {
      await submit(Object.fromEntries(new FormData(event.currentTarget)));
      node.close();
    } catch (error) {
      problem.textContent = error.message;
      send.disabled = false;
      // It may have been closed while it waited.
      if (!node.open) toast(`${title}: ${error.message}`, "bad");
    }
  }
  const cancel = h("button", { type: "button", onclick: () => node.close() }, t(submit ? "action.cancel" : "action.close"));
  const form = h("form.stack", { onsubmit }, h("h2", title), body, problem, h(".row.end", cancel, submit && send));
  const node = document.body.appendChild(h("dialog", { "aria-label": title, onclose: () => node.remove() }, form));
  node.showModal();
  return node;
}

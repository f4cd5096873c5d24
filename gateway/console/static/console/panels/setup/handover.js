// Handing a secret to a phone or a device. It is shown once, and this page keeps no copy.
import { api } from "../../../shared/api.js";
import { h, render } from "../../../shared/dom.js";
import { icon } from "../../../shared/icons.js";
import { action, dialog, toast } from "../../../shared/widgets.js";
import { t } from "../../../shared/words.js";
import { Source } from "../../live.js";

export const addresses = new Source([], () => api.get("addresses"));

// A secret is shown once, so none is made until the address for its link is known.
export function addButton(label, onclick, watch) {
  const button = h("button.primary", { disabled: true, onclick }, icon("plus"), label);
  watch([addresses], () => (button.disabled = false));
  return button;
}

export function loopbackAdvice() {
  if (!addresses.value.local_only) return null;
  return h("p.notice.warn", t("setup.loopback"), " ", h("code", "--host 0.0.0.0"), " ", t("setup.loopbackThen"));
}

// No code is drawn for an address that a phone cannot reach.
export function qrCode(text, help) {
  if (addresses.value.local_only) return loopbackAdvice();
  const frame = h(".qr-code");
  const form = new FormData();
  form.append("text", text);
  api.post("qr-codes", form).then(
    ({ image }) => render(frame, h("img", { src: image, alt: t("setup.qrCode") })),
    (error) => render(frame, h("p.notice.bad", t("setup.noQrCode", { reason: error.message }))),
  );
  return [h("p", help), frame];
}

export function copyable(label, text) {
  const box = h("textarea.secret", { readonly: true, rows: Math.max(2, text.split("\n").length), "aria-label": label, value: text });
  async function copy() {
    box.select();
    // Without HTTPS there is no navigator.clipboard.
    if (navigator.clipboard) await navigator.clipboard.writeText(text);
    else document.execCommand("copy");
    toast(t("setup.copied"));
  }
  return h("div", h(".row.spread", h("strong", label), h("button.quiet", { type: "button", onclick: action(copy) }, t("setup.copy"))), box);
}

export function askFirst(title, consequence, submitLabel, submit) {
  dialog({ title, body: h("p", consequence), submitLabel, submit });
}

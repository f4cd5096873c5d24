// Elements from data. A string always becomes a text node, so users' text is never parsed as HTML.

const PROPERTIES = new Set(["value", "checked", "selected"]);
// These come from using an element, not from drawing it, so they outlast a redraw.
const SET_BY_USE = new Set(["open", "aria-disabled"]);

// h("button.primary", { onclick, disabled }, "Send"). The attributes may be left out.
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag || "div");
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  if (classes.length) node.className = classes.join(" ");
  node.append(...nodes(rest));
  node.given = attributes;
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on") || PROPERTIES.has(name)) node[name] = value;
    else if (name === "style") for (const [property, text] of Object.entries(value)) node.style.setProperty(property, text);
    else if (name === "class") node.classList.add(...(value || "").split(" ").filter(Boolean));
    else if (name.startsWith("aria-") ? value != null : value !== false && value != null) node.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
  }
  return node;
}

// A name that a user gave, in whatever script.
export const named = (text) => h("bdi", text);

// Makes `parent` hold these children, changing only what differs, so that focus, scroll and
// half-typed text survive a live update. Give list items a `key`. In handlers, use `event.currentTarget`.
export function render(parent, ...children) {
  const wanted = nodes(children);
  const keyed = new Map([...parent.children].filter((node) => node.given?.key != null).map((node) => [node.given.key, node]));
  const stillWanted = new Set(wanted.map((node) => node.given?.key));
  for (const [key, node] of keyed) if (!stillWanted.has(key)) node.remove();
  wanted.forEach((next, index) => {
    const here = parent.childNodes[index] ?? null;
    const old = next.given?.key != null ? keyed.get(next.given.key) : here?.given?.key == null ? here : null;
    const same = old && old.nodeName === next.nodeName && !(next instanceof SVGElement && !next.isEqualNode(old));
    const node = same ? update(old, next) : next;
    if (old && !same) old.replaceWith(node);
    if (node !== parent.childNodes[index]) parent.insertBefore(node, parent.childNodes[index] ?? null);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function update(old, next) {
  if (old === next || next instanceof SVGElement) return old;
  if (!(old instanceof Element)) {
    if (old.data !== next.data) old.data = next.data;
    return old;
  }
  for (const name of old.getAttributeNames()) if (!next.hasAttribute(name) && !SET_BY_USE.has(name)) old.removeAttribute(name);
  for (const { name, value } of next.attributes) {
    if (name === "style") old.style.cssText = value;
    else if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  render(old, ...next.childNodes);
  const before = old.given ?? {};
  old.given = next.given ?? {};
  for (const name of Object.keys({ ...before, ...old.given })) {
    if (name.startsWith("on")) old[name] = old.given[name] ?? null;
    else if (PROPERTIES.has(name) && before[name] !== old.given[name]) old[name] = old.given[name] ?? "";
  }
  return old;
}

function nodes(children) {
  const given = children.flat(Infinity).filter((child) => child != null && child !== false && child !== "");
  return given.map((child) => (child instanceof Node ? child : document.createTextNode(child)));
}

// Lets any part ask for the page to be drawn again, or for another tab.
import { betweenTaps } from "../shared/steady.js";

let draw = () => {};
let due = false;

export function drawWith(drawPage) {
  draw = drawPage;
  addEventListener("hashchange", redraw);
  redraw();
}

export function redraw() {
  if (due) return;
  due = true;
  queueMicrotask(() => betweenTaps(drawNow));
}

function drawNow() {
  due = false;
  draw();
}

export function openTab(id) {
  location.hash = id;
  redraw();
}

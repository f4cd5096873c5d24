// A tap must land on what the person saw, however the page changes under it.

const CONTROLS = "button, a, label, summary";
const LONGEST_PRESS_MS = 1500;
const SETTLING = { opacity: [0.45, 1], pointerEvents: ["none", "none"] };
const SETTLING_MS = 600;

const heldBack = [];
let press = null;
let lastClicked = null;

// Runs `redraw` now, or once the control that is being pressed has had its click.
export function betweenTaps(redraw) {
  if (press) heldBack.push(redraw);
  else redraw();
}

// Runs `redraw`. Each `.steady` element that it moved or brought in takes no clicks for a moment.
export function steadily(root, redraw) {
  const rows = () => [...root.querySelectorAll(".steady")];
  const before = new Map(rows().map((row) => [row, row.getBoundingClientRect().top]));
  redraw();
  if (!before.size) return;
  const shifted = rows().filter((row) => !(Math.abs(row.getBoundingClientRect().top - before.get(row)) < 4));
  for (const row of shifted) row.animate(SETTLING, SETTLING_MS);
}

function hold({ target, button }) {
  if (button !== 0 || !target.closest(CONTROLS)) return;
  clearTimeout(press);
  press = setTimeout(release, LONGEST_PRESS_MS);
}

function release() {
  clearTimeout(press);
  press = null;
  for (const redraw of heldBack.splice(0)) queueMicrotask(redraw);
}

// The first click may have brought another control under the pointer: a dialog's, or the next row's.
function dropStraySecondClick(event) {
  const control = event.target.closest(CONTROLS);
  if (event.detail < 2 || !control || control === lastClicked) {
    lastClicked = control;
    return;
  }
  event.preventDefault();
  event.stopPropagation();
  release();
}

addEventListener("pointerdown", hold, { capture: true });
addEventListener("click", dropStraySecondClick, { capture: true });
addEventListener("click", release);
addEventListener("pointercancel", release);

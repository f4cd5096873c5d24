// Keeps a click from landing on a row that a live update has just slid under the pointer.

const SETTLING = { opacity: [0.45, 1], pointerEvents: ["none", "none"] };
const SETTLING_MS = 600;

// Runs `redraw`. Each `.steady` element that it moved or brought in takes no clicks for a moment.
export function steadily(root, redraw) {
  const rows = () => [...root.querySelectorAll(".steady")];
  const before = new Map(rows().map((row) => [row, row.getBoundingClientRect().top]));
  redraw();
  if (!before.size) return;
  const shifted = rows().filter((row) => !(Math.abs(row.getBoundingClientRect().top - before.get(row)) < 4));
  for (const row of shifted) row.animate(SETTLING, SETTLING_MS);
}

"use strict";
// Names beside symbols, wherever there is room. They are buttons, so the keyboard reaches them.

const LABEL = { font: "600 12px system-ui, sans-serif", height: 16, maxWidth: 170, gap: 13 };

// The boxes already in use on the screen.
function screenSpace(size, taken = []) {
  const overlap = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
  const inside = ({ x, y, w, h }) => x >= 0 && y >= 0 && x + w <= size.x && y + h <= size.y;
  return {
    take: (box) => taken.push(box),
    copy: () => screenSpace(size, [...taken]),
    claim(boxes) {
      const free = boxes.find((box) => inside(box) && !taken.some((other) => overlap(box, other)));
      if (free) taken.push(free);
      return free;
    },
  };
}

function boxAround({ x, y }, w, h = w) {
  return { x: x - w / 2, y: y - h / 2, w, h };
}

// Beside, above and below first; then the corners.
function boxesBeside({ x, y }, w, h) {
  const [dx, dy] = [LABEL.gap + w / 2, LABEL.gap + h / 2];
  const sides = [[dx, 0], [-dx, 0], [0, -dy], [0, dy]];
  const corners = [[dx - 14, -dy], [dx - 14, dy], [14 - dx, -dy], [14 - dx, dy]];
  return [...sides, ...corners].map(([right, down]) => boxAround({ x: x + right, y: y + down }, w, h));
}

function labelLayer(map, onChoose) {
  const layer = element("div", "labels leaflet-zoom-hide");
  map.getPane("markerPane").append(layer);
  let buttons = new Map();

  function newButton({ key, kind }) {
    const button = layer.appendChild(element("button", `label ${kind}`));
    button.dir = "auto";
    button.style.font = LABEL.font;
    L.DomEvent.on(button, "click", (event) => {
      L.DomEvent.stop(event);
      onChoose(key);
    });
    return button;
  }

  // Buttons are reused, so that the keyboard's focus outlives a redraw.
  return function showLabels(pen, marks, space) {
    const shown = new Map();
    pen.font = LABEL.font;
    for (const { site, at } of marks) {
      const width = Math.min(Math.ceil(pen.measureText(site.name).width) + 4, LABEL.maxWidth);
      const box = space.claim(boxesBeside(at, width, LABEL.height));
      if (!box) continue;
      const button = buttons.get(site.key) ?? newButton(site);
      button.textContent = site.name;
      Object.assign(button.style, { width: `${box.w}px`, height: `${box.h}px` });
      L.DomUtil.setPosition(button, map.containerPointToLayerPoint([box.x, box.y]).round());
      shown.set(site.key, button);
    }
    for (const [key, button] of buttons) if (!shown.has(key)) button.remove();
    buttons = shown;
  };
}

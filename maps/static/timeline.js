"use strict";
// The schedule, one dispatch a row. Only the rows in view exist, so its length costs nothing.

const ROW_PIXELS = 24;

function timelineBar(className, from, to, span) {
  const bar = element("i", className);
  Object.assign(bar.style, { left: `${(100 * from) / span}%`, width: `${(100 * (to - from)) / span}%` });
  return bar;
}

function timelineRow({ warehouse, place, resource, quantity, depart, arrive, finish, back }, span, clock) {
  const load = `${formatNumber(quantity)} × ${resource.name}${resource.unit && ` (${resource.unit})`}`;
  const bars = [timelineBar("out", depart, arrive, span), timelineBar("task", arrive, finish, span)];
  if (back !== null) bars.push(timelineBar("back", finish, back, span));
  const caption = [element("b", "", place.name), element("span", "", load), element("span", "from", `from ${warehouse.name}`)];
  const row = element("button", "trip", element("span", "caption", ...caption), element("span", "track", ...bars));
  const times = Object.entries({ leaves: depart, arrives: arrive, done: finish, back })
    .filter(([, minutes]) => minutes !== null)
    .map(([event, minutes]) => `${event} ${formatMoment(minutes, clock)}`);
  row.title = `${load}, ${warehouse.name} to ${place.name}: ${times.join(", ")}`;
  return row;
}

// A line at each cycle's start, or at every so many where they would crowd.
function cycleLines(span, cycleMinutes, pixels, clock) {
  const cycles = span / cycleMinutes;
  const every = Math.ceil(cycles / Math.max(1, pixels / 100));
  return multiplesBetween(0, cycles - 1e-9, every).map((cycle) => {
    const line = timelineBar("cycle", cycle * cycleMinutes, (cycle + every) * cycleMinutes, span);
    const start = cycle || clock.start !== null ? formatMoment(cycle * cycleMinutes, clock) : "start";
    line.append(element("b", "", `Cycle ${cycle + 1}`), element("span", "", ` · ${start}`));
    return line;
  });
}

function drawTimeline(container, onChoose) {
  const phases = Object.entries({ out: "Trip out", task: "Task", back: "Trip back" });
  const key = element("span", "caption", ...phases.map(([name, label]) => element("span", "", element("i", name), label)));
  const axis = element("span", "track");
  const rows = element("div", "trips");
  const scroller = element("div", "scroller", rows);
  container.classList.add("timeline");
  container.append(element("div", "axis", key, axis), scroller);
  const shown = new Map();
  let [dispatches, span, cycleMinutes, clock] = [[], 1, 1, { start: null }];

  function drawRows() {
    const first = Math.max(0, Math.floor(scroller.scrollTop / ROW_PIXELS) - 2);
    const end = Math.min(dispatches.length, first + Math.ceil(scroller.clientHeight / ROW_PIXELS) + 5);
    for (const [index, row] of shown) {
      if (index >= first && index < end) continue;
      row.remove();
      shown.delete(index);
    }
    for (let index = end - 1; index >= first; index--) {
      if (shown.has(index)) continue;
      const row = timelineRow(dispatches[index], span, clock);
      Object.assign(row.style, { top: `${index * ROW_PIXELS}px`, height: `${ROW_PIXELS}px` });
      row.addEventListener("click", () => onChoose(dispatches[index].place.key));
      shown.set(index, rows.insertBefore(row, shown.get(index + 1) ?? null));
    }
  }

  function draw() {
    axis.style.marginRight = `${scroller.offsetWidth - scroller.clientWidth}px`;
    axis.replaceChildren(...cycleLines(span, cycleMinutes, axis.clientWidth, clock));
    drawRows();
  }

  scroller.addEventListener("scroll", drawRows);
  new ResizeObserver(draw).observe(scroller);
  return {
    update(situation) {
      ({ dispatches, cycleMinutes, clock } = situation);
      const last = dispatches.reduce((latest, { finish, back }) => Math.max(latest, back ?? finish), 1);
      span = Math.ceil(last / cycleMinutes) * cycleMinutes;
      rows.style.height = `${dispatches.length * ROW_PIXELS}px`;
      rows.replaceChildren();
      shown.clear();
      draw();
    },
  };
}

import { operation, places, resources, vehicles, warehouses } from "./data.js";
import { listen, watch } from "./live.js";
import { openPanel } from "./shell.js";

listen();
let begun = false;
watch([operation, resources, warehouses, places, vehicles], (outline) => {
  if (begun) return;
  begun = true;
  openPanel(outline.counts.warehouses ? location.hash.slice(1) : outline.counts.tasks || outline.counts.patients ? "people" : "setup");
  // These draw at once, and need the operation's names and time zone to do so.
  for (const part of ["./glance.js", "./map/offers.js", "./tabs.js", "./timeline.js"]) import(part);
});

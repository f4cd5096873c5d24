// Closing roads: at a point, inside an outline, or as a file says.
import { h } from "../../../shared/dom.js";
import { choice, dialog, field, toast } from "../../../shared/widgets.js";
import { clock, t } from "../../../shared/words.js";
import { sendingOnce } from "../../forms.js";
import { nearestRoad, showOverlay } from "../../map/index.js";
import { pickPoint, positionOf } from "../../map/pick.js";

const ROAD_PIXELS = 24;
const SLOWER = [2, 3, 5, 10];

export const roadPoint = (latlng) => ({ type: "Point", coordinates: positionOf(L.latLng(latlng)) });

// Asks until the point is on a road, since one beside it would close nothing.
export async function pickRoad(prompt = t("roads.pick")) {
  const point = await pickPoint(prompt);
  if (!point) return null;
  const road = nearestRoad(L.latLng(point.coordinates.toReversed()), ROAD_PIXELS);
  return road ? roadPoint(road) : pickRoad(t("roads.missed"));
}

// The operation's wall clock, as a datetime-local input writes it.
function wallClock() {
  return new Date(clock.now()).toLocaleString("sv-SE", { timeZone: clock.zone }).replace(" ", "T").slice(0, 16);
}

function closureForm(geojson, title, help) {
  const send = sendingOnce();
  const effects = [["", t("roads.closed")], ...SLOWER.map((slow) => [slow, t("roads.slowed", { slow })])];
  const body = [
    help && h("p.muted", help),
    field(t("roads.reason"), { name: "reason", dir: "auto", maxlength: 500 }),
    choice(t("roads.effect"), { name: "slow" }, effects),
    field(t("roads.until", { zone: clock.zone }), { name: "expires", type: "datetime-local" }),
    h("p.small.muted", t("roads.untilHelp")),
  ];

  async function submit(values) {
    if (values.expires && values.expires <= wallClock()) throw new Error(t("roads.past", { now: wallClock().replace("T", " ") }));
    const given = new URLSearchParams(Object.entries(values).filter(([, value]) => value));
    const report = await send("POST", `closures?${given}`, geojson);
    if (!report.items.length) throw new Error(t("roads.allExpired"));
    toast(t("roads.saved"));
  }

  return dialog({ title, body, submit });
}

export function closeRoads(geometry, title) {
  showOverlay("closing", geometry);
  closureForm(geometry, title).addEventListener("close", () => showOverlay("closing", null));
}

export async function closeFromFile(file) {
  try {
    const geojson = JSON.parse(await file.text());
    if (typeof geojson?.type !== "string") throw new SyntaxError();
    closureForm(geojson, t("roads.fromFile", { name: file.name }), t("roads.fileHelp"));
  } catch {
    toast(t("roads.notGeoJson", { name: file.name }), "bad");
  }
}

// A click on the bare map offers what can be done there.
import { h } from "../../shared/dom.js";
import { icon } from "../../shared/icons.js";
import { t } from "../../shared/words.js";
import { mayEdit, operation } from "../data.js";
import { writePoint } from "../forms.js";
import { addPlace } from "../panels/places/forms.js";
import { closeRoads, roadPoint } from "../panels/roads/closing.js";
import { map } from "./index.js";
import { positionOf } from "./pick.js";

function offer(picture, label, act) {
  const onclick = () => {
    map.closePopup();
    act();
  };
  return h("button.quiet", { onclick }, icon(picture), label);
}

map.on("sahay:ground", ({ latlng, road }) => {
  if (!mayEdit || map.picking || !operation.value.counts.warehouses) return;
  const point = { type: "Point", coordinates: positionOf(latlng) };
  const menu = h(
    ".ground-menu",
    road && offer("road", t("roads.closeThis"), () => closeRoads(roadPoint(road), t("roads.closeThis"))),
    offer("place", t("places.addHere"), () => addPlace(point)),
    h("span.small.muted", writePoint(point)),
  );
  L.popup({ closeButton: false, className: "ground-popup" }).setLatLng(road ?? latlng).setContent(menu).openOn(map);
});

// Where a report is about: the phone's position, a known place, or a point on the map.
import { h, named, render } from "../shared/dom.js";
import { dialog, field } from "../shared/widgets.js";
import { t } from "../shared/words.js";
import { data, nameOf } from "./data.js";
import { link } from "./gateway.js";
import { canLocate, locate } from "./position.js";
import { redraw } from "./screen.js";
import { pickPoint } from "./tabs/map.js";

const MOST_FOUND = 20;

export function describe({ place, lat, lon }) {
  return place ? nameOf("places", place) : `${lat.toFixed(5)}, ${lon.toFixed(5)}`;
}

function pickPlace(chosen) {
  const found = h(".stack.tight.found");
  function search(text) {
    const matches = [...data.tables.places.values()].filter(({ id, name }) => `${name} ${id}`.toLowerCase().includes(text.trim().toLowerCase()));
    const button = ({ id }) => h("button", { key: id, type: "button", onclick: () => (box.close(), chosen({ place: id })) }, named(nameOf("places", id)));
    render(found, matches.length ? matches.slice(0, MOST_FOUND).map(button) : h("p.empty", t("field.where.noMatch")));
  }
  const input = field(t("field.where.search"), {
    type: "search",
    oninput: (event) => search(event.currentTarget.value),
    onkeydown: (event) => event.key === "Enter" && event.preventDefault(),
  });
  const box = dialog({ title: t("field.where.choosePlace"), body: [input, found] });
  search("");
}

export class Where {
  // `metres` is how well the phone must know its position, for that to be used.
  constructor({ metres, offersPlaces }) {
    Object.assign(this, { metres, offersPlaces });
    this.reset();
  }

  reset() {
    this.set(canLocate ? "here" : null);
  }

  set(way, spot) {
    Object.assign(this, { way, spot });
    redraw();
  }

  // Gives { place } or { lat, lon }.
  async resolve() {
    if (!this.way) throw new Error(t("field.where.missing"));
    if (this.spot) return this.spot;
    const { lat, lon } = await locate(this.metres).catch((error) => {
      throw new Error(`${error.message} ${t("field.where.otherwise")}`);
    });
    return { lat, lon };
  }

  view() {
    if (!this.way && this.offersPlaces && link.user.place) Object.assign(this, { way: "place", spot: { place: link.user.place } });
    const option = (way, onclick) => h("button", { type: "button", "aria-pressed": this.way === way, onclick }, t(`field.where.${way}`));
    return h(
      "fieldset.stack.tight",
      h("legend", t("field.where")),
      h(
        ".pair",
        canLocate && option("here", () => this.set("here")),
        this.offersPlaces && option("place", () => pickPlace((spot) => this.set("place", spot))),
        option("map", () => pickPoint((spot) => this.set("map", spot))),
      ),
      h("p.notice", this.spot && named(describe(this.spot))),
    );
  }
}

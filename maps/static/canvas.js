"use strict";
// A Leaflet layer that covers the view with one canvas and calls `paint(pen, view)` to fill it.

const FRAME_BUDGET_MS = 8;

function mapView(map) {
  const size = map.getSize();
  const corner = map.getPixelBounds().min;
  const scale = 2 ** map.getZoom();
  const [from, to] = [corner.subtract([40, 40]).divideBy(scale), corner.add(size).add([40, 40]).divideBy(scale)];
  return {
    map,
    size,
    corner,
    scale,
    locate: ({ world }) => ({ x: world.x * scale - corner.x, y: world.y * scale - corner.y }),
    holds: ({ x, y }) => x > -12 && y > -12 && x < size.x + 12 && y < size.y + 12,
    meets: ({ left, right, top, bottom }) => right > from.x && left < to.x && bottom > from.y && top < to.y,
  };
}

const PaintedLayer = L.Layer.extend({
  initialize(paint) {
    this.paint = paint;
    this.canvas = element("canvas", "painted leaflet-zoom-animated");
  },

  onAdd() {
    this.getPane().append(this.canvas);
    this.redraw();
  },

  onRemove() {
    cancelAnimationFrame(this.frame);
    this.canvas.remove();
  },

  getEvents() {
    return { move: this.follow, resize: this.redrawSoon, moveend: this.redraw, zoomanim: this.stretch };
  },

  // A picture too slow to repaint on every frame is dragged as it is, and repainted at the end.
  follow({ pinch }) {
    if (pinch || this.paintMs < FRAME_BUDGET_MS) this.redrawSoon();
  },

  redrawSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.redraw());
  },

  redraw() {
    cancelAnimationFrame(this.frame);
    const { _map: map, canvas } = this;
    const view = mapView(map);
    const { size, corner } = view;
    this.corner = map.unproject(corner);
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(canvas, { width: size.x * devicePixelRatio, height: size.y * devicePixelRatio });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const started = performance.now();
    this.paint(pen, view);
    this.paintMs = performance.now() - started;
  },

  // While a zoom is animated, the last picture is scaled along with it.
  stretch({ center, zoom }) {
    cancelAnimationFrame(this.frame);
    const map = this._map;
    const corner = map.project(center, zoom).subtract(map.getSize().divideBy(2));
    const shift = map.project(this.corner, zoom).subtract(corner);
    L.DomUtil.setTransform(this.canvas, map.containerPointToLayerPoint(shift), map.getZoomScale(zoom));
  },
});

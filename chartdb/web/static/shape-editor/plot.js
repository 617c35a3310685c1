// The editor's shapes on the map, with a numbered handle on each vertex.

import { nearest, rounded } from "./positions.js";
import { isRing } from "./shapes.js";

const PEN = { color: "#a8157a", weight: 2, fillOpacity: 0.06, interactive: false };
const NO_SHIFT = { lat: 0, lon: 0 };

/** A chart's edge is straight in degrees, which is a curve on Mercator's projection. */
function curved(points) {
  return points.flatMap((from, at) => {
    const to = points[(at + 1) % points.length];
    const steps = Math.ceil(2 * Math.min(Math.abs(to.lat - from.lat), Math.abs(to.lng - from.lng))) || 1;
    return Array.from({ length: steps }, (_, step) =>
      [from.lat + ((to.lat - from.lat) * step) / steps, from.lng + ((to.lng - from.lng) * step) / steps]);
  });
}

const boxThrough = (one, other) => [one, L.latLng(one.lat, other.lng), other, L.latLng(other.lat, one.lng)];

function figureOf(shape, points) {
  const pen = { ...PEN, dashArray: shape.isSketch || shape.kind === "hole" ? "5 5" : null };
  if (shape.kind === "circle") return L.circle(points[0], { ...pen, radius: shape.radius ?? points[0].distanceTo(points.at(-1)) });
  if (shape.kind === "rectangle" && points.length === 2) return L.polygon(boxThrough(...points), pen);
  return isRing(shape) ? L.polygon(shape.isStraightInDegrees ? curved(points) : points, pen) : L.polyline(points, pen);
}

export class Plot {
  #shapes = [];
  #handles = [];

  /** `onMove` gets the shape's place in the list, the vertex's place in the shape, and its new position. */
  constructor(map, onMove) {
    Object.assign(this, { map, onMove, layer: L.layerGroup().addTo(map), band: L.layerGroup().addTo(map) });
    map.on("moveend", () => this.#turns() !== this.turns && this.show(this.#shapes, this.hasHandles));
  }

  show(shapes, hasHandles) {
    [this.#shapes, this.#handles, this.hasHandles] = [shapes, [], hasHandles];
    this.turns = this.#turns();
    this.layer.clearLayers();
    this.band.clearLayers();
    shapes.forEach((shape, index) => {
      if (!shape.vertices.length) return;
      const points = this.#pointsOf(shape);
      let figure = figureOf(shape, points).addTo(this.layer);
      if (!hasHandles && !shape.isSketch) return;
      points.forEach((point, at) => this.#handle(point, shape.vertices[at].isFixed)
        .on("drag", ({ latlng }) => {
          this.layer.removeLayer(figure);
          const moved = shape.kind === "rectangle" ? [latlng, points[(at + 2) % 4]] : points.with(at, latlng);
          figure = figureOf(shape, moved).addTo(this.layer);
        })
        .on("dragend", ({ target }) => {
          const { lat, lng } = target.getLatLng(), from = shape.vertices[at];
          this.onMove(index, at, rounded({ lat: from.lat + lat - point.lat, lon: from.lon + lng - point.lng }));
        }));
    });
  }

  /** The sketch as it would be with one more point. */
  stretch(sketch, point) {
    this.band.clearLayers();
    figureOf(sketch, [...this.#pointsOf(sketch), point]).addTo(this.band);
  }

  /** Marks the handle of this number, and brings it into view. */
  light(number) {
    this.#handles.forEach((handle, at) => handle.getElement().classList.toggle("lit", at + 1 === number));
    const point = this.#handles[number - 1]?.getLatLng();
    if (point) this.map.panInside(point, { padding: [20, 20], animate: false });
  }

  /** Shows all the shapes, unless they are all in view and `always` is not set. */
  fit(always) {
    const drawn = this.#shapes.filter(({ vertices }) => vertices.length);
    if (!drawn.length) return;
    const around = this.#pointsOf(drawn[0])[0].lng;
    const bounds = L.latLngBounds(drawn.flatMap((shape) => this.#pointsOf(shape, around).flatMap((point) => {
      const reach = point.toBounds(2 * (shape.radius ?? 0));
      return [reach.getSouthWest(), reach.getNorthEast()];
    })));
    const isLone = bounds.getNorthEast().equals(bounds.getSouthWest());
    if (always || !this.map.getBounds().contains(bounds)) {
      this.map.fitBounds(bounds, { padding: [40, 40], maxZoom: isLone ? 11 : 16, animate: false });
    }
  }

  #handle(point, isFixed) {
    const html = String(this.#handles.length + 1), className = `shape-vertex${isFixed ? " fixed" : ""}`;
    // The keyboard's way to a vertex is the list.
    const handle = L.marker(point, { icon: L.divIcon({ html, className, iconSize: [24, 24] }), draggable: !isFixed, keyboard: false });
    this.#handles.push(handle.addTo(this.layer));
    return handle;
  }

  /** By how much a shape is moved to lie on the copy of the world that is in view. */
  #turnOf({ vertices }, around = this.map.getCenter().lng) {
    const middle = vertices.reduce((sum, { lon }) => sum + lon, 0) / vertices.length || 0;
    return Math.round(nearest(middle, around) - middle);
  }

  #turns() {
    return this.#shapes.map((shape) => this.#turnOf(shape)).join();
  }

  #pointsOf(shape, around) {
    const turn = this.#turnOf(shape, around), shift = shape.shift ?? NO_SHIFT;
    return shape.vertices.map(({ lat, lon }) => L.latLng(lat + shift.lat, lon + shift.lon + turn));
  }
}

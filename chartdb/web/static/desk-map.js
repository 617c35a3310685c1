// The desk's map: the coast, the catalogue's outlines, and an answer's charts and shapes.

import { Figures, figure } from "./desk-layers.js";

// A large catalogue shows a chart only once it is big enough to tell from its neighbours.
const MANY_PANELS = 400;

export class DeskMap {
  #panels = new Map();
  #loaded = {};
  #label = L.tooltip({ direction: "top", opacity: 1 });

  constructor(element) {
    const { zoomIn, zoomOut, credit } = element.dataset;
    const map = (this.map = L.map(element, {
      center: [0, 0], zoom: 1, minZoom: 1, maxZoom: 17,
      zoomControl: false, doubleClickZoom: false, fadeAnimation: false,
    }));
    L.control.zoom({ position: "topright", zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
    map.attributionControl.setPrefix(credit);
    L.tileLayer("/desk/coast/{z}/{x}/{y}.svg", {
      tileSize: 512, zoomOffset: -1, updateWhenZooming: false,
    }).addTo(map);
    const layer = (style) => new Figures({ style }).addTo(map);
    this.catalogue = layer((_, size) => size >= (this.#panels.size > MANY_PANELS ? 36 : 6)
      && { colour: "#7189a0", width: 0.6, isNamed: size > 110 });
    this.surveys = layer(({ isFilled }, size) => ({
      colour: "#1b7a4b", width: 1.5, fill: isFilled ? "#1b7a4b22" : undefined, isNamed: size > 40,
    }));
    this.found = layer(({ isNear }, size) => ({ colour: isNear ? "#8a4b00" : "#174a7c", width: 1.5, isNamed: size > 60 }));
    this.lit = layer(() => ({ colour: "#e08a00", width: 3, fill: "#ffb02e30" }));
    this.shapes = layer(({ isFilled }, size) => ({
      colour: "#a8157a", width: size && size < 6 ? 7 : 2, fill: (isFilled || !size) && "#a8157a38" || undefined,
    }));
  }

  /** `hits` are the answer's panels. With `keepView`, the map stays where the user put it. */
  async show({ day, revision, shapes, view }, hits, keepView) {
    const isFirst = !this.#loaded.key, key = `${day} ${revision}`;
    this.light();
    this.shapes.show(shapes.map(({ paths, isFilled }) => figure(paths, { isFilled })));
    this.found.show([]);
    if (view && !keepView) this.#fit(view);
    if (this.#loaded.key !== key) this.#loaded = { key, ready: this.#load(day, key, () => isFirst && !view) };
    const shown = this.shapes.figures;
    await this.#loaded.ready;
    if (shown !== this.shapes.figures) return;
    const known = hits.filter(({ name }) => this.#panels.has(name));
    this.found.show(known.map((hit) => ({ ...this.#panels.get(hit.name), ...hit })));
  }

  /** Today's outlines alone. `mayFit` is asked when they have come, since the user may not have waited. */
  showCatalogue(mayFit) {
    this.#loaded = { key: "today" };
    return this.#load("", "today", mayFit);
  }

  /** `isWanted` is asked again when the footprints have come, since the user may not have waited. */
  async showSurveys(isWanted) {
    const surveys = isWanted() ? await (await fetch("/surveys/footprints")).json() : [];
    this.surveys.show(isWanted() ? surveys.map(({ paths, ...more }) => figure(paths, more)) : []);
  }

  /** Light one panel and label it with `words`; with no name, none. */
  light(name, words) {
    const panel = this.#panels.get(name);
    this.lit.show(panel ? [panel] : []);
    this.#label.remove();
    if (!panel) return;
    // An element, since Leaflet would read a string as HTML.
    const label = Object.assign(document.createElement("span"), { textContent: words });
    this.#label.setContent(label).setLatLng(this.#overTheTopOf(panel)).addTo(this.map);
  }

  /** The middle of a panel's top edge, on the nearest copy of the world, and kept within the view. */
  #overTheTopOf({ left, right, top }) {
    const { map } = this, size = map.getSize();
    const { lat, lng } = map.unproject([(left + right) * 128, top * 256], 0);
    const turns = Math.round((map.getCenter().lng - lng) / 360);
    const { x, y } = map.latLngToContainerPoint([lat, lng + 360 * turns]);
    const within = (value, least, most) => Math.max(least, Math.min(most, value));
    return map.containerPointToLatLng([within(x, 150, size.x - 150), within(y, 100, size.y - 20)]);
  }

  async #load(day, key, mayFit) {
    const response = await fetch(`/desk/outlines${day && `?on=${day}`}`).catch(() => null);
    if (!response?.ok) {
      this.#loaded = { key: "failed" };
      throw new Error("The outlines did not come.");
    }
    const { view, panels } = await response.json();
    if (this.#loaded.key !== key) return;
    this.#panels = new Map(panels.map(([name, paths, label]) => [name, figure(paths, { label })]));
    if (mayFit() && !this.shapes.figures.length) this.#fit(view);
    this.catalogue.show([...this.#panels.values()]);
  }

  #fit([west, south, east, north]) {
    this.map.fitBounds([[south, west], [north, east]], { animate: false });
  }
}

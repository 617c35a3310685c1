// A new shape, from the choice of a tool until it is finished. Its points are clicked or typed.

import { complain } from "./list.js";
import { nearest, readPosition, rounded } from "./positions.js";
import { actsOn, LEAST_VERTICES } from "./shapes.js";

export class Sketch {
  shape = null;

  constructor(editor, map, entry) {
    const { tools, words } = editor;
    [this.position, this.radius] = entry.querySelectorAll("input");
    Object.assign(this, { editor, map, entry, words, finish: tools.querySelector("[data-finish]") });
    this.buttons = [...tools.querySelectorAll("[data-tool]")];
    for (const button of this.buttons) {
      const { tool } = button.dataset;
      button.hidden = !editor.source.tools.includes(tool);
      button.addEventListener("click", () => this.begin(this.shape?.kind === tool ? null : tool));
    }
    this.finish.addEventListener("click", () => this.#end());
    entry.querySelector("button").addEventListener("click", () => this.#typed());
    entry.addEventListener("input", () => this.#guard());
    entry.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing || !event.target.matches("input")) return;
      event.preventDefault(); // It would send the page's form.
      if (this.position.value.trim()) this.#typed();
      else this.#end();
    });
    document.addEventListener("keydown", ({ key, isComposing }) => key === "Escape" && !isComposing && this.shape && this.begin(null));
    // The second click of a double click ends a shape, and must not begin the next.
    map.on("click", ({ latlng, originalEvent }) => (originalEvent.detail > 1 && !this.shape) || this.#clicked(latlng));
    map.on("keydown", ({ originalEvent: { key, target } }) => {
      if (key === "Enter" && target === map.getContainer()) this.#clicked(map.getCenter());
    });
    map.on("mousemove", ({ latlng }) => this.shape?.vertices.length && editor.plot.stretch(this.shape, latlng));
  }

  /** With no `kind`, it gives the sketch up. */
  begin(kind) {
    const hadFocus = [this.entry, this.finish].some((each) => each.contains(document.activeElement));
    if (!kind && hadFocus) this.buttons.find(({ dataset }) => dataset.tool === this.shape.kind).focus();
    this.shape = kind && { kind, name: "sketch", isSketch: true, ...actsOn([], () => this.#show()) };
    if (["point", "circle", "rectangle"].includes(kind)) this.shape.insert = null;
    for (const button of this.buttons) button.setAttribute("aria-pressed", button.dataset.tool === kind);
    this.position.value = this.radius.value = "";
    this.entry.hidden = !kind;
    this.radius.closest("label").hidden = kind !== "circle";
    this.map.getContainer().classList.toggle("sketching", Boolean(kind));
    this.editor.say(kind ? this.words[`draw ${kind}`] ?? this.words.draw : "");
    if (kind) this.entry.closest("details")?.setAttribute("open", "");
    this.#show();
  }

  #show() {
    this.finish.hidden = !this.shape || this.shape.vertices.length < LEAST_VERTICES[this.shape.kind];
    this.#guard();
    this.editor.show();
  }

  /** An unfinished shape is in no field yet, so sending the form would lose it. */
  #guard() {
    this.position.setCustomValidity(this.shape?.vertices.length || this.position.value ? this.words.unfinished : "");
  }

  #clicked(point) {
    const position = rounded({ lat: point.lat, lon: point.lng }), last = this.shape?.vertices.at(-1);
    if (!this.shape) return this.editor.onIdleClick(position);
    const lastPoint = last && L.latLng(last.lat, nearest(last.lon, point.lng));
    const pixels = (one) => this.map.latLngToContainerPoint(one);
    if (last && pixels(lastPoint).distanceTo(pixels(point)) < 4) return this.#end();
    if (!last || this.shape.kind !== "circle") return this.#add(position);
    this.radius.value = Math.ceil(lastPoint.distanceTo(point));
    this.#end();
  }

  #typed() {
    const position = readPosition(this.position.value), { vertices, kind } = this.shape;
    complain(this.position, position ? "" : this.words.position);
    this.editor.say(this.position.validationMessage);
    if (!position) return;
    this.position.value = "";
    if (kind === "circle") vertices.length = 0;
    const lon = nearest(position.lon, vertices.at(-1)?.lon ?? position.lon);
    this.#add({ lat: position.lat, lon, isTyped: true });
    this.editor.plot.fit();
    if (kind === "circle") this.radius.value ? this.#end() : this.radius.focus();
  }

  #add(position) {
    const { kind, vertices } = this.shape, isCounted = ["point", "rectangle"].includes(kind);
    if (isCounted && vertices.length === LEAST_VERTICES[kind]) vertices.pop();
    vertices.push(position);
    this.#show();
    if (isCounted) this.#end();
  }

  async #end() {
    const { kind, vertices } = this.shape, radius = Number(this.radius.value.normalize("NFKC"));
    if (this.isEnding || vertices.length < LEAST_VERTICES[kind]) return;
    if (kind === "circle" && !(radius > 0 && radius <= 2e7)) return this.radius.focus();
    this.isEnding = true;
    // The sketch stays if it could not be written.
    await this.editor.change(async () => {
      await this.editor.source.add(kind, vertices, radius);
      this.begin(null);
    });
    this.isEnding = false;
  }
}

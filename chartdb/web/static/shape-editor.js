// The one editor of chart outlines and notice shapes. A form's fields stay the only record: the editor
// reads them, shows them on a map and in a list, and writes each change back. See shape_editor.html.

import { DeskMap } from "./desk-map.js";
import { VertexList } from "./shape-editor/list.js";
import { NoticeText } from "./shape-editor/notice.js";
import { ChartOutline } from "./shape-editor/outline.js";
import { Plot } from "./shape-editor/plot.js";
import { write } from "./shape-editor/shapes.js";
import { Sketch } from "./shape-editor/sketch.js";

const MOST_HANDLES = 500, PAUSE_MS = 250;
const template = document.getElementById("shape-editor");
const part = (name) => document.importNode(template.content.querySelector(`.${name}`), true);

export class ShapeEditor {
  words = JSON.parse(template.dataset.words);
  part = part;
  tools = part("shape-tools");
  panel = part("shape-panel");
  shapes = [];
  #read;
  #past = [];

  /** The caller places `tools` and `panel`. `onIdleClick` hears of a click made with no tool. */
  constructor(source, map, { onChange = () => {}, onTyped = () => {}, onIdleClick } = {}) {
    Object.assign(this, { source, onChange, onIdleClick: onIdleClick ?? (() => this.say(this.words.idle)) });
    this.plot = new Plot(map, (index, at, position) => this.edit(index, (shape) => shape.move(at, position)));
    this.list = new VertexList(this.panel.querySelector(".shape-list"), this);
    this.sketch = new Sketch(this, map, this.panel.querySelector(".shape-entry"));
    this.undo = this.tools.querySelector("[data-undo]");
    this.undo.addEventListener("click", () => this.#takeBack());
    let pause;
    for (const field of [...source.fields, source.datum].filter(Boolean)) {
      field.addEventListener("input", ({ isTrusted }) => {
        clearTimeout(pause);
        pause = setTimeout(() => this.refresh().then(() => isTrusted && onTyped()), PAUSE_MS);
      });
    }
  }

  say(words = "") {
    this.tools.querySelector("p").textContent = words;
  }

  show() {
    const all = [...this.shapes, this.sketch.shape].filter(Boolean);
    const isListed = this.shapes.reduce((sum, { vertices }) => sum + vertices.length, 0) <= MOST_HANDLES;
    this.plot.show(all, isListed);
    this.list.show(isListed ? all : []);
    const note = this.fault ?? (!isListed ? "many" : all.length ? "" : "none");
    this.panel.querySelector(".shape-note").textContent = this.words[note] ?? "";
    if (this.#past.at(-1)?.after !== this.#state()) this.#past = [];
    this.undo.hidden = !this.#past.length;
  }

  /** Reads the fields, until what is shown is what they hold. False if they cannot be read. */
  async refresh() {
    for (let state; (state = this.#state()) !== this.#read;) {
      let shapes = [], fault;
      try {
        shapes = await this.source.read();
      } catch (error) {
        fault = this.#faultOf(error);
      }
      if (state !== this.#state() || state === this.#read) continue;
      Object.assign(this, { shapes, fault });
      this.#read = fault ? undefined : state;
      this.show();
      if (fault) return false;
    }
    return true;
  }

  /** Acts on a shape as the fields now have it, never on offsets that an earlier change has moved. */
  async edit(index, act) {
    if (this.sketch.shape && index === this.shapes.length) return act(this.sketch.shape);
    while (this.#state() !== this.#read) if (!(await this.refresh())) return;
    if (this.shapes[index]) await this.change(() => act(this.shapes[index]));
  }

  async change(act) {
    const before = this.source.fields.map(({ value }) => value), state = this.#state();
    try {
      await act();
    } catch (error) {
      return this.say(this.words[this.#faultOf(error)]);
    }
    if (this.#state() === state) return this.show();
    this.#past.push({ before, after: this.#state() });
    this.onChange();
    await this.refresh();
  }

  #takeBack() {
    const { before, after } = this.#past.pop();
    if (after === this.#state()) this.source.fields.forEach((field, at) => write(field, before[at]));
    if (!this.#past.length) this.tools.querySelector("button:not([hidden])").focus();
    this.onChange();
    this.refresh().then(() => this.show());
  }

  #faultOf({ message }) {
    return message in this.words ? message : "unanswered";
  }

  #state() {
    return JSON.stringify([...this.source.fields, this.source.datum].map((field) => field?.value));
  }
}

/** An editor with a map of its own, after the field or in the element that the field names. */
async function mount(field) {
  const frame = part("shape-editor"), host = document.getElementById(field.dataset.shapeEditorIn ?? "");
  if (host) host.append(frame);
  else (field.closest("label") ?? field).after(frame);
  const chart = new DeskMap(frame.querySelector(".shape-map")), { map } = chart;
  const source = field.dataset.shapeEditor === "outline" ? new ChartOutline(field) : new NoticeText(field);
  let count = 0;
  const editor = new ShapeEditor(source, map, {
    onTyped() {
      editor.plot.fit(editor.shapes.length !== count);
      count = editor.shapes.length;
    },
  });
  frame.prepend(editor.tools);
  frame.querySelector(".shape-body").append(editor.panel);
  // The wheel scrolls the page until the map is chosen.
  map.scrollWheelZoom.disable();
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  await editor.refresh();
  count = editor.shapes.length;
  // A map in a closed <details> has no size to fit anything to.
  await new Promise((resolve) => new ResizeObserver(([{ contentRect }]) => {
    map.invalidateSize();
    if (contentRect.width) resolve();
  }).observe(map.getContainer()));
  editor.plot.fit(true);
  await chart.showCatalogue(() => !editor.shapes.length && !editor.sketch.shape?.vertices.length).catch(() => {});
  frame.dataset.ready = "";
}

document.querySelectorAll("textarea[data-shape-editor]:enabled:not([readonly])").forEach(mount);

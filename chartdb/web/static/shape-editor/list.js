// The editor's list: a row for each vertex, to type in, add to, reorder and delete from.

import { coordinate, nearest, readCoordinate, readPosition } from "./positions.js";
import { LEAST_VERTICES, positionAfter } from "./shapes.js";

/** Keeps the form from being sent, and says why at the field. No `fault` clears it. */
export function complain(input, fault = "") {
  input.setCustomValidity(fault);
  input.setAttribute("aria-invalid", Boolean(fault));
}

function actsFor(shape, at) {
  const count = shape.vertices.length;
  return {
    earlier: Boolean(shape.swap) && at > 0,
    later: Boolean(shape.swap) && at < count - 1,
    insert: Boolean(shape.insert),
    remove: Boolean(shape.remove) && (shape.isSketch || count > LEAST_VERTICES[shape.kind]),
  };
}

export class VertexList {
  /** `editor` gives the words, the templates' parts, `edit` and `say`. */
  constructor(element, editor) {
    Object.assign(this, { element, editor });
    element.addEventListener("change", ({ target }) => this.#typed(target));
    element.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing || !event.target.matches("input")) return;
      event.preventDefault(); // It would send the page's form.
      this.#typed(event.target);
    });
    element.addEventListener("click", ({ target }) => target.dataset.act && this.#act(target));
    element.addEventListener("focusin", ({ target }) => editor.plot.light(Number(target.closest("li")?.value)));
    element.addEventListener("focusout", () => editor.plot.light());
  }

  /** Rows are made anew only if their layout changes, so that the focus and a half-typed figure stay. */
  show(shapes) {
    const layout = JSON.stringify(shapes.map((shape) =>
      [shape.name, Boolean(shape.discard), shape.vertices.map(({ isFixed }, at) => [isFixed, actsFor(shape, at)])]));
    const focused = this.element.contains(document.activeElement) && this.#placeOf(document.activeElement);
    const isNew = layout !== this.layout;
    if (isNew) this.#build(shapes);
    this.layout = layout;
    for (const input of this.element.querySelectorAll("input")) {
      const { index, at, part } = this.#placeOf(input), isHalfTyped = input.value !== input.defaultValue;
      const figure = coordinate(shapes[index].vertices[at][part], part);
      if (isHalfTyped && (input === document.activeElement || figure === input.defaultValue)) continue;
      input.value = input.defaultValue = figure;
      complain(input);
    }
    if (isNew && focused) this.#focus(focused);
  }

  #build(shapes) {
    const { words } = this.editor;
    let number = 0;
    this.element.replaceChildren(...shapes.map((shape, index) => {
      const group = this.editor.part("shape-group");
      group.dataset.index = index;
      group.querySelector("legend").textContent = words[shape.name];
      for (const button of group.querySelectorAll("button")) button.hidden = !shape[button.dataset.act];
      group.querySelector("ol").append(...shape.vertices.map(({ isFixed }, at) => {
        const row = this.editor.part("shape-row"), acts = actsFor(shape, at);
        row.dataset.at = at;
        row.querySelector("b").textContent = row.value = ++number;
        for (const control of row.querySelectorAll("input, button")) {
          control.title = control.title.replace("{number}", number);
          control.setAttribute("aria-label", control.title);
          if (control.dataset.act) control.disabled = !acts[control.dataset.act];
          else if (isFixed) Object.assign(control, { readOnly: true, title: words.fixed });
        }
        return row;
      }));
      return group;
    }));
  }

  #placeOf(control) {
    const index = Number(control.closest("fieldset")?.dataset.index), at = Number(control.closest("li")?.dataset.at);
    return { index, at, part: control.dataset.axis ?? control.dataset.act };
  }

  #focus({ index, at, part }) {
    const rows = [...this.element.querySelectorAll(`[data-index="${index}"] li`)], row = rows[at] ?? rows.at(-1);
    const control = row?.querySelector(`[data-axis="${part}"], [data-act="${part}"]:enabled`) ?? row?.querySelector("input");
    (control ?? this.editor.tools.querySelector("button:not([hidden])")).focus();
    control?.select?.();
  }

  /** Only the figure that was typed changes. A whole position may be pasted into either box. */
  #typed(input) {
    const { index, at, part } = this.#placeOf(input), { editor } = this;
    const isSame = input.value === input.defaultValue;
    const given = readPosition(input.value) ?? { [part]: readCoordinate(input.value, part) };
    const fault = !isSame && Number.isNaN(given[part]) ? editor.words[part] : "";
    complain(input, fault);
    editor.say(fault);
    if (fault || isSame) return;
    input.defaultValue = input.value;
    editor.edit(index, (shape) => {
      const { lat, lon } = shape.vertices[at];
      shape.move(at, { lat: given.lat ?? lat, lon: nearest(given.lon ?? lon, lon), isTyped: true });
    }).then(() => editor.plot.fit());
  }

  async #act(button) {
    const { index, at, part } = this.#placeOf(button), to = at + ({ earlier: -1, later: 1, insert: 1 }[part] ?? 0);
    await this.editor.edit(index, (shape) => {
      if (part === "insert") shape.insert(at, positionAfter(shape, at));
      else if (to === at || Number.isNaN(at)) shape[part](at);
      else shape.swap(at, to);
    });
    this.#focus({ index, at: to, part: part === "insert" ? "lat" : part });
  }
}

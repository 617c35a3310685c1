// What the editor edits. A shape has a `kind`, a `name` and `vertices`, and those acts that it allows:
// move(at, position), insert(after, position), remove(at), swap(one, other), discard() and free().
// Its longitudes run on past 180°. `shift` takes its figures to WGS 84, on which the map is.

import { rounded } from "./positions.js";

export const LEAST_VERTICES = { point: 1, circle: 1, line: 2, band: 2, area: 3, hole: 3, rectangle: 2 };
export const isRing = ({ kind }) => ["area", "hole", "rectangle"].includes(kind);

/** The acts on a plain array of vertices, each followed by `save`. */
export function actsOn(vertices, save) {
  const saving = (act) => (...given) => {
    act(...given);
    save();
  };
  return {
    vertices,
    move: saving((at, position) => (vertices[at] = position)),
    insert: saving((after, position) => vertices.splice(after + 1, 0, position)),
    remove: saving((at) => vertices.splice(at, 1)),
    swap: saving((one, other) => ([vertices[one], vertices[other]] = [vertices[other], vertices[one]])),
  };
}

/** Halfway to the next vertex, or past the end of a line. */
export function positionAfter(shape, at) {
  const { vertices } = shape, here = vertices[at];
  const next = vertices[at + 1] ?? (isRing(shape) ? vertices[0] : null);
  const [other, share] = next ? [next, 0.5] : [vertices[at - 1] ?? here, -0.5];
  return rounded({ lat: here.lat + (other.lat - here.lat) * share, lon: here.lon + (other.lon - here.lon) * share });
}

/** Sets a field as typing would, so that a page that watches for unsaved changes sees it. */
export function write(field, value) {
  if (field.value === value) return;
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

// A notice's text as shapes. The server says where each position stands, and an edit rewrites only that span.

import { nearest, rounded, written } from "./positions.js";
import { write } from "./shapes.js";

// What may go with a deleted position: a separator and an item's label, but none of the notice's own words.
const MERE_JOINT = /^[\s,;.、，–-]*(?:(?:and|to)\s+)?(?:\(?\w{1,2}[.)]\s*)?$/i;
const OWN_SENTENCE = /^(?:At |Line joining |Area bounded by |Within \d+ metres of )?(?:[\d.-]+[NS] [\d.-]+[EW](?:, )?)+\.?$/;

/** The reader joins positions the short way round, so a long leg is given points along it. */
function withShortLegs(points) {
  const mercator = L.Projection.SphericalMercator, flat = ({ lat, lon }) => mercator.project(L.latLng(lat, lon));
  return points.flatMap((to, at) => {
    const from = points[at - 1];
    if (!from || Math.abs(to.lon - from.lon) < 179) return [to];
    const { lat, lng } = mercator.unproject(flat(from).add(flat(to)).divideBy(2));
    return withShortLegs([from, rounded({ lat, lon: lng }), to]).slice(1);
  });
}

function inWords(kind, points, radius) {
  const [first] = points, listed = (some) => some.map((each) => written(each)).join(", ");
  if (kind === "point") return `At ${written(first)}.`;
  if (kind === "line") return `Line joining ${listed(withShortLegs(points))}.`;
  if (kind === "area") return `Area bounded by ${listed(withShortLegs([...points, first]).slice(0, -1))}.`;
  return `Within ${Math.ceil(radius)} metres of ${written(first)}.`;
}

export class NoticeText {
  tools = ["point", "line", "area", "circle"];

  /** `mayReplace` says whether the text is a mere lookup, whose place a new shape takes. */
  constructor(field, mayReplace = () => false) {
    Object.assign(this, { field, mayReplace, fields: [field], datum: field.form?.elements.datum });
  }

  async read() {
    if (!this.field.value.trim()) return [];
    return (await this.#ask()).shapes.map((shape) => this.#editable(shape));
  }

  /** A typed vertex is on the text's datum already. A clicked one is on WGS 84. */
  async add(kind, vertices, radius) {
    const isReplaced = this.mayReplace(), [{ lat, lon }] = vertices;
    const { shift } = await this.#ask({ near: written({ lat, lon }) });
    const points = vertices.map((each) => (each.isTyped ? each : rounded({ lat: each.lat - shift.lat, lon: each.lon - shift.lon })));
    const kept = isReplaced ? "" : this.field.value.trimEnd();
    write(this.field, `${kept}${kept && "\n\n"}${inWords(kind, points, radius)}`);
    this.field.scrollTop = this.field.scrollHeight;
  }

  async #ask(more) {
    const body = new URLSearchParams({ text: this.field.value, datum: this.datum?.value ?? "", ...more });
    const response = await fetch("/desk/shapes", { method: "POST", body });
    if (!response.ok) throw new Error("unanswered");
    return response.json();
  }

  #editable({ kind, vertices, radius, shift, isList }) {
    const text = this.field.value, spansOf = (at) => vertices[at].spans, wordsOf = (at) => text.slice(...spansOf(at)[0]);
    const putting = (at, words) => spansOf(at).map((span) => [...span, words]);
    const splice = (...edits) => write(this.field, edits.sort((a, b) => b[0] - a[0])
      .reduce((whole, [start, end, words]) => whole.slice(0, start) + words + whole.slice(end), text));
    vertices.forEach((vertex, at) => {
      vertex.lon = nearest(vertex.lon, vertices[at - 1]?.lon ?? vertex.lon);
      vertex.isFixed = !vertex.spans.length;
    });
    const shape = { kind, name: kind, vertices, radius, shift, move: (at, to) => splice(...putting(at, written(to))) };
    if (!isList) return shape;

    const start = text.lastIndexOf("\n", spansOf(0)[0][0]) + 1, end = `${text}\n`.indexOf("\n", spansOf(vertices.length - 1)[0][1]);
    const line = text.slice(start, end);
    if (OWN_SENTENCE.test(line) && line.match(/[NS] /g).length === vertices.flatMap(({ spans }) => spans).length) {
      shape.discard = () => splice([text.slice(0, start).trimEnd().length, end, ""]);
    }
    if (vertices.length < 2) return shape;
    return Object.assign(shape, {
      swap: (one, other) => splice(...putting(one, wordsOf(other)), ...putting(other, wordsOf(one))),
      insert: (after, position) => splice([spansOf(after)[0][1], spansOf(after)[0][1], `, ${written(position)}`]),
      remove(at) {
        const [[from, to], ...repeats] = spansOf(at);
        const joint = at ? [spansOf(at - 1)[0][1], from] : [to, spansOf(1)[0][0]];
        const gone = MERE_JOINT.test(text.slice(...joint)) ? [Math.min(from, joint[0]), Math.max(to, joint[1])] : [from, to];
        // An area that ends by repeating its first position must end with the new first.
        splice([...gone, ""], ...repeats.map((span) => [...span, wordsOf(1)]));
      },
    });
  }
}

// A chart's coverage as shapes: the form's four limits, or its outline in well-known text (WKT).

import { coordinate, nearest, readCoordinate } from "./positions.js";
import { actsOn, write } from "./shapes.js";

const LIMITS = ["west", "south", "east", "north"], AXES = ["lon", "lat", "lon", "lat"];
const PAIR = /([-+.\de]+)\s+([-+.\de]+)/gi;

const corners = ([west, south, east, north]) =>
  [[north, west], [north, east], [south, east], [south, west]].map(([lat, lon]) => ({ lat, lon }));

function boxOf(one, other) {
  const [west, east] = [one.lon, other.lon].sort((a, b) => a - b);
  return [west, Math.min(one.lat, other.lat), east, Math.max(one.lat, other.lat)];
}

/** As the server does it: an edge of more than 180° between two longitudes within ±180° goes the short way. */
function unwrapped(ring) {
  const steps = ring.map(({ lon }, at) => {
    const before = ring[at - 1]?.lon ?? lon;
    return Math.max(Math.abs(before), Math.abs(lon)) <= 180 ? lon - before : 0;
  });
  if (!steps.some((step) => Math.abs(step) > 180 && Math.abs(step) < 360)) return ring;
  let turn = 0;
  return ring.map(({ lat, lon }, at) => {
    if (Math.abs(steps[at]) > 180) turn -= 360 * Math.sign(steps[at]);
    return { lat, lon: lon + turn };
  });
}

/** Parts, each an outer ring and then its holes. */
function partsOf(wkt) {
  const [, isMulti, body] = /^\s*(MULTI)?POLYGON\s*(\(.*\))\s*$/is.exec(wkt);
  const nested = JSON.parse(body.replace(PAIR, '["$1","$2"]').replaceAll("(", "[").replaceAll(")", "]"));
  return (isMulti ? nested : [nested]).map((rings) => rings.map((pairs) => {
    const ring = unwrapped(pairs.map(([lon, lat]) => ({ lat: Number(lat), lon: Number(lon) })));
    if (!ring.every(({ lat, lon }) => Math.abs(lat) <= 90 && Math.abs(lon) <= 540)) throw new Error();
    const first = ring[0], last = ring.at(-1);
    return ring.length > 1 && first.lat === last.lat && first.lon === last.lon ? ring.slice(0, -1) : ring;
  }));
}

function wktOf(parts) {
  // An outline is kept to twelve decimals, so an untouched figure comes back as it was.
  const figure = (degrees) => Number(degrees.toFixed(12));
  const ringText = (ring) => `(${[...ring, ring[0]].map(({ lat, lon }) => `${figure(lon)} ${figure(lat)}`).join(", ")})`;
  const texts = parts.map((rings) => `(${rings.map(ringText).join(", ")})`);
  return texts.length > 1 ? `MULTIPOLYGON (${texts.join(", ")})` : texts.map((text) => `POLYGON ${text}`).join("");
}

function holds(ring, { lat, lon }) {
  const x = nearest(lon, ring[0].lon);
  return ring.filter((a, at) => {
    const b = ring.at(at - 1);
    return a.lat > lat !== b.lat > lat && x < a.lon + ((b.lon - a.lon) * (lat - a.lat)) / (b.lat - a.lat);
  }).length % 2 === 1;
}

export class ChartOutline {
  tools = ["rectangle", "area", "hole"];

  constructor(field) {
    const { elements } = field.form, exact = field.dataset.limits?.split(" ") ?? [];
    this.outline = field;
    this.limits = LIMITS.map((name) => elements[name]);
    this.fields = [field, ...this.limits];
    // A limit is shown rounded. While it stands as shown, it means the figure that is stored.
    this.stored = LIMITS.map((name, at) => ({ shown: elements[`shown_${name}`].value, exact: exact[at] }));
  }

  read() {
    const { box, parts } = this.#coverage();
    const shapes = box ? [this.#rectangle(box)] : parts.flatMap((rings, part) => rings.map((ring, at) => ({
      kind: at ? "hole" : "area",
      name: at ? "hole" : parts.length > 1 ? "part" : "outline",
      ...actsOn(ring, () => this.#writeParts(parts)),
      // A part's holes go first, so that none goes unnoticed.
      discard: (at || rings.length === 1) && (() => {
        if (at) rings.splice(at, 1);
        else parts.splice(part, 1);
        this.#writeParts(parts);
      }),
    })));
    return shapes.map((shape) => ({ ...shape, isStraightInDegrees: true }));
  }

  /** A new shape is one more part or hole. It never takes the place of what is there. */
  add(kind, vertices) {
    const { parts } = this.#coverage(), box = kind === "rectangle" && boxOf(...vertices);
    if (box && !parts.length) return this.#writeBox(box);
    if (kind === "hole") {
      const part = parts.find(([outer]) => vertices.every((vertex) => holds(outer, vertex)));
      if (!part) throw new Error("outside");
      part.push(this.#beside(vertices, part[0][0].lon));
    } else parts.push([this.#beside(box ? corners(box) : vertices, 0)]);
    this.#writeParts(parts);
  }

  #beside(ring, lon) {
    const turn = nearest(ring[0].lon, lon) - ring[0].lon;
    return ring.map((vertex) => ({ lat: vertex.lat, lon: vertex.lon + turn }));
  }

  #figures() {
    return this.limits.map(({ value }, at) => {
      const { shown, exact } = this.stored[at];
      return exact && value === shown ? Number(exact) : readCoordinate(value, AXES[at]);
    });
  }

  #coverage() {
    const wkt = this.outline.value.trim(), box = this.#figures();
    try {
      if (!this.limits.some(({ value }) => value.trim())) return { parts: wkt ? partsOf(wkt) : [] };
    } catch {
      throw new Error("unreadable");
    }
    if (box[2] < box[0] && box[2] + 360 - box[0] <= 180) box[2] += 360;
    if (wkt || !(box[0] <= box[2] && box[1] <= box[3])) throw new Error("unreadable");
    return { box, parts: [[corners(box)]] };
  }

  #rectangle(box) {
    const ring = corners(box), free = () => this.#writeParts([[ring]]), { insert, remove } = actsOn(ring, free);
    return {
      kind: "rectangle", name: "rectangle", vertices: ring, insert, remove, free,
      move: (at, position) => this.#writeBox(boxOf(position, ring[(at + 2) % 4])),
      discard: () => this.#writeParts([]),
    };
  }

  #writeBox([west, south, east, north]) {
    const before = this.#figures(), width = east - west, left = west - 360 * Math.floor((west + 180) / 360);
    const right = left + width > 180 && width < 180 ? left + width - 360 : left + width;
    [left, south, right, north].forEach((degrees, at) => {
      if (Math.abs(degrees - before[at]) < 1e-10) return;
      // Three decimals at least, so that it cannot be taken for the rounded figure that was shown.
      write(this.limits[at], degrees > 180 ? String(Number(degrees.toFixed(8))) : coordinate(degrees, AXES[at], 3));
    });
  }

  #writeParts(parts) {
    for (const limit of this.limits) write(limit, "");
    write(this.outline, wktOf(parts));
  }
}

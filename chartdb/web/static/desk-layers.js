// Figures drawn on canvas tiles. Leaflet repeats the tiles round the globe, so 180° needs no special case.

const TILE = 512;

/** Paths of [longitude, latitude], projected once on a world one unit wide. */
export function figure(paths, more) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  const projected = paths.map((path) => path.map(([lon, lat]) => {
    const { x, y } = L.CRS.EPSG3857.latLngToPoint(L.latLng(lat, lon), 0).divideBy(256);
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.top = Math.min(box.top, y);
    box.bottom = Math.max(box.bottom, y);
    return [x, y];
  }));
  return { paths: projected, ...box, ...more };
}

/** The option `style` gives a figure's look from its size in pixels, or nothing to leave it out. */
export const Figures = L.GridLayer.extend({
  options: { tileSize: TILE, keepBuffer: 1, updateWhenZooming: false },
  figures: [],

  show(figures) {
    this.figures = figures;
    return this.redraw();
  },

  createTile({ x, y, z }) {
    const canvas = document.createElement("canvas");
    const world = 256 * 2 ** z, bleed = 120;
    let pen;
    for (const each of this.figures) {
      const top = each.top * world - y * TILE, bottom = each.bottom * world - y * TILE;
      if (bottom < -bleed || top > TILE + bleed) continue;
      const look = this.options.style(each, Math.max((each.right - each.left) * world, bottom - top));
      for (const turn of look ? [-1, 0, 1] : []) {
        const shift = turn * world - x * TILE;
        if (each.right * world + shift < -bleed || each.left * world + shift > TILE + bleed) continue;
        pen ??= penFor(canvas);
        draw(pen, each, look, ([u, v]) => [u * world + shift, v * world - y * TILE]);
      }
    }
    return canvas;
  },
});

function penFor(canvas) {
  canvas.width = canvas.height = TILE * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(canvas.width / TILE, canvas.width / TILE);
  return Object.assign(pen, { font: "600 11px system-ui, sans-serif", lineJoin: "round" });
}

function draw(pen, { paths, label }, { colour, width, fill, isNamed }, pixel) {
  pen.beginPath();
  for (const path of paths) {
    const [x, y] = pixel(path[0]);
    pen.moveTo(path.length > 1 ? x : x + 5, y);
    if (path.length === 1) pen.arc(x, y, 5, 0, 2 * Math.PI);
    else for (const point of path) pen.lineTo(...pixel(point));
  }
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, fillStyle: fill ?? colour });
  if (fill) pen.fill("evenodd");
  pen.stroke();
  if (isNamed) {
    const corner = paths[0].reduce((best, point) => (point[0] + point[1] < best[0] + best[1] ? point : best));
    const [x, y] = pixel(corner);
    pen.fillStyle = colour;
    pen.fillText(label, x + 4, y + 13, 110);
  }
}

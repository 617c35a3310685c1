// Clicks on the map become the words of a notice, so a drawn shape and a typed one are the same thing.

const LEAST_POINTS = { point: 1, line: 2, area: 3, circle: 2 };
const PEN = { color: "#a8157a", weight: 2, dashArray: "5 5", interactive: false };

export function written({ lat, lng }) {
  const coordinate = (degrees, digits, letters) => {
    const thousandths = Math.round(Math.abs(degrees) * 60000);
    const whole = String(Math.floor(thousandths / 60000)).padStart(digits, "0");
    const minutes = ((thousandths % 60000) / 1000).toFixed(3).padStart(6, "0");
    return `${whole}-${minutes}${letters[Number(degrees < 0)]}`;
  };
  return `${coordinate(lat, 2, "NS")} ${coordinate(L.Util.wrapNum(lng, [-180, 180]), 3, "EW")}`;
}

/** The reader joins positions the short way round, so a long leg is given points along it. */
function withShortLegs(points) {
  const mercator = L.Projection.SphericalMercator;
  return points.flatMap((to, at) => {
    const from = points[at - 1];
    if (!from || Math.abs(to.lng - from.lng) < 179) return [to];
    const middle = mercator.unproject(mercator.project(from).add(mercator.project(to)).divideBy(2));
    return withShortLegs([from, middle, to]).slice(1);
  });
}

function inWords(tool, points) {
  const [first, second] = points, listed = (some) => some.map(written).join(", ");
  if (tool === "point") return written(first);
  if (tool === "line") return `Line joining ${listed(withShortLegs(points))}.`;
  if (tool === "area") return `Area bounded by ${listed(withShortLegs([...points, first]).slice(0, -1))}.`;
  return `Within ${Math.ceil(first.distanceTo(second))} metres of ${written(first)}.`;
}

export function startDrawing(map, onDrawn) {
  const buttons = [...document.querySelectorAll("[data-tool]")];
  const [finish, hint, pointer] = ["finish", "hint", "pointer"].map((id) => document.getElementById(id));
  const sketch = L.layerGroup().addTo(map);
  let tool = "point", points = [];

  function redraw(next) {
    const all = next ? [...points, next] : points;
    sketch.clearLayers();
    finish.hidden = points.length < LEAST_POINTS[tool];
    for (const point of points) L.circleMarker(point, { ...PEN, dashArray: null, radius: 3 }).addTo(sketch);
    if (all.length < 2) return;
    if (tool === "circle") L.circle(all[0], { ...PEN, radius: all[0].distanceTo(all[1]) }).addTo(sketch);
    else (tool === "area" ? L.polygon : L.polyline)(all, PEN).addTo(sketch);
  }

  function clear() {
    points = [];
    redraw();
  }

  function end() {
    if (points.length < LEAST_POINTS[tool]) return;
    onDrawn(inWords(tool, points));
    clear();
  }

  function add(point) {
    const last = points.at(-1);
    const pixels = (one) => map.latLngToContainerPoint(one);
    if (last && pixels(last).distanceTo(pixels(point)) < 4) return end();
    points.push(point);
    if (tool === "point" || (tool === "circle" && points.length === 2)) end();
    else redraw();
  }

  for (const button of buttons) {
    button.addEventListener("click", () => {
      tool = button.dataset.tool;
      hint.textContent = button.dataset.hint;
      for (const each of buttons) each.setAttribute("aria-pressed", each === button);
      clear();
    });
  }
  finish.addEventListener("click", end);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && clear());
  // The second click of a double click ends a shape, and must not begin the next.
  map.on("click", ({ latlng, originalEvent }) => (originalEvent.detail > 1 && !points.length) || add(latlng));
  map.on("keydown", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === map.getContainer()) add(map.getCenter());
  });
  map.on("mousemove", ({ latlng }) => {
    pointer.textContent = written(latlng);
    if (points.length) redraw(latlng);
  });
}

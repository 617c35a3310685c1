// Positions in degrees and minutes, as the editor's list shows and takes them.

const LETTERS = { lat: "NS", lon: "EW" };
const LETTERED = /^(\d+(?:\.\d+)?)(?:[-° ]+(\d+(?:\.\d+)?))?(?:[-'′ ]+(\d+(?:\.\d+)?))?[°'′" ]*([NSEW])$/;

/** The same meridian, on the copy of the world that is nearest to `other`. */
export const nearest = (lon, other) => lon + 360 * Math.round((other - lon) / 360);

/** To a thousandth of a minute, which is finer than a hand can place a point. */
export const rounded = ({ lat, lon }) => ({
  lat: Math.round(Math.max(-90, Math.min(90, lat)) * 60000) / 60000,
  lon: Math.round(lon * 60000) / 60000,
});

/** With from `least` to four decimals of a minute. */
export function coordinate(degrees, axis, least = 1) {
  const value = Math.abs(degrees) > 180 ? nearest(degrees, 0) : degrees;
  const steps = Math.round(Math.abs(value) * 600000);
  const whole = String(Math.floor(steps / 600000)).padStart(axis === "lat" ? 2 : 3, "0");
  const minutes = ((steps % 600000) / 10000).toFixed(4).padStart(7, "0");
  return `${whole}-${minutes.replace(new RegExp(`0{0,${4 - least}}$`), "")}${LETTERS[axis][Number(value < 0 && steps > 0)]}`;
}

export const written = ({ lat, lon }, least) => `${coordinate(lat, "lat", least)} ${coordinate(lon, "lon", least)}`;

const tidy = (text) => text.normalize("NFKC").trim().toUpperCase();

/** Degrees, or NaN. It is read here and not by the server, so that a Save at once cannot overtake it. */
export function readCoordinate(text, axis) {
  const plain = tidy(text), parts = LETTERED.exec(plain);
  if (/^[-+]?\d+(\.\d+)?$/.test(plain)) return Math.abs(plain) <= (axis === "lat" ? 90 : 360) ? Number(plain) : NaN;
  if (!parts || !LETTERS[axis].includes(parts[4])) return NaN;
  const figures = parts.slice(1, 4).filter(Boolean);
  if (figures.slice(0, -1).some((each) => each.includes(".")) || figures.slice(1).some((each) => each >= 60)) return NaN;
  const size = figures.reduce((sum, each, place) => sum + each / 60 ** place, 0);
  return size > (axis === "lat" ? 90 : 180) ? NaN : "SW".includes(parts[4]) ? -size : size;
}

/** Latitude first. Null if it is no position. */
export function readPosition(text) {
  const halves = /^(.*[NS])[ ,;/]*(.+)$/.exec(tidy(text)) ?? /^([-+\d.]+)[ ,;/]+([-+\d.]+)$/.exec(tidy(text));
  const position = halves && { lat: readCoordinate(halves[1], "lat"), lon: readCoordinate(halves[2], "lon") };
  return position && !Number.isNaN(position.lat + position.lon) ? position : null;
}

"""The names of countries, seas, islands and ports on a map, in the room that its other marks leave."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

from chartdb.rendering import svg
from chartdb.rendering.language import Bilingual
from chartdb.rendering.maps.coastline import on_land
from chartdb.rendering.maps.mercator import Box, Mercator
from chartdb.resources import SEEDS
from chartdb.text import fold

_WATER, _GROUND = "#4f7f9e", "#6b665a"
_PIXELS_FOR_A_NAME = 9_000
_LONGEST = 32
_GAP, _DOT = 3, 1.6
# The least size on the map, in pixels, at which each kind is named.
_LEAST_PIXELS = {"sea": 35, "land": 45, "island": 1.5, "port": 22}
_NUDGES = sorted(product((0, -0.5, 0.5, -1, 1), repeat=2), key=lambda step: math.hypot(*step))


@dataclass(frozen=True, slots=True)
class Place:
    """`kind` is sea, land, island or port; any other spot on a coast counts as a port.

    `height` and `width`, in degrees, are the box that it fills, or the coast on which a port is the chief.
    """

    kind: str
    name: Bilingual
    lat: float
    lon: float
    height: float = 0.7
    width: float = 0.7

    @property
    def size(self) -> float:
        """In degrees of latitude."""
        narrowing = 1 if self.kind == "port" else math.cos(math.radians(self.lat))
        return math.sqrt(self.height * self.width * narrowing)

    def east_of(self, lon: float) -> float:
        return (self.lon - lon + 180) % 360 - 180

    def holds(self, lon: float, lat: float) -> bool:
        return abs(self.lat - lat) <= self.height / 2 and abs(self.east_of(lon)) <= self.width / 2


@cache
def packaged_places() -> tuple[Place, ...]:
    lines = (SEEDS / "map_names.csv").read_text(encoding="utf-8").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return tuple(Place(kind, Bilingual(en, ja), *map(float, figures)) for kind, en, ja, *figures in rows)


def with_packaged(own: Iterable[Place]) -> list[Place]:
    """The office's places, then the packaged ones. One in both has the office's spelling and our rank."""
    others = dict.fromkeys(packaged_places())
    namesakes: dict[str, list[Place]] = {}
    for place in others:
        for spelling in _spellings(place):
            namesakes.setdefault(spelling, []).append(place)
    places = []
    for place in own:
        alike = (each for spelling in _spellings(place) for each in namesakes.get(spelling, ()))
        if same := next((each for each in alike if _is_at(each, place)), None):
            others.pop(same, None)
            en, ja = (str(place.name.values[language]) for language in ("en", "ja"))
            name = Bilingual(en, str(same.name.values["ja"]) if ja == en else ja)
            places.append(replace(same, name=name, lat=place.lat, lon=place.lon))
        else:
            places.append(place)
    return [*places, *others]


def _spellings(place: Place) -> list[str]:
    return [fold(str(name)) for name in place.name.values.values()]


def _is_at(known: Place, place: Place) -> bool:
    return (replace(known, height=1, width=1) if known.kind == "port" else known).holds(place.lon, place.lat)


def place_labels(places: Sequence[Place], mercator: Mercator, taken_boxes: Iterable[Box]) -> str:
    """SVG of as many names as suit the scale. `places` come from `with_packaged`."""
    left, top, right, bottom = mercator.frame
    room = max(3, round((right - left) * (bottom - top) / _PIXELS_FOR_A_NAME))
    choices = [(place, list(_boxes(place, mercator))) for place in _suited(places, mercator)[: room * 5]]
    middles = [((a + c) / 2, (b + d) / 2) for _, boxes in choices for a, b, c, d in boxes]
    dry = iter(on_land(middles, mercator))
    taken, marks = list(taken_boxes), list[str]()
    ports = [_pixel(place, mercator) * 2 for place, _ in choices if place.kind == "port"]
    for place, boxes in choices:
        grounded = [(box, next(dry)) for box in boxes]
        if place.kind in ("sea", "land"):
            grounded = [pair for pair in grounded if pair[1] == (place.kind == "land")]
        if place.kind == "port":
            grounded.sort(key=lambda pair: not pair[1])  # the water is for the charts
        grounded.sort(key=lambda pair: not _is_free(pair[0], ports, mercator, _GAP))
        x, y = _pixel(place, mercator)
        dots = [(x - _DOT, y - _DOT, x + _DOT, y + _DOT)] if place.kind == "port" else []
        if len(marks) == room or not all(_is_free(dot, taken, mercator, 0) for dot in dots):
            continue
        if box := next((box for box, _ in grounded if _is_free(box, taken, mercator, _GAP)), None):
            dot = svg.element("circle", cx=x, cy=y, r=_DOT, fill=_GROUND) if dots else ""
            marks.append(dot + _lettered(place, box))
            taken += [box, *dots]
    return svg.element("g", "".join(marks)) if marks else ""


def _suited(places: Sequence[Place], mercator: Mercator) -> list[Place]:
    """The greatest first, and of equals the earliest, which is the office's."""
    view = mercator.view
    suited = [
        place
        for place in places
        if view.south < place.lat < view.north
        and (place.lon - view.west) % 360 < view.east - view.west
        and place.size * _pixels_per_degree(place, mercator) >= _LEAST_PIXELS[place.kind]
        and len(place.name.translated()) <= _LONGEST
    ]
    return sorted(suited, key=lambda place: -place.size)


def _pixels_per_degree(place: Place, mercator: Mercator) -> float:
    return mercator.pixels_per_degree / math.cos(math.radians(place.lat))


def _pixel(place: Place, mercator: Mercator) -> tuple[float, float]:
    return mercator.pixel(mercator.view.west + (place.lon - mercator.view.west) % 360, place.lat)


def _words(place: Place) -> str:
    words = place.name.translated()
    return words.upper() if place.kind == "land" else words


def _font_size(place: Place) -> float:
    return 10.5 if place.kind in ("sea", "land") else 9


def _boxes(place: Place, mercator: Mercator) -> Iterator[Box]:
    """Where the name may stand, best first: over an area, or beside a spot."""
    x, y = _pixel(place, mercator)
    half_height = _font_size(place) * 0.6
    half_width = svg.text_width(_words(place)) * _font_size(place) / svg.FONT_SIZE / 2
    across = place.width * mercator.pixels_per_degree / 2
    down = place.height * _pixels_per_degree(place, mercator) / 2
    steps: list[tuple[float, float]] = []
    if place.kind in ("sea", "land") or (place.kind == "island" and across > half_width / 2):
        steps += [(i * min(across * 0.4, 90), j * min(down * 0.4, 60)) for i, j in _NUDGES]
    if place.kind in ("port", "island"):
        dx, dy = (4.0, 3.5) if place.kind == "port" else (min(across, 30) + 2, min(down, 30) + 2)
        sides = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))
        steps += [(i * (dx + half_width), j * (dy + half_height)) for i, j in sides]
    for dx, dy in steps:
        yield x + dx - half_width, y + dy - half_height, x + dx + half_width, y + dy + half_height


def _is_free(box: Box, taken: Iterable[Box], mercator: Mercator, gap: float) -> bool:
    left, top, right, bottom = box[0] - gap, box[1] - gap, box[2] + gap, box[3] + gap
    frame = mercator.frame
    if left < frame[0] or top < frame[1] or right > frame[2] or bottom > frame[3]:
        return False
    return not any(left < c and a < right and top < d and b < bottom for a, b, c, d in taken)


def _lettered(place: Place, box: Box) -> str:
    left, top, right, bottom = box
    size = _font_size(place)
    style = {"fill": _WATER, "font_style": "italic"} if place.kind == "sea" else {"fill": _GROUND}
    x, y = (left + right) / 2, (top + bottom) / 2 + size * 0.36
    return svg.element("text", svg.as_text(_words(place)), x=x, y=y, font_size=size, **style)

"""What is seen of a geometry on one map."""

from dataclasses import dataclass

import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from chartdb.rendering.maps.mercator import Mercator, simple_parts

_LEAST_PIXELS = 7
_CHORDS_PER_VIEW = 150


@dataclass(frozen=True, slots=True)
class Figure:
    """In pixels. `lines` holds the outline of `area` too, without the cuts made by the frame."""

    area: BaseGeometry
    lines: BaseGeometry
    markers: list[tuple[float, float]]


def figure_of(geometry: BaseGeometry, mercator: Mercator) -> Figure | None:
    """None if it lies out of view, or encloses the whole view."""
    west, south, east, north = mercator.view
    # What lies beyond the polar limit is drawn on the frame, and not lost.
    limit = mercator.polar_limit - 1e-6
    window = shapely.box(west, -91 if south <= -limit else south, east, 91 if north >= limit else north)
    areas, lines, markers = [], [], []
    for part in _copies_in_view(geometry, mercator):
        inside = part & window
        only_touches = part.area > 0 and inside.area == 0
        if inside.is_empty or only_touches or part.covers(shapely.box(*mercator.view)):
            continue
        seen = _projected(inside, mercator)
        left, top, right, bottom = seen.bounds
        if max(right - left, bottom - top) < _LEAST_PIXELS:
            markers.append(((left + right) / 2, (top + bottom) / 2))
        elif isinstance(part, shapely.Polygon):
            areas += [each for each in simple_parts(shapely.make_valid(seen)) if each.area]
            lines += simple_parts(_projected(part.boundary & window, mercator))
        else:
            lines += simple_parts(seen)
    lines = [line for line in lines if line.length]
    if not lines and not markers:
        return None
    return Figure(shapely.union_all(areas), shapely.union_all(lines), markers)


def lines_of(lines: BaseGeometry, mercator: Mercator) -> BaseGeometry:
    """What is in view of them, in pixels, however short."""
    window = shapely.box(*mercator.view)
    return shapely.union_all(
        [_projected(part & window, mercator) for part in _copies_in_view(lines, mercator)]
    )


def _copies_in_view(geometry: BaseGeometry, mercator: Mercator) -> list[BaseGeometry]:
    """Its parts, each moved round the globe into the view, and joined again if split at 180°."""
    whole: list[BaseGeometry] = []
    halves: list[BaseGeometry] = []
    for part in simple_parts(geometry):
        west, _, east, _ = part.bounds
        # Other parts stay apart even where they nest or overlap: they may be a chart's plans.
        split = part.area > 0 and (east - west >= 360 or 180 in (west % 360, east % 360))
        for turn in mercator.turns(west, east):
            (halves if split else whole).append(shapely.make_valid(translate(part, turn)))
    return simple_parts(shapely.GeometryCollection([*whole, shapely.union_all(halves)]))


def _projected(geometry: BaseGeometry, mercator: Mercator) -> BaseGeometry:
    """An edge that is straight in latitude and longitude is a curve on Mercator, so it goes as chords."""
    chord = (mercator.view.east - mercator.view.west) / _CHORDS_PER_VIEW
    chord = min(chord, 1, (mercator.view.north - mercator.view.south) / 20)
    # By a pole a view is very low for its width, and a chord shorter than a pixel shows nothing more.
    chord = max(chord, 0.5 / mercator.pixels_per_degree)
    return shapely.transform(shapely.segmentize(geometry, chord), mercator.pixels).simplify(0.05)

"""Which part of the globe a map shows, and where a position falls on it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

Points = NDArray[np.float64]
Box = tuple[float, float, float, float]

_METRES_PER_DEGREE = 111_319.5
_LEAST_SPAN = 1e-4


class View(NamedTuple):
    """Limits in degrees. Across 180°, east passes 180."""

    west: float
    south: float
    east: float
    north: float


WORLD = View(-180, -75, 180, 80)


def simple_parts(geometry: BaseGeometry) -> list[BaseGeometry]:
    """The points, lines and polygons in a geometry, however deep its collections nest."""
    if isinstance(geometry, shapely.geometry.base.BaseMultipartGeometry):
        return [part for member in geometry.geoms for part in simple_parts(member)]
    return [] if geometry.is_empty else [geometry]


def view_of(geometries: Iterable[BaseGeometry], margin: float = 0.15, least_span: float = 0.03) -> View:
    """The view that holds them all, the shortest way round the globe. With nothing to hold, the world.

    `margin` is added on each side as a share of the span; `least_span` is in degrees.
    """
    limits = [View(*part.bounds) for geometry in geometries for part in simple_parts(geometry)]
    if not limits:
        return WORLD
    west, east = _widened(*_shortest_arc(limits), margin, least_span)
    south, north = min(each.south for each in limits), max(each.north for each in limits)
    south, north = _widened(south, north, margin, least_span)
    if east - west >= 360:
        west, east = -180, 180
    turns = 360 * math.floor((west + 180) / 360)
    return View(west - turns, max(south, -90), east - turns, min(north, 90))


def _shortest_arc(limits: list[View]) -> tuple[float, float]:
    """What is left of the circle of longitudes without its widest empty gap."""
    arcs = sorted((each.west % 360, each.west % 360 + each.east - each.west) for each in limits)
    reach = max(east for _, east in arcs) - 360
    gaps = []
    for west, east in arcs:
        gaps.append((west - reach, west))
        reach = max(reach, east)
    gap, west = max(gaps)
    return west, west + 360 - gap


def _widened(low: float, high: float, margin: float, least_span: float) -> tuple[float, float]:
    extra = max((high - low) * margin, (least_span - (high - low)) / 2)
    return low - extra, high + extra


def _northing(latitude: float) -> float:
    """Distance from the equator on the map, in degrees of longitude."""
    return math.degrees(math.asinh(math.tan(math.radians(latitude))))


def _latitude(northing: float) -> float:
    return math.degrees(math.atan(math.sinh(math.radians(northing))))


@dataclass(frozen=True, slots=True)
class Mercator:
    """A view laid on a frame of pixels (left, top, right, bottom)."""

    view: View
    frame: Box
    polar_limit: float

    @classmethod
    def fit(cls, view: View, room: Box) -> Self:
        """Widen the view to fill the room. The frame shrinks where the globe runs out."""
        left, top, right, bottom = room
        span = view.east - view.west if view.east >= view.west else (view.east - view.west) % 360
        span = min(max(span, _LEAST_SPAN), 360)
        # The poles lie at infinity. Stop at 85°, or later for a view that is all in the far north or south.
        limit = min(max(85, 90 - (90 - max(view.south, -view.north)) / 5), 89.9)
        low, high = (_northing(min(max(edge, -limit), limit)) for edge in (view.south, view.north))
        scale = min((right - left) / span, (bottom - top) / max(high - low, _LEAST_SPAN))
        half_width = min((right - left) / scale / 2, 180)
        half_height = min((bottom - top) / scale / 2, _northing(limit))
        slack = _northing(limit) - half_height
        east, north = view.west + span / 2, min(max((low + high) / 2, -slack), slack)
        x, y = (left + right) / 2, (top + bottom) / 2
        dx, dy = half_width * scale, half_height * scale
        shown = View(
            east - half_width,
            _latitude(north - half_height),
            east + half_width,
            _latitude(north + half_height),
        )
        return cls(shown, (x - dx, y - dy, x + dx, y + dy), limit)

    @property
    def pixels_per_degree(self) -> float:
        """Of longitude: the same all over the map."""
        return (self.frame[2] - self.frame[0]) / (self.view.east - self.view.west)

    @property
    def middle_latitude(self) -> float:
        return _latitude((_northing(self.view.south) + _northing(self.view.north)) / 2)

    def metres_per_pixel(self, latitude: float) -> float:
        return _METRES_PER_DEGREE * math.cos(math.radians(latitude)) / self.pixels_per_degree

    def turns(self, west: float, east: float) -> range:
        """The multiples of 360° that bring these longitudes into the view."""
        first, last = math.ceil((self.view.west - east) / 360), math.floor((self.view.east - west) / 360)
        return range(360 * first, 360 * last + 1, 360)

    def pixels(self, positions: Points) -> Points:
        """Rows of longitude and latitude as rows of x and y. What lies past the polar limit falls on it."""
        latitudes = np.radians(positions[:, 1].clip(-self.polar_limit, self.polar_limit))
        down = _northing(self.view.north) - np.degrees(np.arcsinh(np.tan(latitudes)))
        across = positions[:, 0] - self.view.west
        return np.asarray(np.column_stack((across, down)) * self.pixels_per_degree + self.frame[:2])

    def pixel(self, longitude: float, latitude: float) -> tuple[float, float]:
        x, y = self.pixels(np.array([[longitude, latitude]], dtype=float))[0]
        return float(x), float(y)

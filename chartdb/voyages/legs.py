"""One leg of a route, and the miles along it at which it crosses an outline."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely
from pyproj import Geod
from shapely.geometry.base import BaseGeometry

from chartdb.geo.plane import moved
from chartdb.geo.positions import NAUTICAL_MILE_M, Position, checked_position
from chartdb.geo.shapes import Shape, mercator_northing, shape_through

Span = tuple[float, float]
"""From and to, in miles along the route."""

GEOD = Geod(ellps="WGS84")
_STEP_M = 4000  # A chord of this length is within a metre of its leg, up to 70° of latitude.
_HAIR_NM = 0.0005


class Leg:
    """`width_nm` is on each side. `line` runs on past 180°, so that it keeps its order."""

    def __init__(self, start: Position, end: Position, is_great: bool, width_nm: float, at_nm: float) -> None:
        metres = GEOD.inv(start.lon, start.lat, end.lon, end.lat)[2]
        count = math.ceil(metres / _STEP_M) + 1
        through = [start, end]
        if is_great:
            between = GEOD.npts(start.lon, start.lat, end.lon, end.lat, count)
            through[1:1] = [checked_position(lat, lon) for lon, lat in between]
            lats = np.array([each.lat for each in through])
            lons = np.unwrap([each.lon for each in through], period=360)
        else:
            lats, shares = np.linspace(start.lat, end.lat, count), np.linspace(0, 1, count)
            if abs(end.lat - start.lat) > 1e-7:
                northings = mercator_northing(lats)
                shares = (northings - northings[0]) / (northings[-1] - northings[0])
            lons = start.lon + shares * (np.unwrap([start.lon, end.lon], period=360)[1] - start.lon)
        self.shape: Shape = shape_through(through, radius_m=width_nm * NAUTICAL_MILE_M)
        self.line = shapely.LineString(np.column_stack([lons, lats]))
        steps = GEOD.inv(lons[:-1], lats[:-1], lons[1:], lats[1:])[2]
        self._miles = at_nm + np.cumsum([0, *steps]) / NAUTICAL_MILE_M
        self._degrees = np.cumsum([0, *np.hypot(np.diff(lons), np.diff(lats))])
        self.from_nm, self.to_nm = at_nm, float(self._miles[-1])

    def within(self, ground: BaseGeometry) -> list[Span]:
        parts = (part for copy in self._copies(ground) for part in shapely.get_parts(self.line & copy))
        return [self._span(part) for part in parts if not part.is_empty]

    def abeam(self, ground: BaseGeometry) -> list[Span]:
        """Where the leg passes an outline that only its width reaches."""
        reached = self.shape.drawn() & ground
        if reached.is_empty:
            return [
                self._span(
                    shapely.shortest_line(self.line, min(self._copies(ground), key=self.line.distance))
                )
            ]
        return [
            self._span(min(self._copies(part), key=self.line.distance)) for part in shapely.get_parts(reached)
        ]

    def position_at(self, miles: float) -> Position:
        point = self.line.interpolate(float(np.interp(miles, self._miles, self._degrees)))
        return checked_position(round(point.y, 6), round((point.x + 180) % 360 - 180, 6))

    def _copies(self, ground: BaseGeometry) -> list[BaseGeometry]:
        """Each part, on that turn of the globe or those which the leg is on."""
        west, _, east, _ = self.line.bounds
        turns = [0] + [-360] * (west < -179) + [360] * (east > 179)
        return [moved(part, turn) for part in shapely.get_parts(ground) for turn in turns]

    def _span(self, part: BaseGeometry) -> Span:
        along = shapely.line_locate_point(self.line, shapely.points(_outermost(part)))
        miles = np.interp(along, self._degrees, self._miles)
        return float(miles.min()), float(miles.max())


def _outermost(part: BaseGeometry) -> np.ndarray:
    vertices = shapely.get_coordinates(part)
    return np.asarray(vertices if part.area else vertices[[0, -1]])


def merged(spans: Iterable[Span]) -> list[Span]:
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + _HAIR_NM:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def outside(spans: Iterable[Span], length_nm: float) -> list[Span]:
    """The rest of a route."""
    bounded = merged([(0, 0), *spans, (length_nm, length_nm)])
    return [(before[1], after[0]) for before, after in pairwise(bounded)]

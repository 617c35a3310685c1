"""What a notice describes: a point, line, area, circle or band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.errors import BadValueError
from chartdb.geo.distance import ECCENTRICITY_SQUARED, SEMI_MAJOR_M, Floats
from chartdb.geo.outlines import crosses_itself
from chartdb.geo.plane import Vertex, closed_over_pole, folded, unwrapped
from chartdb.geo.positions import Position
from chartdb.limits import RHUMB_POINTS, VERTICES

Kind = Literal["point", "line", "area", "circle", "band"]

_LEAST_POSITIONS = {"point": 1, "circle": 1, "line": 2, "band": 2, "area": 3}
HALF_THE_WORLD_M = 20_000_000
_RHUMB_TOLERANCE_M = 0.1
_MOST_RHUMB_PIECES = 4000


@dataclass(frozen=True)
class Shape:
    """Positions are joined by rhumb lines. `radius_m` is a circle's radius, or a band's on each side.

    `datum` is set where a notice gives its shapes on different datums. A shape in doubt has a `wider` one,
    which is searched as well.
    """

    kind: Kind
    positions: tuple[Position, ...]
    radius_m: float = 0.0
    remarks: tuple[str, ...] = ()
    datum: str | None = None
    wider: "Shape | None" = None

    def __post_init__(self) -> None:
        least = _LEAST_POSITIONS[self.kind]
        if len(self.positions) < least:
            raise BadValueError(f"the {self.kind} needs {least} positions and has {len(self.positions)}.")
        VERTICES.check(len(self.positions), f"the {self.kind}")
        if not 0 <= self.radius_m <= HALF_THE_WORLD_M:
            raise BadValueError(f"a radius of {self.radius_m:g} m is not on the globe; give it in metres.")

    @property
    def doubt_m(self) -> float:
        return max(position.doubt_m for position in self.positions)

    @property
    def crosses_itself(self) -> bool:
        return self.kind == "area" and crosses_itself(self._ring())

    def core(self) -> BaseGeometry:
        """The shape without its radius, cut at 180°.

        An area that crosses itself has its points out of order, so it stands for all that lies between them.
        """
        if self.kind in ("point", "circle"):
            return shapely.Point(self.positions[0].lon, self.positions[0].lat)
        if self.kind == "area":
            area = shapely.Polygon(self._ring())
            return folded(area if area.is_valid else area.convex_hull)
        line = shapely.LineString(_along_rhumb_lines(self._path(self.positions)))
        return folded(line if line.length else line.convex_hull)

    def drawn(self) -> BaseGeometry:
        """The shape with its radius, close enough for a map. Lookups use `core` and true distances."""
        core = self.core()
        if not self.radius_m:
            return core
        pieces, edges = [core], core.boundary if self.kind == "area" and core.area else core
        for part in shapely.get_parts(edges.simplify(self.radius_m / 1e7).segmentize(2)):
            discs = [_disc(lon, lat, self.radius_m) for lon, lat in part.coords]
            pieces += discs + [shapely.GeometryCollection(pair).convex_hull for pair in pairwise(discs)]
        return shapely.union_all([folded(piece) for piece in pieces])

    def as_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "positions": [{"lat": position.lat, "lon": position.lon} for position in self.positions],
            "radius_m": self.radius_m,
            "remarks": list(self.remarks),
            **({"also_searched": self.wider.as_json()} if self.wider else {}),
        }

    def _ring(self) -> list[Vertex]:
        path = _along_rhumb_lines(self._path((*self.positions, self.positions[0])))
        return path if path[0] == path[-1] else closed_over_pole(path)

    @staticmethod
    def _path(positions: Sequence[Position]) -> list[Vertex]:
        return unwrapped([(position.lon, position.lat) for position in positions])


def shape_through(positions: Sequence[Position], closed: bool = False, radius_m: float = 0.0) -> Shape:
    """The area or line through `positions`, or the simpler shape that too few of them make."""
    if closed and len(positions) > 1 and positions[0] == positions[-1]:
        positions = positions[:-1]
    kind: Kind
    if closed and len(positions) >= 3:
        kind = "area"
    elif len(positions) >= 2:
        kind = "band" if radius_m else "line"
    else:
        kind = "circle" if radius_m else "point"
    return Shape(kind, tuple(positions), radius_m)


def _along_rhumb_lines(path: Sequence[Vertex]) -> list[Vertex]:
    """The path with enough vertices for straight edges to follow its rhumb lines."""
    dense = [path[0]]
    for (x0, y0), (x1, y1) in pairwise(path):
        steepest = max(abs(y0), abs(y1))
        if x0 != x1 and y0 != y1 and steepest < 90:
            across, up = math.radians(abs(x1 - x0)), math.radians(abs(y1 - y0))
            bulge_m = SEMI_MAJOR_M * across * up * math.sin(math.radians(steepest)) / 8
            pieces = min(_MOST_RHUMB_PIECES, math.ceil(math.sqrt(bulge_m / _RHUMB_TOLERANCE_M)))
            if pieces > 1:
                lats = np.linspace(y0, y1, pieces + 1)
                northings = mercator_northing(lats)
                lons = x0 + (x1 - x0) * (northings - northings[0]) / (northings[-1] - northings[0])
                dense += zip(lons[1:-1].tolist(), lats[1:-1].tolist(), strict=True)
                RHUMB_POINTS.check(len(dense), "a shape")
        elif x0 != x1 and y0 != y1:
            # The only rhumb line that reaches a pole is a meridian.
            dense.append((x1, y0) if abs(y0) == 90 else (x0, y1))
        dense.append((x1, y1))
    return dense


def mercator_northing(lats: Floats) -> Floats:
    eccentricity, angles = math.sqrt(ECCENTRICITY_SQUARED), np.radians(lats)
    return np.asarray(np.arcsinh(np.tan(angles)) - eccentricity * np.arctanh(eccentricity * np.sin(angles)))


def _disc(lon: float, lat: float, radius_m: float) -> BaseGeometry:
    from pyproj import Geod

    bearings = [*range(0, 360, 5), 0]
    count = len(bearings)
    lons, lats, _ = Geod(ellps="WGS84").fwd([0.0] * count, [lat] * count, bearings, [radius_m] * count)
    ring = [(lon + x, y) for x, y in unwrapped(list(zip(lons, lats, strict=True)))]
    return shapely.Polygon(ring if ring[0] == ring[-1] else closed_over_pole(ring)).buffer(0)

"""Longitude and latitude as a plane that repeats every 360°, and boxes on it."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

Vertex = tuple[float, float]
"""Longitude, then latitude."""

# A degree is never shorter than this along a meridian, nor longer than the other anywhere.
SHORTEST_DEGREE_M = 110_574.0
LONGEST_DEGREE_M = 111_695.0


class Box(NamedTuple):
    """West is never greater than east, so a box across 180° passes that figure."""

    west: float
    south: float
    east: float
    north: float

    def degrees_for(self, metres: float) -> float:
        """The most degrees, in any direction, that `metres` can span from inside this box."""
        farthest = max(abs(self.south), abs(self.north)) + metres / SHORTEST_DEGREE_M
        if farthest >= 90:
            return 360.0 if metres else 0.0
        return min(360.0, metres / (SHORTEST_DEGREE_M * math.cos(math.radians(farthest))))

    def grown(self, metres: float) -> "Box":
        """A box that holds everything within `metres` of this one."""
        across, up = self.degrees_for(metres), metres / SHORTEST_DEGREE_M
        return Box(
            self.west - across, max(self.south - up, -90), self.east + across, min(self.north + up, 90)
        )

    def folded(self) -> list["Box"]:
        """The same ground as one or two boxes within ±180°."""
        if self.east - self.west >= 360:
            return [Box(-180, self.south, 180, self.north)]
        return [
            Box(max(self.west - turn, -180), self.south, min(self.east - turn, 180), self.north)
            for turn in _turns(self.west, self.east)
        ]


def shifted(lon: float, turn: float) -> float:
    """`lon` moved by whole turns, without the noise that would keep 190.1 from becoming -169.9."""
    return round(lon + turn, 12) if turn else lon


def unwrapped(vertices: Sequence[Vertex]) -> list[Vertex]:
    """A path with no jump at 180°.

    An edge of more than 180° between two longitudes within ±180 goes the short way. An edge from -180 to
    180 spans the world, unless another edge shows that the path merely crosses 180°.
    """
    steps = [b - a if max(abs(a), abs(b)) <= 180 else 0 for (a, _), (b, _) in pairwise(vertices)]
    if not any(180 < abs(step) < 360 for step in steps):
        return list(vertices)
    path, turn = [vertices[0]], 0.0
    for step, (lon, lat) in zip(steps, vertices[1:], strict=True):
        if abs(step) > 180:
            turn -= math.copysign(360, step)
        path.append((shifted(lon, turn), lat))
    return path


def as_cut(ring: list[Vertex], is_one_side: bool = False) -> list[Vertex]:
    """A ring that GeoJSON has cut at 180° is as wide as it is written, even past half the world.

    Alone, one from 170 to -180 is still taken for a slip of the sign.
    """
    edges = [(a, b) for (a, _), (b, _) in pairwise([*ring, *ring[:1]]) if 180 < abs(b - a) < 360]
    is_cut = all(180 in (abs(a), abs(b)) and (is_one_side or abs(b - a) < 330) for a, b in edges)
    return (
        with_short_edges([*ring, ring[0]])
        if edges and is_cut and len(ring) > 2 and shapely.Polygon(ring).is_valid
        else ring
    )


def with_short_edges(vertices: Sequence[Vertex]) -> list[Vertex]:
    """An unwrapped path with its long edges cut in three, so that nobody takes them the short way."""
    path = [vertices[0]]
    for (x0, y0), (x1, y1) in pairwise(vertices):
        if abs(x1 - x0) > 180:
            path += [(x0 + (x1 - x0) * third / 3, y0 + (y1 - y0) * third / 3) for third in (1, 2)]
        path.append((x1, y1))
    return path


def closed_over_pole(path: Sequence[Vertex]) -> list[Vertex]:
    """The cap that a path of one whole turn encloses, around the nearer pole."""
    pole = math.copysign(90, sum(lat for _, lat in path))
    return [*path, (path[-1][0], pole), (path[0][0], pole), path[0]]


def folded(geometry: BaseGeometry) -> BaseGeometry:
    """The same ground cut at 180°, with every piece within ±180°."""
    west, _, east, _ = geometry.bounds
    if west >= -180 and east <= 180:
        return geometry
    pieces = [
        moved(geometry & shapely.box(turn - 180, -91, turn + 180, 91), -turn) for turn in _turns(west, east)
    ]
    parts = shapely.get_parts(pieces)
    alike = shapely.get_dimensions(parts) == shapely.get_dimensions(geometry)
    return shapely.union_all(shapely.make_valid(parts[alike]))


def moved(geometry: BaseGeometry, turn: float) -> BaseGeometry:
    return shapely.transform(geometry, lambda xy: (xy + [turn, 0]).round(12)) if turn else geometry  # noqa: RUF005


def boxes_of(geometry: BaseGeometry) -> list[Box]:
    """The box of each part."""
    if not hasattr(geometry, "geoms"):
        return [Box(*geometry.bounds)]
    return [Box(*part.bounds) for part in geometry.geoms]


def inner_box(polygon: BaseGeometry) -> Box:
    """A large box that lies within a polygon, or one that holds nothing. For a rectangle it is the whole."""
    west, south, east, north = polygon.bounds
    for (x0, y0), (x1, y1) in pairwise(shapely.get_coordinates(polygon).tolist()):
        left, right, low, high = min(x0, x1), max(x0, x1), min(y0, y1), max(y0, y1)
        if left < east and right > west and low < north and high > south:
            # The box gives way to the edge on the side where it loses least.
            sides = (
                (right, south, east, north),
                (west, south, left, north),
                (west, high, east, north),
                (west, south, east, low),
            )
            west, south, east, north = max(sides, key=lambda box: (box[2] - box[0]) * (box[3] - box[1]))
    # No edge enters the box now, so it lies wholly where its centre does.
    if west < east and south < north and shapely.contains_xy(polygon, (west + east) / 2, (south + north) / 2):
        return Box(west, south, east, north)
    return Box(1, 1, -1, -1)


def extent(boxes: Iterable[Box]) -> Box:
    """The narrowest box that holds all of `boxes`, whichever way round the globe that is."""
    pieces = sorted(piece for box in boxes for piece in box.folded())
    reached = max(piece.east for piece in pieces) - 360
    gap, west, east = -1.0, 0.0, 0.0
    for piece in pieces:
        if piece.west - reached > gap:
            gap, west, east = piece.west - reached, piece.west, shifted(reached, 360)
        reached = max(reached, piece.east)
    return Box(west, min(piece.south for piece in pieces), east, max(piece.north for piece in pieces))


def _turns(west: float, east: float) -> range:
    """The centres of the copies of the world that a span of longitude lies on."""
    first = math.floor((west + 180) / 360)
    last = max(first, math.ceil((east - 180) / 360))
    return range(first * 360, last * 360 + 1, 360)

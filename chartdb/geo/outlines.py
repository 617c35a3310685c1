"""The limits of a chart. Every edge is straight in plain longitude and latitude."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.errors import BadValueError
from chartdb.geo.plane import (
    Box,
    Vertex,
    closed_over_pole,
    extent,
    folded,
    shifted,
    unwrapped,
    with_short_edges,
)
from chartdb.geo.positions import Position, checked_position
from chartdb.limits import NESTING, VERTICES

Ring = tuple[Vertex, ...]
Rings = Sequence[Sequence[Vertex]]

_MEAN_DEGREE_M = 111_320.0
# Nearer the equator than this, a ring that goes once round the world is a slip, not a polar chart.
_POLAR_LATITUDE = 45


class BadOutlineError(BadValueError):
    """Each point is good, but together they make no outline."""

    check = "relation"


@dataclass(frozen=True, slots=True)
class Outline:
    """Made by `outline_of` or `rectangle`, which check it and give each ring one spelling.

    Each part is an outer ring and then any holes. Parts may nest, overlap or touch. A ring has no jump at
    180° and its west lies within ±180°. `trace` has a 1 or a 0 for each vertex of a lone ring, saying
    whether the plotter draws the edge that ends there; it is empty when all are drawn.
    """

    parts: tuple[tuple[Ring, ...], ...]
    trace: str = ""

    @property
    def vertices(self) -> list[Vertex]:
        return [vertex for part in self.parts for ring in part for vertex in ring]

    @property
    def limits(self) -> Box | None:
        """The box, where the outline is exactly one."""
        box = _box_of(self.parts[0][0])
        return box if self.parts == ((_corners(box),),) else None

    @property
    def extent(self) -> Box:
        return self.limits or extent(_box_of(part[0]) for part in self.parts)

    @property
    def centre(self) -> Position:
        west, south, east, north = self.extent
        return checked_position((south + north) / 2, ((west + east) / 2 + 180) % 360 - 180)

    @property
    def size_m(self) -> tuple[float, float]:
        """Width at the middle latitude, and height."""
        west, south, east, north = self.extent
        middle = math.radians((south + north) / 2)
        return (east - west) * _MEAN_DEGREE_M * math.cos(middle), (north - south) * _MEAN_DEGREE_M

    @property
    def is_irregular(self) -> bool:
        """Whether some part is no quadrilateral: it has an extension or a cut corner."""
        if self.limits:
            return False
        rings = [shapely.LinearRing(part[0]) for part in self.parts]
        return any(len(ring.simplify(ring.length / 5000).coords) != 5 for ring in rings)

    def geometry(self) -> BaseGeometry:
        """All the ground covered, as one valid geometry that may pass 180°."""
        if limits := self.limits:
            return shapely.box(*limits)
        return shapely.union_all([_filled(shapely.Polygon(part[0], part[1:])) for part in self.parts])

    def covers_same_ground(self, other: "Outline") -> bool:
        mine, theirs = folded(self.geometry()), folded(other.geometry())
        return (mine ^ theirs).area <= 1e-9 * mine.area

    def wkt(self) -> str:
        """Well-known text that `outline_from_wkt` reads back as this same outline."""

        def ring_text(ring: Ring) -> str:
            closed = ring if self.trace and ring[0] == ring[-1] else (*ring, ring[0])
            return "(" + ", ".join(f"{lon!r} {lat!r}" for lon, lat in with_short_edges(closed)) + ")"

        parts = ["(" + ", ".join(map(ring_text, part)) + ")" for part in self.parts]
        return f"POLYGON {parts[0]}" if len(parts) == 1 else f"MULTIPOLYGON ({', '.join(parts)})"


def rectangle(west: float, south: float, east: float, north: float) -> Outline:
    """The outline of four limits. West greater than east crosses 180°, for a chart at most 180° wide."""
    _check_vertices([(west, south), (east, north)])
    if south > north:
        raise BadValueError(f"south {south:.10g} lies above north {north:.10g}; swap them.")
    if west > east:
        if not 0 < east + 360 - west <= 180:
            raise BadValueError(
                f"west {west:.10g} lies east of east {east:.10g}; swap them. A chart across 180° is written "
                "like 170 to -170, or like 100 to 300 when it is more than 180° wide."
            )
        east = shifted(east, 360)
    if west == east or south == north:
        raise BadValueError("the limits enclose no area; west must differ from east, and south from north.")
    return Outline(((_turned(_corners(Box(west, south, east, north))),),))


def outline_of(parts: Sequence[Rings], trace: str = "") -> Outline:
    """The outline of polygons as a file gives them: closed or not, in either winding, across 180° or not."""
    if not parts or not all(parts):
        raise BadValueError("the outline has no points; give at least three, or leave it out.")
    rings = [ring for part in parts for ring in part if ring]
    VERTICES.check(sum(len(ring) - (ring[0] == ring[-1]) for ring in rings), "the outline")
    if "0" in trace:
        return _traced(parts, trace)
    return Outline(tuple(_part(rings) for rings in parts))


def outline_from_wkt(text: str, trace: str = "") -> Outline:
    # GEOS reads nested collections by recursion, which a deep enough text would crash.
    depths = accumulate(1 if bracket == "(" else -1 for bracket in re.findall("[()]", text))
    NESTING.check(max(depths, default=0), "the outline")
    try:
        geometry = shapely.from_wkt(text, on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):
        geometry = None
    if not isinstance(geometry, shapely.Polygon | shapely.MultiPolygon) or geometry.is_empty:
        raise BadValueError(
            f"{text[:40]} is no outline; write it like POLYGON ((139.5 35.2, 139.5 35.6, 139.9 35.6)), "
            "longitude first."
        )
    parts = [
        [[(xy[0], xy[1]) for xy in ring.coords] for ring in shapely.get_rings(polygon)]
        for polygon in shapely.get_parts(geometry)
    ]
    return outline_of(parts, trace)


def crosses_itself(ring: Sequence[Vertex]) -> bool:
    """Whether an edge passes through another. A ring that only touches itself does not."""
    polygon = shapely.Polygon(ring)
    return not polygon.is_valid and not math.isclose(polygon.area, _filled(polygon).area, rel_tol=1e-9)


def _traced(parts: Sequence[Rings], trace: str) -> Outline:
    """An outline that keeps each vertex where it stands, since a flag belongs to each."""
    vertices = parts[0][0]
    if len(vertices) == len(trace) + 1 and vertices[0] == vertices[-1]:
        vertices = vertices[:-1]
    if len(parts) > 1 or len(parts[0]) > 1 or len(vertices) != len(trace):
        raise BadValueError(f"the trace flags {trace} do not match the outline; give one for each point.")
    _ring(vertices)
    return Outline(((_turned(unwrapped([*vertices, vertices[0]])[:-1]),),), trace)


def _part(rings: Rings) -> tuple[Ring, ...]:
    outer = _ring(rings[0])
    west = _box_of(outer).west
    holes = [_turned(_ring(hole), west) for hole in rings[1:]]
    if holes and _filled(shapely.Polygon(outer, holes)).is_empty:
        raise BadValueError("the outline's inner ring leaves no area; remove that ring.")
    return (outer, *holes)


def _ring(vertices: Sequence[Vertex]) -> Ring:
    _check_vertices(vertices)
    if len(set(vertices)) < 3:
        raise BadOutlineError("the outline has fewer than three different points, so it has no area.")
    path = unwrapped([*vertices, vertices[0]])
    if path[0] != path[-1]:
        if min(abs(lat) for _, lat in path) < _POLAR_LATITUDE:
            raise BadOutlineError(
                "the outline goes round the world without closing, since an edge of more than 180° goes the "
                "short way; write a wide chart's longitudes like 100 to 300."
            )
        path = closed_over_pole(path)
    ring = tuple(vertex for vertex, _ in groupby(with_short_edges(path)))[:-1]
    box = _box_of(ring)
    if len(ring) < 3:
        raise BadOutlineError("the outline has no area; its points lie on one line.")
    if crosses_itself(ring):
        raise BadOutlineError("the outline crosses itself; list its points in order round the chart.")
    polygon = shapely.Polygon(ring)
    if polygon.area <= 1e-9 * polygon.length**2:
        raise BadOutlineError("the outline has no area; its points lie on one line.")
    on_box_sides = all(
        a[0] == b[0] in (box.west, box.east) or a[1] == b[1] in (box.south, box.north)
        for a, b in zip(ring, (*ring[1:], ring[0]), strict=True)
    )
    return _turned(_corners(box) if on_box_sides else ring)


def _check_vertices(vertices: Sequence[Vertex]) -> None:
    for lon, lat in vertices:
        if min(abs(lat), abs(lon)) > 1000:
            raise BadValueError(f"{lon:.0f} {lat:.0f} looks like metres in a projection; give degrees.")
        if not abs(lat) <= 90:
            raise BadValueError(
                f"latitude {lat:.10g} is past 90; check that latitude and longitude are not swapped."
            )
        if not abs(lon) <= 540:
            raise BadValueError(f"longitude {lon:.10g} is past 360; give it in degrees.")


def _turned(ring: Sequence[Vertex], least_west: float = -180) -> Ring:
    """The ring moved by whole turns until its west lies in the 360° from `least_west`."""
    box = _box_of(ring)
    if box.east - box.west > 400:
        raise BadValueError("the outline is far more than 360° wide; check its longitudes.")
    turn = -360 * math.floor((box.west - least_west) / 360)
    # Twelve decimals are what a spreadsheet keeps, so an outline comes back from one unchanged.
    return tuple((round(float(lon + turn), 12), round(float(lat), 12)) for lon, lat in ring)


def _filled(polygon: shapely.Polygon) -> BaseGeometry:
    if polygon.is_valid:
        return polygon
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def _box_of(ring: Sequence[Vertex]) -> Box:
    lons, lats = zip(*ring, strict=True)
    return Box(min(lons), min(lats), max(lons), max(lats))


def _corners(box: Box) -> Ring:
    return (box.west, box.south), (box.west, box.north), (box.east, box.north), (box.east, box.south)

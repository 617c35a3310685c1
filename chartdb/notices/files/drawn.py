"""Shapes that a file gives as geometry, and what the text beside them adds."""

from collections.abc import Sequence
from dataclasses import replace

from shapely import Point

from chartdb.geo.distance import distance_between
from chartdb.geo.plane import Vertex, as_cut, unwrapped, with_short_edges
from chartdb.geo.positions import Position, checked_position
from chartdb.geo.shapes import Shape, shape_through
from chartdb.notices import doubt
from chartdb.notices.content import Content
from chartdb.notices.reader import reach_in

# A text rounds its positions to a tenth of a minute.
_ROUNDING_M = 200


def shape_of(kind: str, paths: Sequence[Sequence[Vertex]], radius_m: float = 0.0) -> Shape:
    """From a Point, a LineString or a Polygon."""
    path, *holes = paths
    for lon, lat in path:
        checked_position(lat, lon)
    path = as_cut(list(path)) if kind == "Polygon" else path
    # An edge that is written as long, from 100 to 300, stays long once its ends are wrapped.
    if any(abs(lon) > 180 for lon, _ in path):
        path = with_short_edges(unwrapped(path))
    positions = [checked_position(lat, lon if abs(lon) <= 360 else lon % 360) for lon, lat in path]
    shape = shape_joining(positions, kind == "Polygon", radius_m)
    return doubt.flagged(shape, "its holes were searched too") if holes else shape


def shape_joining(positions: Sequence[Position], closed: bool, radius_m: float) -> Shape:
    shape = shape_through(positions, closed, radius_m)
    return doubt.with_too_few_points(shape) if closed and shape.kind != "area" else doubt.if_crossed(shape)


def with_drawn(read: Content, drawn: Sequence[Shape]) -> Content:
    """The geometry, and whatever of the text does not merely repeat it."""
    if not drawn:
        return read
    if not read.shapes and (reach_m := reach_in(read.text)):
        cause = "its text gives a distance"
        drawn = [
            doubt.widened(shape, cause, reach_m) if reach_m > shape.radius_m else shape for shape in drawn
        ]
    cores = [shape.core() for shape in drawn]
    most = max(len(shape.positions) for shape in drawn)

    def is_drawn(position: Position) -> bool:
        point = Point(position.lon, position.lat)
        return any(distance_between(point, core) <= _ROUNDING_M + position.doubt_m for core in cores)

    more = [
        doubt.flagged(shape, "it is in the text, and is more than the file's own geometry")
        for shape in read.shapes
        if shape.radius_m
        or (shape.wider and (shape.wider.radius_m or most < len(shape.wider.positions)))
        or len(shape.positions) > most
        or not all(map(is_drawn, shape.positions))
    ]
    if read.datum:  # The text's datum is not the geometry's.
        more = [replace(shape, datum=read.datum) for shape in more]
    return replace(read, shapes=[*drawn, *more], datum=None)

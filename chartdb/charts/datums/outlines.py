"""An outline as it is printed, and the same on WGS 84."""

import shapely

from chartdb.geo.datums import Datum
from chartdb.geo.outlines import Outline, Ring, outline_of
from chartdb.geo.plane import folded

# A shifted edge is a faint curve, which pieces this long follow to about a centimetre.
_PIECE_DEGREES = 0.25
# About 5 cm: above the rounding of a file and the curve of an edge, and far below any shift that matters.
_SAME_DEGREES = 5e-7


def on_wgs84(outline: Outline, datum: Datum) -> Outline:
    def moved(ring: Ring) -> Ring:
        points = shapely.get_coordinates(shapely.LinearRing(ring).segmentize(_PIECE_DEGREES))
        return tuple((lon, lat) for lon, lat in local.points_to_wgs84(points[:-1]).round(9).tolist())

    local = datum.at(outline.centre)
    if local.state != "apply shift":
        return outline
    return Outline(tuple(tuple(map(moved, part)) for part in outline.parts))


def as_printed(outline: Outline, datum: Datum) -> Outline:
    """An outline that was given on WGS 84, on the chart's own datum."""

    def moved(ring: Ring) -> list[tuple[float, float]]:
        points = local.points_from_wgs84(shapely.get_coordinates(shapely.LinearRing(ring))).round(7)
        return [(lon, lat) for lon, lat in shapely.LineString(points).simplify(_SAME_DEGREES / 2).coords]

    local = datum.at(outline.centre)
    if local.state != "apply shift":
        return outline
    return outline_of([list(map(moved, part)) for part in outline.parts])


def is_much_the_same(one: Outline, other: Outline) -> bool:
    mine, theirs = folded(one.geometry()), folded(other.geometry())
    return bool((mine ^ theirs).area <= _SAME_DEGREES * mine.length)

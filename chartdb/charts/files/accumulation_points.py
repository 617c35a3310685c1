"""An outline as the coverage points of a record: one ring, in hundredths of a minute."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import shapely

from chartdb.charts.files.accumulation import FIELDS, HUNDREDTHS_PER_DEGREE
from chartdb.errors import BadValueError
from chartdb.geo.outlines import Outline, outline_of
from chartdb.geo.plane import Vertex, moved, with_short_edges

_TURN = 360 * HUNDREDTHS_PER_DEGREE
# Degrees written to six decimals stand for whole hundredths of a minute.
_NOISE = 1e-6 * HUNDREDTHS_PER_DEGREE


def coverage_points(outline: Outline, warn: Callable[[str], None]) -> list[str]:
    """The record's slots, or a BadValueError where they would not give the same ground."""
    ring = _one_ring(outline, warn)
    if not outline.trace:
        ring = with_short_edges([*ring, ring[0]])[:-1]
    if len(ring) > (most := FIELDS["outline"].slots):
        raise BadValueError(f"its outline has {len(ring)} points, and a record holds {most}")
    exact = [(lon * HUNDREDTHS_PER_DEGREE, lat * HUNDREDTHS_PER_DEGREE) for lon, lat in ring]
    if any(abs(value - round(value)) > _NOISE for vertex in exact for value in vertex):
        warn("The limits are rounded to 0.01 minute.")
    points = _readable([(round(lon), round(lat)) for lon, lat in exact])
    flags = outline.trace or "1" * len(points)
    return [flag + _angle(lat, 2) + _angle(lon, 3) for flag, (lon, lat) in zip(flags, points, strict=True)]


def _one_ring(outline: Outline, warn: Callable[[str], None]) -> Sequence[Vertex]:
    if len(outline.parts) == 1 and len(outline.parts[0]) == 1:
        return outline.parts[0][0]
    west = outline.extent.west
    parts = [Outline((part,)).geometry() for part in outline.parts]
    # Parts that were cut at 180° meet again once they lie on the same side of it.
    whole = shapely.union_all([moved(part, 360 if part.bounds[0] < west else 0) for part in parts])
    if not isinstance(whole, shapely.Polygon) or whole.interiors:
        raise BadValueError("its outline has separate parts or a hole, and a record holds one ring")
    warn("The parts of the outline are merged into one ring.")
    return outline_of([[[(x, y) for x, y in whole.simplify(0).boundary.coords]]]).parts[0][0]


def _readable(points: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Longitudes within ±180°, unless an edge would then be read the wrong way round."""
    within = [(lon - _TURN if lon > _TURN / 2 else lon, lat) for lon, lat in points]
    meant = Outline(((_in_degrees(points),),))
    for spelling in (within, points, [(lon - _TURN, lat) for lon, lat in points]):
        with suppress(BadValueError):
            read = outline_of([[_in_degrees(spelling)]])
            if all(abs(lon) <= _TURN for lon, _ in spelling) and read.covers_same_ground(meant):
                return spelling
    raise BadValueError("rounded to 0.01 minute, its outline crosses itself or has no area")


def _in_degrees(points: Sequence[tuple[int, int]]) -> tuple[Vertex, ...]:
    return tuple((lon / HUNDREDTHS_PER_DEGREE, lat / HUNDREDTHS_PER_DEGREE) for lon, lat in points)


def _angle(hundredths: int, digits: int) -> str:
    degrees, rest = divmod(abs(hundredths), HUNDREDTHS_PER_DEGREE)
    return f"{'-' if hundredths < 0 else '+'}{degrees:0{digits}}{rest:04}"

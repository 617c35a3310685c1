"""Shapes in doubt: each keeps its points as written, says what is wrong, and is searched more widely."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import shapely

from chartdb.geo.datums import UNKNOWN_DATUM_M
from chartdb.geo.plane import unwrapped
from chartdb.geo.positions import NAUTICAL_MILE_M, Position, checked_position, metres_apart
from chartdb.geo.shapes import HALF_THE_WORLD_M, Shape, shape_through

# With one point left, nothing in the notice tells how large the shape was.
_REACH_OF_A_LONE_POINT_M = 5 * NAUTICAL_MILE_M


def flagged(shape: Shape, remark: str) -> Shape:
    return replace(shape, remarks=(*shape.remarks, remark))


def widened(shape: Shape, cause: str, reach_m: float = 0.0, also: Sequence[Position] = ()) -> Shape:
    """Search all that lies between the shape's points and `also`, and `reach_m` beyond."""
    before = shape.wider or shape
    corners = _hull([*before.positions, *also])
    radius_m = min(max(before.radius_m, shape.radius_m + reach_m), HALF_THE_WORLD_M)
    between = "all that lies between its points" if len(corners) > 1 else "the point"
    reach = f"{reach_m / 1000:,.1f} km" if reach_m >= 1000 else f"{reach_m:.0f} m"
    how = f"{between} was searched" + f", and {reach} around" * bool(reach_m)
    return replace(flagged(shape, f"{cause}, so {how}"), wider=shape_through(corners, True, radius_m))


def with_lost_vertex(shape: Shape, guesses: Sequence[Position] = ()) -> Shape:
    return widened(shape, "a position was not read", longest_side_m(shape), guesses)


def with_too_few_points(shape: Shape) -> Shape:
    """Two points may be opposite corners, or two corners of more."""
    first, last = shape.positions[0], shape.positions[-1]
    corners = Position(first.lat, last.lon), Position(last.lat, first.lon)
    return widened(shape, "it has too few points for an area", longest_side_m(shape) / 2, corners)


def if_crossed(shape: Shape) -> Shape:
    return widened(shape, "it crosses itself") if shape.crosses_itself else shape


def on_mixed_datums(shape: Shape, names: Sequence[str]) -> Shape:
    return widened(shape, f"its points are on {' and '.join(names)}", UNKNOWN_DATUM_M)


def longest_side_m(shape: Shape) -> float:
    sides = pairwise((*shape.positions, *shape.positions[: shape.kind == "area"]))
    return max((metres_apart(*side) for side in sides), default=_REACH_OF_A_LONE_POINT_M)


def span_m(shape: Shape) -> float:
    """Across the shape, from its first point to the farthest."""
    return max(longest_side_m(shape), *(metres_apart(shape.positions[0], p) for p in shape.positions))


def _hull(positions: Sequence[Position]) -> list[Position]:
    doubt_m = max(position.doubt_m for position in positions)
    hull = shapely.MultiPoint(unwrapped([(p.lon, p.lat) for p in positions])).convex_hull
    # Short sides keep a wide hull from being taken the other way round the world.
    corners = shapely.get_coordinates(hull.segmentize(90) if hull.length else hull).tolist()
    return [checked_position(lat, lon if abs(lon) <= 180 else lon % 360, doubt_m) for lon, lat in corners]

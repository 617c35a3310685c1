"""The control points on a chart, or nearest to a chart or a position."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from chartdb.charts.datums.register import Datums
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.store import load_chart
from chartdb.control.points import ControlPoint
from chartdb.errors import ChartdbError
from chartdb.geo.cartesian import geodesic
from chartdb.geo.distance import distances_to
from chartdb.geo.positions import Position


class Nearby(NamedTuple):
    """`panels` names those that the point is on."""

    point: ControlPoint
    position: Position
    distance_m: float
    panels: Sequence[str] = ()


def near_position(
    points: Sequence[ControlPoint], datums: Datums, where: Position, count: int
) -> list[Nearby]:
    found = [Nearby(point, at, geodesic(where, at)[0]) for point, at in _placed(points, datums)]
    return sorted(found, key=lambda each: each.distance_m)[:count]


def near_chart(
    points: Sequence[ControlPoint], datums: Datums, lookup: Lookup, number: str, count: int
) -> list[Nearby]:
    """Every point on the chart or its plans, then the `count` that are nearest to its limits."""
    number = load_chart(lookup.session, number).number
    hits = [(panel.hit_on(lookup.day), panel.ground) for panel in lookup.panels()]
    grounds = {hit.name: ground for hit, ground in hits if hit.number == number}
    if not grounds:
        raise ChartdbError(f"Chart {number} has no outline in force; see `chartdb show {number}`.")
    lookup.grounds |= grounds
    placed = _placed(points, datums)
    places = np.array([(at.lon, at.lat) for _, at in placed])
    distances = np.min([distances_to(places, ground) for ground in grounds.values()], axis=0).tolist()
    found = []
    for (point, at), metres in zip(placed, distances, strict=True):
        panels = [name for name, ground in grounds.items() if shapely.intersects_xy(ground, at.lon, at.lat)]
        found.append(Nearby(point, at, 0.0 if panels else metres, panels))
    outside = sorted((each for each in found if not each.panels), key=lambda each: each.distance_m)
    return [each for each in found if each.panels] + outside[:count]


def _placed(points: Sequence[ControlPoint], datums: Datums) -> list[tuple[ControlPoint, Position]]:
    return [(point, at) for point in points if (at := point.on_wgs84(datums))]

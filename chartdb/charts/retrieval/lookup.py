"""From a position or a shape to the charts in force."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from operator import attrgetter

import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.models import IndexEntry
from chartdb.charts.retrieval.hits import Found, Hit, combined
from chartdb.charts.retrieval.index_reader import Index, IndexedPanel
from chartdb.geo.distance import distance_between
from chartdb.geo.plane import LONGEST_DEGREE_M, Box, boxes_of, folded
from chartdb.geo.positions import Position
from chartdb.geo.shapes import Shape

_IN_LISTING_ORDER = attrgetter("listing_key")
# Distances are good to a few millimetres, and a circle that reaches an edge touches it.
_TOUCHING_M = 0.01


def hits_at(candidates: Iterable[IndexedPanel], lat: float, lon: float, day: date) -> list[Hit]:
    in_order = sorted(candidates, key=_IN_LISTING_ORDER)
    return [
        each.hit_on(day)
        for each in in_order
        if each.first_day <= day < each.end_day and each.covers(lat, lon)
    ]


def found_at(candidates: Sequence[IndexedPanel], position: Position, day: date) -> Found:
    """For a position with no doubt of its own, whose cells hold all that is near it."""
    lat, lon = position.lat, position.lon
    found = Found()
    for panel in sorted(candidates, key=_IN_LISTING_ORDER):
        if not panel.in_force(day):
            continue
        if panel.covers(lat, lon):
            found.charts.append(panel.hit_on(day))
        elif miss_m := _miss_m(shapely.Point(lon, lat), 0, panel, panel.margin_m):
            found.near.append(replace(panel.hit_on(day), distance_m=round(miss_m, 1)))
    return found


class Lookup:
    """Answers as the catalogue stood on one day, within one transaction."""

    def __init__(self, session: Session, day: date | None = None, index: Index | None = None) -> None:
        self.session = session
        self.day = day or date.today()
        self.index = index or Index()
        self.grounds: dict[str, BaseGeometry] = {}
        """The outline of each panel found so far, by its name, for maps."""

    def panels(self) -> list[IndexedPanel]:
        """Every panel in force. Reading them all also makes each later search quicker."""
        return [panel for panel in self.index.everything(self.session) if panel.in_force(self.day)]

    def has_outlines(self) -> bool:
        return (
            self.session.connection().scalar(select(IndexEntry.__table__.c.coverage_id).limit(1)) is not None
        )

    def at(self, position: Position) -> Found:
        if position.doubt_m:
            return self.touching(Shape("point", (position,)))
        return found_at(self.index.at(self.session, position.lat, position.lon), position, self.day)

    def touching(self, shape: Shape) -> Found:
        core, radius_m, doubt_m = shape.core(), shape.radius_m, shape.doubt_m
        shapely.prepare(core)
        candidates = {
            panel
            for box in boxes_of(core)
            for piece in box.grown(radius_m + doubt_m).folded()
            for panel in self.index.around(self.session, piece)
            if panel.in_force(self.day)
        }
        found = Found()
        for panel in candidates:
            hit, margin_m = panel.hit_on(self.day), max(panel.margin_m, doubt_m)
            miss_m = _miss_m(core, radius_m, panel, margin_m)
            if miss_m is None:
                continue
            self.grounds[hit.name] = panel.ground
            if miss_m:
                found.near.append(replace(hit, distance_m=round(miss_m, 1)))
            else:
                found.charts.append(hit)
        return combined([found])


def _miss_m(core: BaseGeometry, radius_m: float, panel: IndexedPanel, margin_m: float) -> float | None:
    """By how much a shape misses a panel: 0 if it touches, None if by more than the margin."""
    if core.intersects(panel.ground):
        return 0.0
    if radius_m and shapely.dwithin(core, panel.ground, radius_m / LONGEST_DEGREE_M):
        return 0.0
    if _clearly_apart(core, panel, radius_m + margin_m):
        return None
    # Only what lies within reach of the panel is measured, which is little of a long line.
    reach = (folded(shapely.box(*box.grown(radius_m + margin_m + 1))) for box in panel.boxes)
    close = core & shapely.union_all(list(reach)) if core.length else core
    if close.is_empty:
        return None
    miss_m = distance_between(close, panel.ground) - radius_m
    if radius_m and miss_m <= _TOUCHING_M:
        return 0.0
    return max(miss_m, 1e-6) if miss_m <= margin_m else None


def _clearly_apart(core: BaseGeometry, panel: IndexedPanel, metres: float) -> bool:
    """A quick test on the plane, which holds only away from 180°."""
    box = Box(*core.bounds)
    degrees = box.degrees_for(metres)
    if box.west - degrees <= -180 or box.east + degrees >= 180:
        return False
    return not shapely.dwithin(core, panel.ground, degrees)

"""From a route to its charts in order of passage, its gaps, and the notices along it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.letterhead import office_name
from chartdb.charts.retrieval.hits import Found, Hit, combined
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.errors import Place, Problem, UsageError
from chartdb.formats.options import ReadOptions
from chartdb.formats.source import Source
from chartdb.geo.positions import Position
from chartdb.notices.content import Content
from chartdb.notices.extraction.tiers import Ranker
from chartdb.notices.models import Notice
from chartdb.notices.register.proposal import content_of
from chartdb.notices.register.standing_lists import in_force_list
from chartdb.voyages.legs import GEOD, Leg, Span, merged, outside
from chartdb.voyages.route_files import Route, checked_width, read_route

SMALL_SCALE = 300_000  # Where coastal charts end.


@dataclass(frozen=True)
class Crossing:
    """One panel, with each stretch on it. Where only the route's width reaches it, they are those abeam."""

    hit: Hit
    stretches: list[Span]
    is_on_track: bool

    @property
    def enter_nm(self) -> float:
        return self.stretches[0][0]

    @property
    def leave_nm(self) -> float:
        return self.stretches[-1][1]


@dataclass(frozen=True)
class Stretch:
    from_nm: float
    to_nm: float
    start: Position
    end: Position


@dataclass(frozen=True)
class Passage:
    """`miles` has the distance to each of the route's waypoints."""

    route: Route
    day: date
    margin_nm: float
    small_scale: int
    miles: list[float]
    charts: list[Crossing]
    near: list[Hit]
    gaps: list[Stretch]
    small_scale_only: list[Stretch]
    notices: list[dict[str, Any]]
    office: str = field(repr=False)
    corridor: BaseGeometry = field(repr=False)
    grounds: dict[str, BaseGeometry] = field(repr=False)

    @property
    def warnings(self) -> list[Problem]:
        message = "Part of the route is on no chart in force."
        return self.route.problems + [Problem(Place(), message, severity="warning")] * bool(self.gaps)


class _ScaleRanker(Ranker):
    """That an editor left a chart out of a notice is no reason to sail without it."""

    def _precedents_near(self, content: Content) -> list[Any]:
        return []

    def scale_of(self, hit: Hit) -> int:
        return hit.scale or self._estimated_scale(hit)


def plan_passage(
    session: Session,
    source: Source,
    options: ReadOptions | None = None,
    margin_nm: float = 0.0,
    small_scale: int = SMALL_SCALE,
    day: date | None = None,
) -> Passage:
    checked_width(margin_nm)
    if small_scale < 1:
        raise UsageError("Give the small scale as its denominator, like 300000.")
    route = read_route(source, Datums(session), options or ReadOptions())
    legs, miles = _legs(route, margin_nm)
    lookup = Lookup(session, day)
    by_leg = [lookup.touching(leg.shape) for leg in legs]
    ranker = _ScaleRanker(session, lookup.day, lookup.grounds)
    found = ranker.ranked(Content(route.name, [leg.shape for leg in legs]), by_leg, combined(by_leg))
    charts = _crossings(found.charts, legs, by_leg, lookup.grounds)
    on_track = [each for each in charts if each.is_on_track]
    gaps = outside((span for each in on_track for span in each.stretches), miles[-1])
    detailed = [s for each in on_track if ranker.scale_of(each.hit) <= small_scale for s in each.stretches]
    corridor = shapely.union_all([leg.shape.drawn() for leg in legs])
    return Passage(
        route,
        lookup.day,
        margin_nm,
        small_scale,
        miles,
        charts,
        found.near,
        _stretches(gaps, legs),
        _stretches(outside(detailed + gaps, miles[-1]), legs),
        _notices(session, lookup.day, {hit.number for hit in found.charts}, corridor),
        office_name(session),
        corridor,
        lookup.grounds,
    )


def _legs(route: Route, margin_nm: float) -> tuple[list[Leg], list[float]]:
    legs, miles = [], [0.0]
    for before, after in pairwise(route.waypoints):
        start, end = before.position, after.position
        if GEOD.inv(start.lon, start.lat, end.lon, end.lat)[2]:
            width_nm = max(margin_nm, after.port_nm, after.starboard_nm)
            legs.append(Leg(start, end, after.is_great, width_nm, miles[-1]))
        miles.append(legs[-1].to_nm if legs else 0.0)
    return legs, miles


def _crossings(
    hits: Sequence[Hit], legs: Sequence[Leg], by_leg: Sequence[Found], grounds: dict[str, BaseGeometry]
) -> list[Crossing]:
    touching = defaultdict(list)
    for leg, found in zip(legs, by_leg, strict=True):
        for hit in found.charts:
            touching[hit.name].append(leg)
    crossings = []
    for hit in hits:
        ground, its = grounds[hit.name], touching[hit.name]
        spans = [span for leg in its for span in leg.within(ground)]
        crossings.append(
            Crossing(hit, merged(spans or [span for leg in its for span in leg.abeam(ground)]), bool(spans))
        )
    return sorted(crossings, key=lambda each: round(each.enter_nm, 3))


def _stretches(spans: Sequence[Span], legs: Sequence[Leg]) -> list[Stretch]:
    def position_at(miles: float) -> Position:
        return next((leg for leg in legs if miles <= leg.to_nm), legs[-1]).position_at(miles)

    return [Stretch(start, end, position_at(start), position_at(end)) for start, end in spans]


def _notices(session: Session, day: date, numbers: set[str], corridor: BaseGeometry) -> list[dict[str, Any]]:
    """All those on the route's charts, since a notice's shape may be rough or absent."""
    standing = {each["number"]: each for each in in_force_list(session, day).data()["notices"]}
    query = select(Notice).where(Notice.kind != "permanent").order_by(Notice.year, Notice.serial)
    listed = []
    for notice in session.scalars(query):
        if facts := standing.get(notice.number):
            shapes = content_of(notice).shapes
            touches = any(corridor.intersects((shape.wider or shape).drawn()) for shape in shapes)
            if touches or numbers.intersection(facts["charts"]):
                listed.append(facts | {"touches_route": touches if shapes else None})
    return listed

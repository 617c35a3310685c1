"""Searching the register."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import shapely
from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.store import load_chart
from chartdb.geo.distance import distance_between
from chartdb.geo.plane import Box
from chartdb.geo.positions import NAUTICAL_MILE_M, Position
from chartdb.geo.shapes import Shape
from chartdb.notices.extraction.finding import extract
from chartdb.notices.models import Notice, NoticeChart
from chartdb.notices.register.proposal import content_of
from chartdb.text import fold


@dataclass(frozen=True)
class NoticeQuery:
    words: str = ""
    chart: str | None = None
    since: date | None = None
    until: date | None = None
    status: str | None = None
    kind: str | None = None
    position: Position | None = None
    within_m: float = NAUTICAL_MILE_M
    published_only: bool = False


def search_notices(session: Session, query: NoticeQuery) -> list[Notice]:
    """Drafts first, then the newest."""
    conditions = []
    if query.chart:
        chosen = NoticeChart.choice.is_distinct_from("removed")
        conditions.append(
            Notice.charts.any(chosen & (NoticeChart.number == load_chart(session, query.chart).number))
        )
    if query.since:
        conditions.append(Notice.published_on >= query.since)
    if query.until:
        conditions.append(Notice.published_on <= query.until)
    if query.kind:
        conditions.append(Notice.kind == query.kind)
    if query.published_only:
        conditions.append(Notice.state == "published")
    order = Notice.year.desc().nulls_first(), Notice.serial.desc(), Notice.id.desc()
    today, words = date.today(), fold(query.words).split()
    notices = [
        notice
        for notice in session.scalars(
            select(Notice).where(*conditions).order_by(*order).options(selectinload(Notice.charts))
        )
        if query.status in (None, notice.status_on(today))
        and all(
            word in fold(f"{notice.label} {notice.number} {notice.title} {notice.text}") for word in words
        )
    ]
    if query.position is None:
        return notices
    readings = extract(Lookup(session), list(map(content_of, notices))).notices
    return [
        notice
        for notice, reading in zip(notices, readings, strict=True)
        if _is_within(reading.content.shapes, query.position, query.within_m)
    ]


def _is_within(shapes: Sequence[Shape], position: Position, metres: float) -> bool:
    point = shapely.Point(position.lon, position.lat)
    for shape in shapes:
        core, reach_m = shape.core(), metres + shape.radius_m + position.doubt_m
        degrees = Box(*point.bounds).degrees_for(reach_m)
        if abs(position.lon) + degrees < 180 and not shapely.dwithin(core, point, degrees):
            continue
        if core.intersects(point) or distance_between(core, point) <= reach_m:
            return True
    return False

"""Searching the register, and showing one notice."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import shapely
from sqlalchemy import select
from sqlalchemy.orm import Session, selectinload

from chartdb.charts.information import Information
from chartdb.charts.lookup import Lookup
from chartdb.charts.publications import published_editions
from chartdb.charts.records import ChartRecord
from chartdb.charts.store import load_chart
from chartdb.geo.distance import distance_between
from chartdb.geo.plane import Box
from chartdb.geo.positions import Position
from chartdb.geo.shapes import Shape
from chartdb.notices.corrections import chains
from chartdb.notices.extraction import Extracted, extract
from chartdb.notices.models import Notice, NoticeChart
from chartdb.notices.proposal import Proposed, content_of, extracted, proposal
from chartdb.rendering.report import Report, Section, Value, scale_of
from chartdb.text import counted, fold, natural_key


@dataclass(frozen=True)
class NoticeQuery:
    words: str = ""
    chart: str | None = None
    since: date | None = None
    until: date | None = None
    status: str | None = None
    kind: str | None = None
    position: Position | None = None
    within_m: float = 1852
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


def summary_of(notice: Notice) -> dict[str, Any]:
    numbers = {row.number for row in notice.charts if row.choice != "removed"}
    return {
        "id": notice.id,
        "number": notice.number,
        "kind": notice.kind,
        "state": notice.status_on(date.today()),
        "published_on": notice.published_on,
        "expires_on": notice.expires_on,
        "follow_up_on": notice.follow_up_on,
        "title": notice.title,
        "chart_numbers": sorted(numbers, key=natural_key),
    }


def notices_report(notices: Sequence[Notice]) -> Report:
    listed = list(map(summary_of, notices))
    rows = [
        [str(each["id"]), *list(each.values())[1:-1], ", ".join(each["chart_numbers"])] for each in listed
    ]
    headings = ("Id", "Number", "Kind", "State", "Published", "Expires", "Follow-up", "Title", "Charts")
    return Report(
        "Notices",
        [Section("Notices", headings, rows)],
        lambda: {"notices": listed},
        [counted(len(rows), "notice")],
    )


def notice_report(session: Session, notice: Notice, proposed: Sequence[Proposed] | None = None) -> Report:
    lookup = Lookup(session, notice.published_on)
    reading, summary = extracted(lookup, notice), summary_of(notice)
    charts = proposal(lookup, notice) if proposed is None else proposed
    references = [{"relation": each.relation, "number": each.target.number} for each in notice.references]
    facts: list[tuple[str, Value]] = [
        ("Id", str(notice.id)),
        ("Number", notice.number and notice.label),
        ("Title", notice.title),
        ("Kind", notice.kind),
        ("State", summary["state"]),
        ("Edited by", ", ".join(notice.editors)),
        ("Verified by", notice.verified_by),
        ("Published", notice.published_on),
        ("Expires", notice.expires_on),
        ("Follow-up", notice.follow_up_on),
        ("Cancelled", notice.cancelled_on),
        *((each.relation.capitalize(), each.target.label) for each in notice.references),
        *(("Unread", f"{unread.text}: {unread.reason}") for unread in reading.content.unread),
        *(("Check", remark) for remark in remarks_on(reading)),
    ]
    rows = [
        [
            each.hit.name,
            scale_of(each.hit.scale),
            each.hit.title,
            each.included,
            each.standing,
            each.reason,
            each.wording,
        ]
        for each in charts
    ]
    chart_section = Section(
        "Charts",
        ("Chart", "Scale", "Title", "Corrected", "Why", "Reason", "Wording"),
        rows,
        "No chart is affected.",
    )
    return Report(
        f"Notice {notice.label}",
        [
            Section("Notice", ("Field", "Details"), [fact for fact in facts if fact[1]]),
            Section("Text", ("",), [[line] for line in notice.text.splitlines()]),
            chart_section,
        ],
        lambda: (
            reading.as_json()
            | summary
            | {
                "text": notice.text,
                "version": notice.version,
                "references": references,
                "charts": [each.as_json() for each in charts if each.included],
                "not_included": [each.as_json() for each in charts if not each.included],
            }
        ),
        flat=chart_section,
    )


def remarks_on(reading: Extracted) -> list[str]:
    """What an editor should look at before verifying."""
    content = reading.content
    remarks = [*content.remarks, *(remark for shape in content.shapes for remark in shape.remarks)]
    found = {hit.number for hit in reading.found.charts}
    if missing := [number for number in content.listed if number not in found]:
        remarks.append(f"The text lists charts that the search did not find: {', '.join(missing)}.")
    return remarks if content.shapes else [*remarks, "No position was read."]


def add_notices(information: Information, session: Session, chart: ChartRecord, day: date) -> None:
    """Add to an information list the notices published up to `day`, on every edition."""
    editions = published_editions(session, [chart.number])
    links = chains(session, [edition.id for edition in editions])
    by_kind: dict[str | None, list[dict[str, Any]]] = {}
    for edition in editions:
        by_kind.setdefault(edition.overprint, []).extend(
            {
                "number": notice.number,
                "kind": notice.kind,
                "state": notice.status_on(day),
                "published_on": notice.published_on,
                "edition": edition.edition.label,
                "previous": previous and previous.number,
                "title": notice.title,
                "id": notice.id,
            }
            for notice, previous in links[edition.id]
            if notice.published_on and notice.published_on <= day
        )
    on_plans = session.scalars(
        select(NoticeChart).where(
            NoticeChart.number == chart.number, NoticeChart.choice.is_distinct_from("removed")
        )
    ).all()
    for kind in information.data["kinds"]:
        mine = by_kind[kind["code"] if kind["kind"] == "overprint" else None]
        if kind["kind"] == "plan":
            ids = {row.notice_id for row in on_plans if row.plan == kind["code"]}
            mine = [each for each in mine if each["id"] in ids]
        kind["notice_count"] = len(mine)
    information.data |= {"notices": by_kind[None], "has_notices": bool(by_kind[None])}
    information.facts.append(("Has notices", "yes" if by_kind[None] else "no"))
    headings = ("Notice", "Kind", "State", "Published", "Edition", "Previous", "Title")
    information.sections["notices"] = Section(
        "Notices", headings, [list(each.values())[:-1] for each in by_kind[None]]
    )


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

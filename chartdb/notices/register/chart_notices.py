"""The notices of a chart's information list."""

from datetime import date
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.publications import published_editions
from chartdb.charts.records import ChartRecord
from chartdb.charts.retrieval.chart_details import Information
from chartdb.notices.models import NoticeChart
from chartdb.notices.register.corrections import chains
from chartdb.rendering.report import Section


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

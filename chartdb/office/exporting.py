"""The catalogue's export, with what the notice register adds to it."""

from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.files.exchange.s128 import LastNotice
from chartdb.charts.files.exporting import Export, export_catalogue
from chartdb.charts.publications import published_editions
from chartdb.notices.models import WeeklyIssue
from chartdb.notices.register.corrections import chains


def export_office(session: Session, format: str, on: date | None = None, name: str = "export") -> Export:
    notices = _last_notices(session, on or date.today()) if format == "s128" else None
    return export_catalogue(session, format, on, name, notices)


def _last_notices(session: Session, day: date) -> dict[str, LastNotice]:
    """For each chart, the last permanent notice on its edition of `day`."""
    issues = session.execute(select(WeeklyIssue.id, WeeklyIssue.year, WeeklyIssue.week))
    weeks = {id: (year, week) for id, year, week in issues}
    links, last = chains(session), {}
    for edition in published_editions(session, None):
        if edition.overprint or edition.sequence != edition.owner.sequence_on(day):
            continue
        for notice, _ in links[edition.id]:
            if notice.is_correction and (published := notice.published_on) and published <= day:
                year, week = weeks.get(notice.weekly_issue_id or 0) or published.isocalendar()[:2]
                last[edition.chart.number] = LastNotice(notice.label, published, year, week)
    return last

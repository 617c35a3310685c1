"""The weekly issue: a proof of the next one, and publishing it for good."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session, selectinload

from chartdb.db.chain import require_as_sealed, seal
from chartdb.db.journal import note
from chartdb.errors import BadValueError, ChartdbError
from chartdb.notices.models import Notice, WeeklyIssue
from chartdb.notices.weekly.content import Printed, issue_content
from chartdb.text import counted

# Room to send an issue to the printer, but not for a mistyped year that would bar every later issue.
_MOST_DAYS_AHEAD = 28


class Week(NamedTuple):
    """An ISO week, from Monday to Sunday."""

    year: int
    week: int

    @classmethod
    def of(cls, day: date) -> "Week":
        return cls(*day.isocalendar()[:2])

    def day(self, weekday: int) -> date:
        return date.fromisocalendar(self.year, self.week, weekday)

    def __str__(self) -> str:
        return f"{self.year}-{self.week:02}"


def parse_week(text: str) -> Week:
    if not (match := re.fullmatch(r"([12]\d{3})-?[Ww]?(\d\d?)", text.strip())):
        raise BadValueError(f"'{text[:40]}' is no week; write the year and the week, like 2026-07.")
    week, last = Week(int(match[1]), int(match[2])), Week.of(date(int(match[1]), 12, 28))
    if not 1 <= week.week <= last.week:
        raise BadValueError(f"'{text}' is no week: those of {week.year} run from 1 to {last.week}.")
    return week


def issue_day(week: Week | None, day: date | None) -> date:
    """The day given; else today, or the Sunday of any other week."""
    if week and day and Week.of(day) != week:
        raise BadValueError(f"{day} is in week {Week.of(day)}, not in {week}; give the week or the date.")
    return day or (week.day(7) if week and week != Week.of(date.today()) else date.today())


def next_issue_day(session: Session) -> date:
    """Today, unless this week's issue is out already."""
    last, today = session.scalar(select(func.max(WeeklyIssue.published_on))), date.today()
    return last + timedelta(7) if last and Week.of(last) >= Week.of(today) else today


def weekly_issue(session: Session, day: date) -> Printed:
    """The issue of this day's week as it was published, or else a proof of it."""
    if issue := _issue_of(session, Week.of(day)):
        return dict(issue.content)
    return issue_content(session, day, _waiting(session, day))


def publish_issue(session: Session, day: date) -> Printed:
    week = Week.of(day)
    if earlier := _issue_of(session, week):
        raise ChartdbError(
            f"The issue of week {week} was published on {earlier.published_on}; later notices go into the "
            f"next. `chartdb notice weekly --week {week}` prints it again."
        )
    if day > date.today() + timedelta(_MOST_DAYS_AHEAD):
        raise BadValueError(f"{day} is more than {_MOST_DAYS_AHEAD} days ahead; check the issue's date.")
    notices = _waiting(session, day)
    content: Printed = issue_content(session, day, notices) | {"published": True}
    issue = WeeklyIssue(year=week.year, week=week.week, published_on=day, content=content)
    session.add(issue)
    session.flush()
    seal(session, "weekly issue", [issue.id])
    for notice in notices:
        notice.weekly_issue_id = issue.id
    charts = [chart["number"] for chart in content["index"]]
    note(session, f"publish weekly issue {week} with {counted(len(notices), 'notice')}", charts)
    return content


def past_issues(session: Session) -> list[Printed]:
    require_as_sealed(session, "weekly issue", session.scalars(select(WeeklyIssue.id)).all())
    return list(session.scalars(select(WeeklyIssue.content).order_by(WeeklyIssue.published_on)))


def _issue_of(session: Session, week: Week) -> WeeklyIssue | None:
    ids = session.scalars(select(WeeklyIssue.id).filter_by(year=week.year, week=week.week)).all()
    require_as_sealed(session, "weekly issue", ids)
    return session.get(WeeklyIssue, ids[0]) if ids else None


def _waiting(session: Session, day: date) -> list[Notice]:
    """The notices that an issue of this day would take."""
    dates = select(WeeklyIssue.published_on, WeeklyIssue.year, WeeklyIssue.week, WeeklyIssue.id)
    issues = session.execute(dates.order_by(WeeklyIssue.published_on)).all()
    require_as_sealed(session, "weekly issue", [issue.id for issue in issues])
    last = issues[-1] if issues else None
    if last and last.published_on > day:
        raise ChartdbError(
            f"Week {Week.of(day)} had no issue, and that of week {Week(last.year, last.week)} is out "
            "already; `chartdb notice issues` lists them."
        )
    query = (
        select(Notice)
        .filter_by(state="published", is_imported=False, weekly_issue_id=None)
        .where(Notice.published_on <= day)
        .options(selectinload(Notice.charts), selectinload(Notice.references))
    )
    return list(session.scalars(query.order_by(Notice.year, Notice.serial)))

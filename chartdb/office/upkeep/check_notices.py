"""The notices' numbers and the chains of corrections, worked out again."""

import re
from collections import Counter
from collections.abc import Iterator

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.charts.models import Chart, ChartKind, Publication
from chartdb.db.journal import JournalEntry
from chartdb.notices.models import (
    IS_CORRECTION,
    Correction,
    Notice,
    NoticeChart,
    NoticeReference,
    WeeklyIssue,
)
from chartdb.notices.register.proposal import content_of
from chartdb.notices.weekly.report import weekly_report
from chartdb.office.upkeep.findings import Finding, unreadable

_PUBLICATION = re.compile(r"notice publish (\d+)(?:\([TP]\))?/(\d+)")
_CORRECTIONS = (
    select(Correction.publication_id, Correction.notice_id, Correction.previous_id, Chart.number)
    .add_columns(ChartKind.role, IS_CORRECTION)
    .join_from(Correction, Publication)
    .join(ChartKind)
    .join(Chart, Chart.id == ChartKind.chart_id)
    .join(Notice, Notice.id == Correction.notice_id)
    .order_by(Notice.year, Notice.serial)
)


def numbers(session: Session) -> Iterator[Finding]:
    """A notice published here follows the highest before it. Imported ones may have gaps."""
    query = select(Notice.year, Notice.serial, Notice.is_imported).where(Notice.state == "published")
    published = session.execute(query).all()
    used = Counter((year, serial) for year, serial, _ in published)
    due = {
        (year, serial - 1)
        for year, serial, is_imported in published
        if serial and serial > 1 and not is_imported
    }
    # The loss of a year's last notice leaves no gap, but the journal remembers it.
    actions = session.scalars(select(JournalEntry.action).where(JournalEntry.action.like("notice publish %")))
    due |= {(int(match[2]), int(match[1])) for match in map(_PUBLICATION.fullmatch, actions) if match}
    for year, serial in sorted(due | set(used)):
        if (count := used[year, serial]) != 1:
            message = f"{count} notices have this number." if count else "It is missing from the register."
            yield Finding(f"notice {serial}/{year}", message)


def contents(session: Session) -> Iterator[Finding]:
    for notice in session.scalars(select(Notice).execution_options(yield_per=500)):
        try:
            content_of(notice)
        except ValueError as error:
            yield unreadable(f"notice {notice.label}", error)


def issues(session: Session) -> Iterator[Finding]:
    for id, year, week in session.execute(select(WeeklyIssue.id, WeeklyIssue.year, WeeklyIssue.week)).all():
        try:
            weekly_report(content := session.get_one(WeeklyIssue, id).content)
            marked = {
                str(each.number) for each in session.scalars(select(Notice).filter_by(weekly_issue_id=id))
            }
            for number in sorted(marked ^ {each["number"] for each in content["notices"]}):
                yield Finding(
                    f"notice {number}",
                    f"It and the issue of week {year}-{week} disagree on whether it is in it.",
                )
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            yield unreadable(f"weekly issue {year}-{week}", error)


def cancellations(session: Session) -> Iterator[Finding]:
    """This is all of a published notice that may change, so the chain does not cover it."""
    ending = select(NoticeReference.target_id, func.min(Notice.published_on)).join(
        Notice, Notice.id == NoticeReference.notice_id
    )
    ending = ending.where(Notice.state == "published", NoticeReference.relation != "refers to")
    due, names = (
        dict(session.execute(ending.group_by(NoticeReference.target_id)).all()),
        _names(session),
    )
    for id, day in session.execute(select(Notice.id, Notice.cancelled_on)):
        if day != due.get(id):
            yield Finding(f"notice {names[id]}", "Its cancellation does not agree with the later notices.")


def links(session: Session) -> Iterator[Finding]:
    names, last_permanent = _names(session), dict[int, int]()
    for edition_id, notice_id, previous_id, number, _, is_correction in session.execute(_CORRECTIONS):
        if previous_id != (due := last_permanent.get(edition_id)):
            yield Finding(
                f"chart {number}",
                f"Notice {names[notice_id]} follows {names.get(previous_id, 'nothing')} in its chain, "
                f"but should follow {names.get(due, 'nothing')}.",
            )
        if is_correction:
            last_permanent[edition_id] = notice_id


def entries(session: Session) -> Iterator[Finding]:
    """A published notice is entered on each of its charts, and on no other."""
    query = select(NoticeChart.notice_id, NoticeChart.number).join(Notice).where(Notice.state == "published")
    chosen = session.execute(query.where(NoticeChart.choice.is_distinct_from("removed")))
    due = {(row.notice_id, row.number) for row in chosen}
    corrections, names = session.execute(_CORRECTIONS).all(), _names(session)
    for id, number in sorted(
        due - {(row.notice_id, row.number) for row in corrections if row.role == "base"}
    ):
        yield Finding(
            f"chart {number}", f"Notice {names[id]} was published for it, but is not entered on it."
        )
    for id, number in sorted({(row.notice_id, row.number) for row in corrections} - due):
        yield Finding(
            f"chart {number}", f"Notice {names[id]} is entered on it, but was not published for it."
        )


def _names(session: Session) -> dict[int | None, str]:
    rows = session.execute(select(Notice.id, Notice.serial, Notice.year))
    return {id: f"{serial}/{year}" if serial else f"draft {id}" for id, serial, year in rows}

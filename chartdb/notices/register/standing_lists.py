"""The standing lists: the corrections to each chart, and the T and P notices in force."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.charts.publications import published_editions
from chartdb.charts.store import load_chart
from chartdb.notices.models import Notice
from chartdb.notices.register.corrections import chains, to_review
from chartdb.notices.report_words import as_day, chart_name, chart_title, edition_name
from chartdb.notices.weekly.content import Printed, edition_facts
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value


def cumulative_list(session: Session, day: date, numbers: Sequence[str] = ()) -> Report:
    """Every chart and overprint in force; or those named, whatever their status."""
    named = {load_chart(session, number).number for number in numbers}
    editions = [
        edition
        for edition in published_editions(session, named or None)
        if edition.sequence == edition.owner.sequence_on(day)
        and (named or edition.status_on(day) == "in force")
    ]
    links = chains(session, [edition.id for edition in editions])
    charts: list[Printed] = []
    for edition in editions:
        notices = [notice for notice, _ in links[edition.id] if _is_out(notice, day)]
        charts.append(
            edition_facts(edition, day)
            | {
                "status": edition.status_on(day),
                "notices": [notice.label for notice in notices if notice.is_correction],
                "in_force": [notice.label for notice in notices if _is_standing(notice, day)],
            }
        )
    headings = ("Chart", "INT", "Title", "Edition", "Edition date", "Notices since", "T and P in force")
    rows = [
        [
            *(chart_name(chart), chart["int_number"], chart_title(chart), chart["edition"]),
            *(as_day(chart["edition_date"]), ", ".join(chart["notices"]), ", ".join(chart["in_force"])),
        ]
        for chart in charts
    ]
    notes = [_as_of(day)] + [
        Phrase("{chart} is {status}.", chart=chart_name(chart), status=Phrase(chart["status"]))
        for chart in charts
        if chart["status"] != "in force"
    ]
    return Report(
        "Cumulative list of Notices to Mariners",
        [Section("Charts", headings, rows, "No chart is in force.")],
        lambda: {"date": day, "charts": charts},
        notes,
        office=office_name(session),
    )


def in_force_list(session: Session, day: date, only_overdue: bool = False) -> Report:
    query = select(Notice).where(Notice.kind != "permanent").order_by(Notice.year, Notice.serial)
    charts: dict[int, dict[str, None]] = defaultdict(dict)
    links = chains(session)
    for edition in published_editions(session):
        for notice, _ in links[edition.id]:
            charts[notice.id][edition.chart.number] = None
    standing = [
        _facts(notice, day) | {"charts": list(charts[notice.id])}
        for notice in session.scalars(query)
        if _is_standing(notice, day)
    ]
    overdue = [notice for notice in standing if notice["days_overdue"]]
    review = [
        {
            "notice": _facts(notice, day),
            "chart": edition_facts(edition, day) | {"status": edition.status_on(day)},
        }
        for edition, notice in to_review(session, day)
        if _is_out(notice, day)
    ]
    sections = [_notices("Overdue for follow-up", overdue), _review(review)]
    if not only_overdue:
        sections.insert(0, _notices("In force", standing))
    data = {"date": day, "notices": overdue if only_overdue else standing, "to_review": review}
    title = "T and P notices to follow up" if only_overdue else "Temporary and preliminary notices in force"
    return Report(title, sections, lambda: data, [_as_of(day)], office=office_name(session))


def _as_of(day: date) -> str:
    return Phrase("As of {date}.", date=day)


def _is_out(notice: Notice, day: date) -> bool:
    return notice.published_on is not None and notice.published_on <= day


def _is_standing(notice: Notice, day: date) -> bool:
    return (
        notice.kind != "permanent"
        and not notice.only_cancels
        and _is_out(notice, day)
        and notice.status_on(day) == "published"
    )


def _facts(notice: Notice, day: date) -> Printed:
    names = ("number", "label", "kind", "title", "published_on", "expires_on", "follow_up_on")
    days_overdue = max(0, (day - (notice.follow_up_on or day)).days)
    return {name: getattr(notice, name) for name in names} | {"days_overdue": days_overdue}


def _notices(title: str, notices: Sequence[Printed]) -> Section:
    headings = ("Notice", "Title", "Charts", "Published", "Expires", "Follow up on", "Days overdue")
    rows = [
        [
            *(notice["label"], notice["title"], ", ".join(notice["charts"]), notice["published_on"]),
            *(notice["expires_on"], notice["follow_up_on"], notice["days_overdue"] or None),
        ]
        for notice in notices
    ]
    return Section(title, headings, rows, "None.")


def _review(review: Sequence[Printed]) -> Section:
    rows: list[list[Value]] = [
        [notice["label"], notice["title"], chart_name(chart), edition_name(chart), Phrase(chart["status"])]
        for notice, chart in ((each["notice"], each["chart"]) for each in review)
    ]
    return Section(
        "To review: edition changed", ("Notice", "Title", "Chart", "Edition", "Status"), rows, "None."
    )

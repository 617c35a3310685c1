"""The weekly issue, the cumulative list, and the list of T and P notices."""

import re
from dataclasses import replace
from datetime import date

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.errors import ChartdbError, NotFoundError
from chartdb.notices.register.standing_lists import cumulative_list, in_force_list
from chartdb.notices.weekly.edition import parts_of
from chartdb.notices.weekly.publishing import (
    Week,
    next_issue_day,
    parse_week,
    past_issues,
    publish_issue,
    weekly_issue,
)
from chartdb.notices.weekly.report import issue_report, weekly_report
from chartdb.rendering.language import Phrase
from chartdb.rendering.output import render
from chartdb.rendering.report import Report
from chartdb.web.access import Editor, Reader
from chartdb.web.downloads import Format
from chartdb.web.listing import paged, typed_day
from chartdb.web.since_shown import changes_since, fingerprint, last_change, stale
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


@router.get("/notices/weekly")
def issues_page(visit: Reader, page: int = 1) -> Response:
    with visit.reading() as session:
        issues = [(Week(each["year"], each["week"]), each) for each in reversed(past_issues(session))]
    return visit.page("notices/issues.html", page=paged(issues, page))


@router.get("/notices/weekly/{week}.{format}")
def issue_file(visit: Reader, week: str, format: Format) -> Response:
    chosen = parse_week(week)
    return visit.download(f"notices-{chosen}", format, _published_issue, chosen)


@router.get("/notices/proof")
def proof_page(visit: Editor, on: str = "") -> Response:
    proof = None
    with visit.reading() as session:
        try:
            issue = weekly_issue(session, day := typed_day(on) or next_issue_day(session))
            proof = {"day": day, "issue": issue, "report": weekly_report(issue), "shown": fingerprint(issue)}
            proof["parts"] = parts_of(issue["notices"]) if "form" in issue else None
        except ChartdbError as error:
            visit.refuse(error)
        since = last_change(session)
    return visit.page("notices/proof.html", on=on, proof=proof, since=since)


@router.get("/notices/proof.{format}")
def proof_file(visit: Editor, format: Format, on: str = "") -> Response:
    return visit.download(f"proof-{Week.of(_day(on))}", format, _proof, _day(on))


@router.post("/notices/weekly")
def publish_weekly(visit: Editor) -> Response:
    def act(session: Session) -> Done:
        day = _day(visit.field("on"))
        if fingerprint(weekly_issue(session, day)) != visit.field("shown"):
            raise stale("The issue is no longer as this proof showed it.", changes_since(visit, session))
        # An issue that cannot be printed is not published.
        render(issue_report(session, publish_issue(session, day)), "pdf")
        return Done("/notices/weekly", Phrase("The issue of week {week} is published.", week=Week.of(day)))

    return visit.submit(act, lambda: proof_page(visit, visit.field("on")))


@router.get("/notices/cumulative")
def cumulative_page(visit: Reader, charts: str = "", on: str = "", page: int = 1) -> Response:
    listed = None
    with visit.reading() as session:
        try:
            report = cumulative_list(session, _day(on), _numbers(charts))
            rows = paged(list(report.sections[0].rows), page)
            listed = {
                "notes": report.notes,
                "page": rows,
                "section": replace(report.sections[0], rows=rows.rows),
            }
        except ChartdbError as error:
            visit.refuse(error)
            visit.status = 400
    return visit.page("notices/cumulative.html", charts=charts, on=on, listed=listed)


@router.get("/notices/cumulative.{format}")
def cumulative_file(visit: Reader, format: Format, charts: str = "", on: str = "") -> Response:
    return visit.download("cumulative-list", format, cumulative_list, _day(on), _numbers(charts))


@router.get("/notices/in-force")
def in_force_page(visit: Reader, on: str = "") -> Response:
    with visit.reading() as session:
        report = in_force_list(session, _day(on))
    return visit.page("notices/in_force.html", on=on, report=report)


@router.get("/notices/in-force.{format}")
def in_force_file(visit: Reader, format: Format, on: str = "") -> Response:
    return visit.download("t-and-p-list", format, in_force_list, _day(on))


def _day(text: str) -> date:
    return typed_day(text) or date.today()


def _numbers(text: str) -> list[str]:
    return [number.strip() for number in re.split("[,、]", text) if number.strip()]


def _proof(session: Session, day: date) -> Report:
    return issue_report(session, weekly_issue(session, day))


def _published_issue(session: Session, week: Week) -> Report:
    for issue in past_issues(session):
        if Week(issue["year"], issue["week"]) == week:
            return issue_report(session, issue)
    raise NotFoundError(f"No issue of week {week} is published.")

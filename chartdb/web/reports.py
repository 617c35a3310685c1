"""The office's books for download. Those of notices and stock are on their own pages."""

from collections.abc import Callable
from datetime import date
from typing import Literal

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.catalogue.book import book_of
from chartdb.catalogue.report import catalogue_report
from chartdb.charts.datums.chart_notes import notes_report
from chartdb.charts.datums.names import Datums
from chartdb.charts.datums.new_limits import new_limits_report
from chartdb.control.register import all_points
from chartdb.control.register_report import list_report
from chartdb.formats.dates import parse_day
from chartdb.office.edition_plan import plan_report
from chartdb.places.gazetteer import compile_gazetteer
from chartdb.places.gazetteer_report import gazetteer_report
from chartdb.rendering.language import language
from chartdb.rendering.report import Report
from chartdb.web.access import Member, Reader
from chartdb.web.downloads import Format

router = APIRouter(include_in_schema=False)
ROUTERS = [router]


def _gazetteer(session: Session, day: date) -> Report:
    return gazetteer_report(compile_gazetteer(session, day), language=language())


def _control_points(session: Session, day: date) -> Report:
    return list_report(all_points(session), Datums(session))


def _catalogue(session: Session, day: date, since: date | None, page: str | None) -> Report:
    return catalogue_report(book_of(session, day, since, page))


_BOOKS: dict[str, Callable[[Session, date], Report]] = {
    "gazetteer": _gazetteer,
    "datum-notes": notes_report,
    "control-points": _control_points,
}


@router.get("/reports")
def reports_page(visit: Reader) -> Response:
    return visit.page("reports.html")


@router.get("/reports/catalogue")
def catalogue(
    visit: Reader, format: Format = "pdf", on: str = "", since: str = "", page: str = ""
) -> Response:
    day = parse_day(on or date.today()).date
    return visit.download(
        "catalogue", format, _catalogue, day, parse_day(since).date if since else None, page or None
    )


@router.get("/editions")
def plan_page(visit: Member) -> Response:
    with visit.reading() as session:
        return visit.page("office/editions.html", plan=plan_report(session, visit.may("auditor")))


@router.get("/editions/plan.{format}")
def plan_file(visit: Member, format: Format) -> Response:
    return visit.download("edition-plan", format, plan_report, visit.may("auditor"))


@router.get("/editions/limits")
def limits_file(visit: Member, day: str = "", charts: str = "") -> Response:
    numbers = [number for each in charts.split(",") if (number := each.strip())]
    return visit.download("new-editions", "xlsx", new_limits_report, parse_day(day).date, numbers)


@router.get("/reports/{name}.{format}")
def book(
    visit: Reader, name: Literal["gazetteer", "datum-notes", "control-points"], format: Format
) -> Response:
    return visit.download(name, format, _BOOKS[name], date.today())

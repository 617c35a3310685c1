"""The working lists and the ledger, as pages and as files."""

from datetime import date

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.errors import ChartdbError
from chartdb.notices.register.workflow import notice_named
from chartdb.rendering.report import Report
from chartdb.stock.posting import post_movement
from chartdb.stock.reports import lists
from chartdb.stock.reports.ledger import ledger_report
from chartdb.stock.years import fiscal_year, fiscal_year_of
from chartdb.web.access import Auditor, Clerk
from chartdb.web.downloads import Format
from chartdb.web.listing import paged, typed_day
from chartdb.web.stock.entries import known_chart, of_chart, receipted, typed_request
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


@router.get("/stock/owed")
def owed_page(visit: Auditor, chart: str = "", page: int = 1) -> Response:
    with visit.reading() as session:
        owed = lists.owed_report(session, known_chart(visit, session, chart)).data()["owed"]
    return visit.page("stock/owed.html", chart=chart, page=paged(owed, page))


@router.post("/stock/owed")
def record_correction(visit: Clerk, chart: str = "") -> Response:
    """The form names its notice: `latest` could take in one published since the page was shown."""

    def act(session: Session) -> Done:
        notice = notice_named(session, visit.field("up_to"))
        receipt = post_movement(session, typed_request(visit, "hand correction", 0), notice.label)
        return receipted(of_chart("/stock/owed", chart), receipt)

    return visit.submit(act, lambda: owed_page(visit, chart))


@router.get("/stock/lists")
def lists_page(visit: Auditor, chart: str = "", notice: str = "") -> Response:
    with visit.reading() as session:
        try:
            recall = _recall(session, notice, chart)
        except ChartdbError as error:
            visit.refuse(error)
            visit.status, recall = 400, None
        reports = {"obsolete": lists.obsolete_report(session, date.today()), "reprint": _reprint(session)}
    return visit.page("stock/lists.html", chart=chart, notice=notice, recall=recall, **reports)


@router.get("/stock/ledger")
def ledger_page(visit: Auditor) -> Response:
    with visit.reading() as session:
        first, last = _period(session, "", "")
    return visit.page("stock/ledger.html", first=first, last=last)


@router.get("/stock/ledger.{format}")
def ledger_file(visit: Auditor, format: Format, first: str = "", last: str = "") -> Response:
    with visit.reading() as session:
        period = _period(session, first, last)
    return visit.download(f"ledger-{period[0]}-{period[1]}", format, ledger_report, *period)


@router.get("/stock/balances.{format}")
def balances_file(visit: Auditor, format: Format, chart: str = "") -> Response:
    return visit.download("balances", format, lists.balance_report, chart.strip(), date.today())


@router.get("/stock/prices.{format}")
def prices_file(visit: Auditor, format: Format, chart: str = "") -> Response:
    return visit.download("prices", format, lists.prices_report, chart.strip())


@router.get("/stock/owed.{format}")
def owed_file(visit: Auditor, format: Format, chart: str = "") -> Response:
    return visit.download("corrections-owed", format, lists.owed_report, chart.strip())


@router.get("/stock/obsolete.{format}")
def obsolete_file(visit: Auditor, format: Format) -> Response:
    return visit.download("obsolete-copies", format, lists.obsolete_report, date.today())


@router.get("/stock/recall.{format}")
def recall_file(visit: Auditor, format: Format, chart: str = "", notice: str = "") -> Response:
    return visit.download("recall", format, _recall, notice, chart)


@router.get("/stock/reprint.{format}")
def reprint_file(visit: Auditor, format: Format) -> Response:
    return visit.download("reprint-list", format, _reprint)


def _recall(session: Session, notice: str, chart: str) -> Report:
    lacked = notice_named(session, notice) if notice.strip() else None
    return lists.recall_report(session, lacked, chart.strip())


def _reprint(session: Session) -> Report:
    return lists.reprint_report(session, lists.REPRINT_DAYS, lists.REPRINT_DAYS)


def _period(session: Session, first: str, last: str) -> tuple[date, date]:
    """By default, the fiscal year so far."""
    end = typed_day(last) or date.today()
    return typed_day(first) or fiscal_year(session, fiscal_year_of(session, end))[0], end

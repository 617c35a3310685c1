"""The page that takes a route, a list of holdings, or both."""

from typing import get_args

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.errors import BadValueError, ChartdbError, Problem, RefusedError, check_choice
from chartdb.formats import values
from chartdb.formats.source import Source
from chartdb.rendering.problems import problem_lines
from chartdb.rendering.report import Report
from chartdb.voyages.holdings import check_holdings
from chartdb.voyages.holdings_report import holdings_report, order_report
from chartdb.voyages.passage import plan_passage
from chartdb.voyages.passage_report import passage_report
from chartdb.web.access import Reader
from chartdb.web.downloads import Format
from chartdb.web.failures import status_of
from chartdb.web.visit import Visit

router = APIRouter(include_in_schema=False)


@router.get("/voyage")
def voyage(visit: Reader) -> Response:
    return visit.page("voyage.html", report=None, warnings=[])


@router.post("/voyage")
def check_voyage(visit: Reader) -> Response:
    return voyage_answer(visit, visit.files.get("route"), visit.files.get("holdings"), visit.field("format"))


def voyage_answer(
    visit: Visit, route: Source | None, held: Source | None = None, wanted: str = ""
) -> Response:
    """The page with its answer; or, as `wanted` says, the report in a format or the `order`."""
    report, warnings = None, list[Problem]()
    try:
        check_choice("The format", wanted or None, (*get_args(Format), "order"))
        margin = float(values.decimal(visit.field("margin") or "0"))
        # Also before a download, whose refusal could not be shown as this page.
        with visit.reading() as session:
            report, warnings = _checked(session, route, held, margin, wanted == "order")
        if wanted:
            name, format = ("order", "csv") if wanted == "order" else ("voyage", wanted)
            return visit.download(name, format, _report, route, held, margin, wanted == "order")
    except ChartdbError as error:
        if (status := status_of(error)) >= 500:
            raise
        faults = problem_lines(error.problems) if isinstance(error, RefusedError) else [str(error)]
        visit.status, visit.errors = status, list(faults)
    return visit.page("voyage.html", report=report, warnings=list(problem_lines(warnings)))


def _checked(
    session: Session, route: Source | None, held: Source | None, margin: float, as_order: bool
) -> tuple[Report, list[Problem]]:
    passage = plan_passage(session, route, margin_nm=margin) if route else None
    if held:
        checked = check_holdings(session, held, passage=passage)
        return order_report(checked) if as_order else holdings_report(checked), checked.warnings
    if as_order:
        raise BadValueError("A draft order needs a list of holdings.")
    if passage is None:
        raise BadValueError("Choose a file first.")
    return passage_report(passage), passage.warnings


def _report(
    session: Session, route: Source | None, held: Source | None, margin: float, as_order: bool
) -> Report:
    return _checked(session, route, held, margin, as_order)[0]

"""Searching the catalogue, and one chart's information list."""

from datetime import date
from typing import Annotated

from fastapi import Path, Query, Response

from chartdb.catalogue.placement import numbers_matching
from chartdb.charts.retrieval import search
from chartdb.charts.store import load_charts
from chartdb.office.edition_plan import plan_report
from chartdb.office.information_list import information_report
from chartdb.web.access import Auditor, Reader
from chartdb.web.api import schemas
from chartdb.web.api.common import Limit, Offset, On, Words, answer, paged, router_for

router = router_for("Charts")


@router.get("/charts", response_model=schemas.Charts, summary="Search the catalogue")
def list_charts(
    visit: Reader,
    q: Words = "",
    number: Annotated[str | None, Query(max_length=200, description="A number, or a pattern: W1*.")] = None,
    scale: Annotated[str | None, Query(description="50000, 10000..50000 or a class like harbour.")] = None,
    area: Annotated[str | None, Query(description="A sea area's code or name.")] = None,
    catalogue_page: Annotated[str | None, Query(description="A page of the catalogue.")] = None,
    every_status: Annotated[bool, Query(alias="all", description="Charts not in force too.")] = False,
    on: On = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Response:
    query, day = search.Query(q, number, None, scale, area, every_status), on or date.today()
    with visit.reading() as session:
        numbers = numbers_matching(session, query, catalogue_page, day)
        some, following = paged(visit.request, numbers, limit, offset)
        charts = load_charts(session, some).values()
    return answer(search.list_report(charts, day).data() | {"total": len(numbers), "next": following})


@router.get(
    "/editions/plan", response_model=schemas.EditionPlan, summary="The charts that most need a new edition"
)
def edition_plan(visit: Auditor) -> Response:
    with visit.reading() as session:
        return answer(plan_report(session).data())


@router.get(
    "/charts/{number:path}",
    response_model=schemas.Chart,
    summary="One chart's information list",
    description="Only a clerk is given the stock figures.",
)
def get_chart(
    visit: Reader, number: Annotated[str, Path(description="The chart's number.")], on: On = None
) -> Response:
    with visit.reading() as session:
        report = information_report(session, number, on or date.today(), with_stock=visit.may("auditor"))
        return answer(report.data())

"""The page of magnetic variation, with the clerk's form for a printed rose."""

from urllib.parse import urlencode

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.errors import ChartdbError
from chartdb.formats.dates import day_of
from chartdb.geo.positions import parse_position
from chartdb.variation.register import forget_rose, outcome_of, record_rose
from chartdb.variation.report import position_report, roses_report
from chartdb.web.access import Clerk, Reader
from chartdb.web.downloads import Format
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


@router.get("/variation")
def variation_page(
    visit: Reader, position: str = "", on: str = "", chart: str = "", stale: bool = False
) -> Response:
    found = roses = None
    try:
        # A position is answered alone, since a large office's roses take seconds.
        if position.strip():
            found = position_report(parse_position(position), day_of(on))
        else:
            with visit.reading() as session:
                roses = roses_report(session, day_of(on), chart.strip(), stale)
    except ChartdbError as error:
        visit.refuse(error)
    asked = {"on": on, "chart": chart, "stale": stale}
    return visit.page(
        "variation.html", found=found, roses=roses, position=position, query=urlencode(asked), **asked
    )


@router.get("/variation/roses.{format}")
def roses_file(visit: Reader, format: Format, on: str = "", chart: str = "", stale: bool = False) -> Response:
    return visit.download("roses", format, roses_report, day_of(on), chart.strip(), stale)


@router.post("/variation")
def change_rose(visit: Clerk) -> Response:
    def act(session: Session) -> Done:
        number, on = visit.field("number"), visit.field("day")
        if visit.field("forget"):
            entry = forget_rose(session, number, day_of(on))
        else:
            entry = record_rose(session, number, visit.field("rose"), day_of(on), visit.field("at"))
        return Done(f"/variation?{urlencode({'chart': number, 'on': on})}", outcome_of(entry))

    return visit.submit(act, lambda: variation_page(visit))

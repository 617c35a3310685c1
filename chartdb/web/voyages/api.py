"""Routes and holdings for programs."""

from typing import Annotated

from fastapi import Query, Response, UploadFile

from chartdb.charts.retrieval.hits import Tier
from chartdb.errors import UsageError
from chartdb.formats.source import Source
from chartdb.voyages.holdings import check_holdings
from chartdb.voyages.holdings_report import holdings_json
from chartdb.voyages.passage import SMALL_SCALE, plan_passage
from chartdb.voyages.passage_report import passage_json
from chartdb.web.access import Reader
from chartdb.web.api.common import On, answer, router_for, with_warnings

router = router_for("Lookups")

Margin = Annotated[float, Query(description="The least miles to search on each side of the route.")]


@router.post("/route", summary="The charts along a route")
def route_charts(
    visit: Reader, file: UploadFile, margin: Margin = 0, small_scale: int = SMALL_SCALE, on: On = None
) -> Response:
    with visit.reading() as session:
        passage = plan_passage(session, _source(file), None, margin, small_scale, on)
    return answer(with_warnings(passage_json(passage), passage.warnings))


@router.post("/holdings", summary="What a ship must correct, replace or buy")
def holdings(
    visit: Reader,
    file: UploadFile,
    route: UploadFile | None = None,
    margin: Margin = 0,
    down_to: Tier | None = None,
) -> Response:
    if (margin or down_to) and not route:
        raise UsageError("A margin or a tier needs a route.")
    with visit.reading() as session:
        passage = plan_passage(session, _source(route), margin_nm=margin) if route else None
        checked = check_holdings(session, _source(file), None, passage, down_to)
    return answer(with_warnings(holdings_json(checked), checked.warnings))


def _source(upload: UploadFile) -> Source:
    return Source((upload.filename or "file")[-200:], upload.file.read())

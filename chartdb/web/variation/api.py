"""The variation and the roses as JSON."""

from datetime import date
from typing import Annotated

from fastapi import Query, Response
from pydantic import BaseModel, Field

from chartdb.errors import UsageError
from chartdb.geo.positions import checked_position, parse_position
from chartdb.variation.report import position_report, roses_report
from chartdb.web.access import Reader
from chartdb.web.api.common import On, answer, router_for

router = router_for("Lookups")


class Variation(BaseModel):
    position: dict[str, float]
    on: date
    variation_deg: float = Field(description="East is positive.")
    annual_change_deg: float
    model: str
    horizontal_nt: float
    rose: str
    warnings: list[str]


class Rose(BaseModel):
    number: str
    title: str
    edition: str | None
    edition_date: str | None
    position: dict[str, float] | None
    variation_deg: float | None
    annual_change_deg: float | None
    model: str | None
    rose: str | None
    printed_rose: str | None
    recorded: bool
    carried_deg: float | None
    error_deg: float | None
    stale: bool | None
    remarks: list[str]


class Roses(BaseModel):
    on: date
    tolerance_deg: float
    charts: list[Rose]
    unjudged: list[str]


@router.get("/variation", response_model=Variation, summary="The magnetic variation at a position")
def get_variation(
    visit: Reader,
    lat: Annotated[float | None, Query(description="Degrees north.")] = None,
    lon: Annotated[float | None, Query(description="Degrees east.")] = None,
    position: Annotated[str | None, Query(description="Or a position like 35-27.0N 139-39.0E.")] = None,
    on: On = None,
) -> Response:
    if lat is not None and lon is not None and position is None:
        where = checked_position(lat, lon)
    elif position is not None and lat is None and lon is None:
        where = parse_position(position)
    else:
        raise UsageError("Give either lat and lon, or position.")
    return answer(position_report(where, on or date.today()).data())


@router.get("/variation/charts", response_model=Roses, summary="The compass roses of the charts")
def list_roses(
    visit: Reader,
    chart: Annotated[str | None, Query(max_length=200, description="The chart's number.")] = None,
    stale: Annotated[bool, Query(description="Only stale roses")] = False,
    on: On = None,
) -> Response:
    with visit.reading() as session:
        return answer(roses_report(session, on or date.today(), chart, stale).data())

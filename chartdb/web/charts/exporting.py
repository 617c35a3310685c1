"""The whole catalogue as a file."""

import json
from dataclasses import asdict
from datetime import date
from typing import Literal

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.errors import Place, Problem, errors_among
from chartdb.office.exporting import export_office
from chartdb.rendering.problems import problems_json, problems_section
from chartdb.rendering.report import Report
from chartdb.web.access import Reader
from chartdb.web.charts.browsing import day_of
from chartdb.web.charts.wording import error_list
from chartdb.web.downloads import Format

router = APIRouter(include_in_schema=False)

_LOSSES = {"dat": "What the .dat file leaves out", "s128": "What the S-128 file leaves out"}


@router.get("/catalogue/export.{format}")
def export_file(
    visit: Reader,
    format: Literal["xlsx", "csv", "geojson", "gpkg", "dat", "s128"],
    on: str = "",
    anyway: bool = False,
) -> Response:
    """A .dat or S-128 file cannot hold everything, so what it would lack is shown before it is given."""
    day = day_of(on) if on else None
    if format in _LOSSES and not anyway:
        found = json.loads(bytes(visit.download("losses", "json", _losses_as_json, format, day).body))
        if losses := [Problem(**each | {"place": Place(**each["place"])}) for each in found]:
            left_out = len(errors_among(losses))
            return visit.page(
                "charts/losses.html",
                losses=error_list(losses),
                left_out=left_out,
                on=on,
                of=format,
                title=_LOSSES[format],
            )
    return visit.download("catalogue", _suffix(format), _content, format, day)


@router.get("/catalogue/losses.{format}")
def losses_file(visit: Reader, format: Format, on: str = "", of: Literal["dat", "s128"] = "dat") -> Response:
    return visit.download("losses", format, _losses_report, of, day_of(on) if on else None)


def _suffix(format: str) -> str:
    return "gml" if format == "s128" else format


def _content(session: Session, format: str, day: date | None) -> bytes:
    return export_office(session, format, day).content


def _losses(session: Session, format: str, day: date | None) -> list[Problem]:
    return list(export_office(session, format, day, f"catalogue.{_suffix(format)}").problems)


def _losses_as_json(session: Session, format: str, day: date | None) -> bytes:
    return json.dumps([asdict(loss) for loss in _losses(session, format, day)]).encode()


def _losses_report(session: Session, format: str, day: date | None) -> Report:
    losses = _losses(session, format, day)
    return Report(_LOSSES[format], [problems_section(losses)], lambda: problems_json(losses))

"""The whole catalogue as a file."""

import json
from dataclasses import asdict
from datetime import date
from typing import Literal

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.charts.files.exporting import export_catalogue
from chartdb.errors import Place, Problem, errors_among
from chartdb.rendering.problems import problems_json, problems_section
from chartdb.rendering.report import Report
from chartdb.web.access import Reader
from chartdb.web.charts.browsing import day_of
from chartdb.web.charts.wording import error_list
from chartdb.web.downloads import Format

router = APIRouter(include_in_schema=False)


@router.get("/catalogue/export.{format}")
def export_file(
    visit: Reader, format: Literal["xlsx", "csv", "geojson", "dat"], on: str = "", anyway: bool = False
) -> Response:
    """A .dat cannot hold everything, so what it would lack is shown before it is given."""
    day = day_of(on) if on else None
    if format == "dat" and not anyway:
        found = json.loads(bytes(visit.download("losses", "json", _losses_as_json, day).body))
        if losses := [Problem(**each | {"place": Place(**each["place"])}) for each in found]:
            left_out = len(errors_among(losses))
            return visit.page("charts/losses.html", losses=error_list(losses), left_out=left_out, on=on)
    return visit.download("catalogue", format, _content, format, day)


@router.get("/catalogue/losses.{format}")
def losses_file(visit: Reader, format: Format, on: str = "") -> Response:
    return visit.download("losses", format, _losses_report, day_of(on) if on else None)


def _content(session: Session, format: str, day: date | None) -> bytes:
    return export_catalogue(session, format, day).content


def _losses(session: Session, day: date | None) -> list[Problem]:
    return list(export_catalogue(session, "dat", day, "catalogue.dat").problems)


def _losses_as_json(session: Session, day: date | None) -> bytes:
    return json.dumps([asdict(loss) for loss in _losses(session, day)]).encode()


def _losses_report(session: Session, day: date | None) -> Report:
    losses = _losses(session, day)
    return Report("What the .dat file leaves out", [problems_section(losses)], lambda: problems_json(losses))

"""The variation at a position, and the charts' roses, as reports."""

from dataclasses import asdict
from datetime import date
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.geo.positions import Position
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value
from chartdb.variation.field import variation_at
from chartdb.variation.legend import Legend, angle_text, change_text
from chartdb.variation.roses import ChartRose, chart_roses, tolerance_of


def position_report(position: Position, day: date) -> Report:
    found = variation_at(position, day)
    rose = Legend.of(found, day).text()
    data = {"position": _position_json(position), "on": day.isoformat(), **asdict(found), "rose": rose}
    headings = ("Position", "Date", "Magnetic variation", "Annual change", "Compass rose", "Magnetic model")
    angles = angle_text(found.variation_deg), change_text(found.annual_change_deg, 0.1)
    section = Section("Magnetic variation", headings, [[str(position), day, *angles, rose, found.model]])
    columns = ("lat", "lon", "on", "variation_deg", "annual_change_deg", "rose", "model")
    figures = position.lat, position.lon, day, found.variation_deg, found.annual_change_deg
    flat = Section("Magnetic variation", columns, [[*figures, rose, found.model]])
    return Report("Magnetic variation", [section], lambda: data, found.warnings, flat)


def roses_report(session: Session, day: date, number: str | None = None, stale: bool = False) -> Report:
    """The stale roses come first, the worst at the top. Those that cannot be judged are always counted."""
    tolerance, every = tolerance_of(session), chart_roses(session, day, number)
    wrong = sorted((rose for rose in every if rose.is_stale(tolerance)), key=lambda r: -(r.error_deg or 0))
    roses = wrong if stale else wrong + [rose for rose in every if not rose.is_stale(tolerance)]
    unjudged = [rose.chart.number for rose in every if rose.error_deg is None]
    summary = Phrase(
        "On {day}, roses more than {angle}° wrong: {stale} of {total}. Not judged: {unjudged}.",
        day=day,
        angle=f"{tolerance:g}",
        stale=len(wrong),
        total=len(every),
        unjudged=len(unjudged),
    )
    headings = (
        *("Chart", "Title", "Edition", "Rose now", "Magnetic model", "Printed rose", "Known from"),
        *("Degrees wrong", "Stale rose", "Remarks"),
    )
    section = Section("Compass roses", headings, [_row(rose, tolerance) for rose in roses], "None.")

    def data() -> dict[str, Any]:
        charts = [_json(rose, tolerance) for rose in roses]
        return {"on": day.isoformat(), "tolerance_deg": tolerance, "charts": charts, "unjudged": unjudged}

    return Report("Compass roses", [section], data, [summary], office=office_name(session))


def _row(rose: ChartRose, tolerance: float) -> list[Value]:
    source = Phrase("the record") if rose.is_recorded else Phrase("the model")
    return [
        rose.chart.number,
        rose.chart.title_on(rose.day),
        rose.chart.edition_on(rose.day).name,
        Legend.of(rose.now, rose.day).text() if rose.now else None,
        rose.now.model if rose.now else None,
        rose.printed.text(rose.is_recorded) if rose.printed else None,
        source if rose.printed else None,
        None if rose.error_deg is None else round(rose.error_deg, 2),
        rose.is_stale(tolerance),
        Phrase.joined(" ", rose.remarks) if rose.remarks else None,
    ]


def _json(rose: ChartRose, tolerance: float) -> dict[str, Any]:
    now, printed, edition = rose.now, rose.printed, rose.chart.edition_on(rose.day)
    return {
        "number": rose.chart.number,
        "title": rose.chart.title_on(rose.day),
        "edition": edition.label,
        "edition_date": str(edition.published) if edition.published else None,
        "position": _position_json(rose.position) if rose.position else None,
        "variation_deg": now and now.variation_deg,
        "annual_change_deg": now and now.annual_change_deg,
        "model": now and now.model,
        "rose": now and Legend.of(now, rose.day).text(),
        "printed_rose": printed and printed.text(rose.is_recorded),
        "recorded": rose.is_recorded,
        "carried_deg": printed and printed.carried_to(rose.day),
        "error_deg": rose.error_deg,
        "stale": rose.is_stale(tolerance),
        "remarks": list(rose.remarks),
    }


def _position_json(position: Position) -> dict[str, float]:
    return {"lat": position.lat, "lon": position.lon}

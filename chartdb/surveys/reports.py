"""The register, the outdated charts, and a chart's own surveys."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from shapely.geometry import mapping
from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.charts.retrieval.chart_details import Information
from chartdb.rendering.language import Bilingual, Message, Phrase
from chartdb.rendering.plain import as_json
from chartdb.rendering.report import Report, Section, Value, scale_of
from chartdb.surveys.outdated import OUTDATED, Bearing, bearings_on, outdated_charts, survey_ids
from chartdb.surveys.register import load_surveys


def surveys_report(session: Session) -> Report:
    surveys = load_surveys(session).values()
    rows: list[list[Value]] = [
        [s.id, s.title, Message(s.kind), s.start, s.end, s.vessel, scale_of(s.scale), s.datum, s.note]
        for s in surveys
    ]
    headings = ("Survey", "Title", "Kind", "Start", "End", "Vessel", "Scale", "Datum", "Note")

    def as_geojson() -> str:
        features = [
            {"type": "Feature", "properties": each.as_json(), "geometry": mapping(each.ground)}
            for each in surveys
        ]
        return as_json({"type": "FeatureCollection", "features": features}, None)

    return Report(
        "Surveys",
        [Section("Surveys", headings, rows, "None.")],
        lambda: {"surveys": [each.as_json() for each in surveys]},
        own={"geojson": as_geojson},
        office=office_name(session),
    )


def outdated_report(session: Session, day: date) -> Report:
    charts = outdated_charts(session, day)
    rows: list[list[Value]] = [
        [
            number,
            each.panel.plan,
            Bilingual(each.panel.title, each.panel.title_ja),
            scale_of(each.panel.scale),
            each.panel.edition_date,
            each.survey.id,
            each.survey.dates,
            _covered(each),
            Message(each.state),
        ]
        for number, found in charts.items()
        for each in found
    ]
    headings = (
        "Chart",
        "Plan",
        "Title",
        "Scale",
        "Edition date",
        "Survey",
        "Surveyed",
        "Panel covered",
        "Status",
    )
    listed = [_chart_json(found) for found in charts.values()]
    doubt = Phrase("Where the dates cannot tell, the chart is listed as unsure until an editor decides.")
    return Report(
        "Charts outdated by surveys",
        [Section("Charts", headings, rows, "No survey outdates a chart in force.")],
        lambda: {"charts": listed},
        notes=[doubt] * any(each.state != OUTDATED for found in charts.values() for each in found),
        office=office_name(session),
    )


def add_surveys(information: Information, session: Session, number: str, day: date) -> None:
    found = bearings_on(session, day, [number])
    information.data["surveys"] = [each.survey.as_json() | each.as_json() for each in found]
    rows: list[list[Value]] = [
        [
            each.survey.id,
            each.survey.title,
            Message(each.survey.kind),
            each.survey.dates,
            each.panel.plan,
            _covered(each),
            Message(each.state),
            each.reason,
        ]
        for each in found
    ]
    headings = ("Survey", "Title", "Kind", "Surveyed", "Plan", "Panel covered", "Status", "Reason")
    information.sections["surveys"] = Section("Surveys", headings, rows)


def _chart_json(found: Sequence[Bearing]) -> dict[str, Any]:
    panel = found[0].panel
    return {
        "number": panel.number,
        "edition": panel.edition,
        "edition_date": panel.edition_date,
        "surveys": survey_ids(found),
        "certain": any(each.state == OUTDATED for each in found),
        "panels": [each.as_json() for each in found],
    }


def _covered(bearing: Bearing) -> str:
    if bearing.share is None:
        return Phrase("track or edge")
    return "<0.1%" if bearing.share < 0.001 else f"{bearing.share:.1%}"

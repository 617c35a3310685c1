"""The register as a list, a file that loads again, and a map."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, fields, replace
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.charts.datums.register import Datums
from chartdb.control.nearby import Nearby
from chartdb.control.points import ControlPoint
from chartdb.geo.positions import Position, format_position
from chartdb.rendering.plain import as_json
from chartdb.rendering.report import Report, Section

_TITLE = "Control points"
_NONE = "There is no such point."


def in_seconds(position: Position | None) -> str | None:
    return format_position(position, 3, seconds=True) if position else None


def unplaced_notes(points: Sequence[ControlPoint], datums: Datums) -> list[str]:
    unplaced = ", ".join(point.label for point in points if not point.on_wgs84(datums))
    return [f"With no position on WGS 84, so neither mapped nor searched: {unplaced}."] if unplaced else []


def export_report(points: Sequence[ControlPoint], datums: Datums) -> Report:
    """In the columns that `control import` reads."""
    section = Section(
        _TITLE, [field.name for field in fields(ControlPoint)], list(map(astuple, points)), _NONE
    )
    return _mapped(
        Report(_TITLE, [section], lambda: {"points": [_json(point, datums) for point in points]}),
        points,
        datums,
    )


def list_report(points: Sequence[ControlPoint], datums: Datums) -> Report:
    headings = ("Id", "Name", "Kind", "Position", "Datum", "On WGS 84")
    rows = [
        (p.id, p.name, p.kind, in_seconds(p.position), p.datum, in_seconds(p.on_wgs84(datums)))
        for p in points
    ]
    whole = export_report(points, datums)
    brief = Section(_TITLE, headings, rows, _NONE)
    report = replace(whole, sections=[brief], flat=whole.sections[0], notes=unplaced_notes(points, datums))
    return _mapped(report, points, datums)


def nearby_report(
    title: str,
    found: Sequence[Nearby],
    datums: Datums,
    grounds: Mapping[str, BaseGeometry],
    notes: Sequence[str],
) -> Report:
    rows = [
        (point.id, point.name, in_seconds(at), ", ".join(panels), round(metres))
        for point, at, metres, panels in found
    ]
    section = Section("Points", ("Id", "Name", "On WGS 84", "On chart", "Distance (m)"), rows, _NONE)
    points = [
        _json(point, datums) | {"on": list(panels), "distance_m": round(metres, 1)}
        for point, _, metres, panels in found
    ]
    report = Report(title, [section], lambda: {"points": points, "notes": list(notes)}, notes)
    return _mapped(report, [each.point for each in found], datums, grounds)


def _json(point: ControlPoint, datums: Datums) -> dict[str, Any]:
    at = point.on_wgs84(datums)
    return asdict(point) | {"wgs84": at and {"lat": round(at.lat, 9), "lon": round(at.lon, 9)}}


def _mapped(
    report: Report,
    points: Sequence[ControlPoint],
    datums: Datums,
    grounds: Mapping[str, BaseGeometry] | None = None,
) -> Report:
    def geojson() -> str:
        features = [
            {
                "type": "Feature",
                "properties": asdict(point),
                "geometry": at and {"type": "Point", "coordinates": [round(at.lon, 9), round(at.lat, 9)]},
            }
            for point, at in ((point, point.on_wgs84(datums)) for point in points)
        ]
        return as_json({"type": "FeatureCollection", "features": features})

    def html() -> str:
        from chartdb.rendering.maps.drawing import Feature, draw_map, view_of
        from chartdb.rendering.pages import render_page

        features = [Feature(ground, "chart", name) for name, ground in (grounds or {}).items()] + [
            Feature(shapely.Point(at.lon, at.lat), "shape", point.id, point.label)
            for point in points
            if (at := point.on_wgs84(datums))
        ]
        drawing = draw_map(features, view_of([each.geometry for each in features], 0.08), 960, 760)
        return render_page("control.html", report=report, map=drawing)

    return replace(report, own={"geojson": geojson, "html": html})

"""The note on a chart that tells a navigator how far to move a satellite fix: chart = WGS 84 + shift."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.records import Panel
from chartdb.charts.store import load_chart, load_charts
from chartdb.geo.datums import Datum, Shift
from chartdb.geo.positions import NAUTICAL_MILE_M, Position, checked_position, format_position
from chartdb.rendering.plain import printable
from chartdb.rendering.report import Report, Section, scale_of, shown

_SMALLEST_SCALE = 500_000
_PLOTTABLE_MM = 0.3
_COLUMNS = (
    "number",
    "plan",
    "title",
    "scale",
    "datum",
    "state",
    "lat_min",
    "lon_min",
    "shift_m",
    "shift_mm",
    "plottable",
    "note_en",
    "note_ja",
    "example",
    "published",
)


def notes_report(session: Session, day: date, numbers: Sequence[str] = ()) -> Report:
    """A panel with no scale is included, since it may be a large one."""
    datums = Datums(session)
    charts = [load_chart(session, number) for number in numbers] or load_charts(session).values()
    notes = [
        _note(chart.number, panel, datums.of_chart(panel.datum))
        for chart in charts
        if chart.status_on(day) == "in force"
        for panel in chart.edition_on(day).panels
        if (panel.outline or panel.scale) and _needs_note(panel, datums.of_chart(panel.datum))
    ]
    section = Section("Chart notes", _COLUMNS, [[note[name] for name in _COLUMNS] for note in notes])
    return Report("Datum notes", [section], lambda: {"notes": notes}, own={"table": lambda: _as_text(notes)})


def _needs_note(panel: Panel, datum: Datum) -> bool:
    return bool(panel.datum_note) or (datum.name != "WGS84" and (panel.scale or 0) < _SMALLEST_SCALE)


def _note(number: str, panel: Panel, datum: Datum) -> dict[str, Any]:
    datum = datum.at(panel.outline.centre) if panel.outline else datum
    note: dict[str, Any] = dict.fromkeys(_COLUMNS) | {
        "number": number,
        "plan": panel.plan,
        "title": panel.shown_title,
        "scale": scale_of(panel.scale),
        "datum": datum.name,
        "state": datum.state,
        "published": panel.datum_note,
    }
    if datum.state == "plot directly":
        return note | {
            "plottable": False,
            "note_en": "Positions from satellite navigation (WGS 84) can be plotted directly on this chart.",
            "note_ja": "衛星測位（WGS 84）で得た位置は、そのままこの海図に記入できる。",
        }
    if not datum.is_determined or not panel.outline:
        return note | {
            "state": "shift undetermined",
            "note_en": "The shift from WGS 84 to this chart is not known, and may be large.",
            "note_ja": "衛星測位（WGS 84）で得た位置とこの海図との差は不明であり、大きいおそれがある。",
        }
    centre = panel.outline.centre
    fix = checked_position(round(centre.lat * 60) / 60, round(centre.lon * 60) / 60)
    shift = datum.shift_at(datum.to_wgs84(centre))
    metres = NAUTICAL_MILE_M * math.hypot(shift.lat, shift.lon * math.cos(math.radians(fix.lat)))
    on_paper_mm = metres / panel.scale * 1000 if panel.scale else None
    return (
        note
        | _wording(Shift(round(shift.lat, 2), round(shift.lon, 2)), fix)
        | {
            "lat_min": round(shift.lat, 4),
            "lon_min": round(shift.lon, 4),
            "shift_m": round(metres, 1),
            "shift_mm": on_paper_mm and round(on_paper_mm, 2),
            "plottable": None if on_paper_mm is None else on_paper_mm >= _PLOTTABLE_MM,
        }
    )


def _wording(shift: Shift, fix: Position) -> dict[str, str]:
    """The example uses the rounded shift, so that the navigator's own sum agrees with it."""
    up, across = f"{abs(shift.lat):.2f}", f"{abs(shift.lon):.2f}"
    north, east = shift.lat >= 0, shift.lon >= 0
    plotted = checked_position(max(-90, min(90, fix.lat + shift.lat / 60)), fix.lon + shift.lon / 60)
    return {
        "note_en": f"Move positions from satellite navigation (WGS 84) {up} minutes "
        f"{'northward' if north else 'southward'} and {across} minutes {'eastward' if east else 'westward'} "
        "before plotting them on this chart.",
        "note_ja": f"衛星測位（WGS 84）で得た位置は、{'南北'[north]}へ{up}分、{'西東'[east]}へ{across}分"
        "移してからこの海図に記入すること。",
        "example": f"{format_position(fix)} (WGS 84) → {format_position(plotted)}",
    }


def _as_text(notes: Sequence[dict[str, Any]]) -> str:
    blocks = []
    for note in notes:
        name = note["number"] + (f" plan {note['plan']}" if note["plan"] else "")
        lines = [note["note_en"], note["note_ja"]]
        if note["example"]:
            size = {True: "large enough to plot", False: "too small to plot", None: "the chart has no scale"}
            paper = f", {note['shift_mm']} mm on the chart" if note["scale"] else ""
            lines += [
                f"Example: {note['example']}",
                f"{note['shift_m']:,.0f} m{paper}: {size[note['plottable']]}.",
            ]
        if note["published"]:
            lines.append(f"Published: {note['published']}")
        head = "  ".join(
            filter(None, (name, note["title"], shown(note["scale"]), f"{note['datum']}: {note['state']}"))
        )
        blocks.append("\n  ".join(map(printable, [head, *lines])))
    return "\n\n".join(blocks or ["No chart needs a datum note."]) + "\n"

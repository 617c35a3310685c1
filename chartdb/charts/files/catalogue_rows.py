"""Charts as the rows of a catalogue, from which an import makes the same charts again."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from chartdb.charts.maintenance.entries import CATALOGUE, LIMITS
from chartdb.charts.records import ChartRecord, Edition, Panel, Published
from chartdb.formats.dates import Day
from chartdb.geo.outlines import Outline
from chartdb.geo.plane import shifted

Cells = dict[str, Any]

USUAL_COLUMNS = ("number", "plan", "title", "scale", "datum", "edition", "edition_date")
_PANEL_FIELDS = (
    "plan",
    "title",
    "title_ja",
    "title_kana",
    "title_en",
    "scale",
    "scale_note",
    "datum",
    "datum_note",
)


class CatalogueRow(NamedTuple):
    """The outline stands apart, since each format has its own way to write one."""

    cells: Cells
    outline: Outline | None = None


def rows_of(chart: ChartRecord, day: date) -> Iterator[CatalogueRow]:
    """Every edition, where that of `day` has no status."""
    number = {"number": chart.number}
    sheet = {name: getattr(chart, name) for name in ("category", "int_number", "sheet_size")}
    for edition, name, events in _editions(chart, day):
        base, *plans = edition.panels
        # An import takes a chart that has only plans for type 2, and any other for type 1.
        is_plain = chart.type == 1 and (base.outline or base.scale or not plans)
        cells = number | sheet | {"type": None if is_plain else chart.type} | name | events
        yield CatalogueRow(cells | _panel_cells(base), base.outline)
        for plan in plans:
            # A plan names its edition only where it must, so a new edition is typed in one row.
            yield CatalogueRow(number | (name if name["status"] else {}) | _panel_cells(plan), plan.outline)
    if chart.lattice:
        yield CatalogueRow(number | {"overprint": chart.lattice})
    for overprint in chart.overprints:
        for _, name, events in _editions(overprint, day):
            yield CatalogueRow(number | {"overprint": overprint.code} | name | events)


def columns_for(rows: Sequence[Cells], usual: Sequence[str]) -> list[str]:
    used = {name for cells in rows for name, value in cells.items() if value is not None}
    return [name for name in CATALOGUE.fields if name in used or name in usual]


def outline_cells(outline: Outline) -> Cells:
    return {"outline": outline.wkt(), "trace": outline.trace or None}


def limit_cells(outline: Outline | None) -> Cells:
    """Four limits for a rectangle, else the outline's text."""
    if outline is None:
        return {}
    if outline.trace or not outline.limits or any(0 < abs(limit) < 1e-4 for limit in outline.limits):
        return outline_cells(outline)  # So tiny a limit would be printed with an exponent.
    west, south, east, north = outline.limits
    if east > 180 and east - west < 180:
        east = shifted(east, -360)
    elif east > 360:
        west, east = shifted(west, -360), shifted(east, -360)
    return dict(zip(LIMITS, (west, south, east, north), strict=True))


def _editions(owner: Published, day: date) -> Iterator[tuple[Edition, Cells, Cells]]:
    """Each edition, the cells that name it, and those of its events. What an import would infer is blank."""
    current = owner.sequence_on(day)
    for at, edition in enumerate(owner.editions):
        is_ahead = (edition.in_force_from or day) > day
        starts = edition.published.date if edition.published else None
        name = {
            "edition": edition.label,
            "edition_date": _day_cell(edition.published),
            "in_force_from": None if edition.in_force_from == starts else edition.in_force_from,
            "status": "superseded" if at < current else "forthcoming" if is_ahead else None,
        }
        inferred = "new" if at == 0 and edition.label in (None, "1") else "new edition"
        events = {
            "event": None if edition.event == inferred else edition.event,
            "reprinted": _day_cell(edition.reprinted),
            "withdrawn": _day_cell(edition.withdrawn),
        }
        yield edition, name, events


def _day_cell(day: Day | None) -> date | str | None:
    if day is None:
        return None
    return day.date if day.precision == "day" else str(day)


def _panel_cells(panel: Panel) -> Cells:
    is_flagged = panel.irregular and not (panel.outline and panel.outline.is_irregular)
    return {name: getattr(panel, name) for name in _PANEL_FIELDS} | {
        "irregular": "yes" if is_flagged else None,
        "sea_areas": "; ".join(panel.sea_areas) or None,
        "pages": "; ".join(panel.pages) or None,
    }

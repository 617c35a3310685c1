"""A chart's fields as a form shows them, and which of them the user changed."""

from collections.abc import Mapping, Sequence

from chartdb.charts.files.catalogue_rows import limit_cells
from chartdb.charts.maintenance.entries import LIMITS
from chartdb.charts.records import CATEGORIES, CHART_TYPES, SHEET_SIZES, ChartRecord, Edition, Panel
from chartdb.errors import BadValueError
from chartdb.geo.positions import format_coordinate
from chartdb.rendering.language import translate

TITLES = ("title", "title_en", "title_ja", "title_kana")
PANEL = (*TITLES, "scale", "scale_note", "datum", "datum_note", "sea_areas", "pages", *LIMITS, "outline")
EDITION = ("edition", "edition_date")
SHEET = ("type", "category", "int_number", "sheet_size")

CHOICES = {
    "type": {str(code): f"{code}, {name}" for code, name in CHART_TYPES.items()},
    "category": CATEGORIES,
    "sheet_size": {name: name for name in SHEET_SIZES.values()},
}
HINTS = {
    "scale": "Such as 50000 or 1:50,000.",
    "datum": "WGS 84 if blank.",
    "sea_areas": "Parted by semicolons.",
    "pages": "Computed if blank.",
    "west": "Such as 139-39.0E or 139.65.",
    "outline": "In place of the four limits: POLYGON ((lon lat, ...)).",
    "edition_date": "Such as 2020-04-01.",
    "date": "Such as 2020-04-01.",
}


def fields_of(chart: ChartRecord, edition: Edition, panel: Panel | None) -> dict[str, str]:
    cells = {name: getattr(chart, name) for name in SHEET}
    cells |= {"edition": edition.label, "edition_date": edition.published}
    if panel:
        cells |= {name: getattr(panel, name) for name in PANEL if name not in (*LIMITS, "outline")}
        coverage = limit_cells(panel.outline)
        # The shape editor needs them unrounded, to make a polygon of a rectangle without moving it.
        cells["exact_limits"] = " ".join(str(coverage[name]) for name in LIMITS if name in coverage)
        for name, cell in coverage.items():
            is_plain = name in LIMITS and abs(cell) <= 180
            cells[name] = (
                format_coordinate(cell, "lon" if name in ("west", "east") else "lat") if is_plain else cell
            )
    return {name: "; ".join(cell) if type(cell) is tuple else str(cell or "") for name, cell in cells.items()}


def changed(form: Mapping[str, str], names: Sequence[str]) -> dict[str, str]:
    """A limit is shown rounded, so one that comes back as it was shown must not be applied."""

    def line(text: str) -> str:
        return text.replace("\r", "").replace("\n", "").strip()  # A one-line box drops line breaks.

    return {
        name: form[name].strip()
        for name in names
        if name in form and line(form[name]) != line(form.get(f"shown_{name}", ""))
    }


def refuse_unclear_coverage(given: Mapping[str, str]) -> None:
    """Else one emptied box would take away the whole outline, or a typed value be passed over."""
    limits = [given[name] for name in LIMITS if name in given]
    if given.get("outline") and any(limits):
        raise BadValueError(translate("Change either the limits or the outline, not both."))
    if not given.get("outline") and "" in limits and limits.count("") < len(LIMITS):
        raise BadValueError(translate("A limit is blank. Give all four, or clear all four."))

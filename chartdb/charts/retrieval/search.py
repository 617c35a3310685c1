"""Searching the catalogue by number, title, scale and sea area."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.areas.sea_areas import AreaTree, load_areas
from chartdb.charts.records import ChartRecord, Panel, scale_class
from chartdb.charts.store import load_charts
from chartdb.errors import BadValueError
from chartdb.formats import values
from chartdb.rendering.report import Report, Section, scale_of
from chartdb.text import counted, fold

_CLASSES = ("harbour", "coastal", "general", "sailing", "overview")


@dataclass(frozen=True)
class Query:
    """A chart matches when one of its panels meets every condition that is given."""

    words: str = ""
    number: str | None = None
    title: str | None = None
    scale: str | None = None
    area: str | None = None
    every_status: bool = False

    @classmethod
    def of(cls, *conditions: object) -> "Query":
        """From a script's values, in the order of the fields: a number or a code may be an int."""
        words, number, title, scale, area = (str(each or "") for each in conditions[:5])
        return cls(words, number, title, scale, area, bool(conditions[5]))


def search_charts(session: Session, query: Query, day: date) -> list[ChartRecord]:
    scales = _scales(query.scale) if query.scale else None
    tree = AreaTree(load_areas(session))
    # With no areas defined, the design's codes still nest: 30101 lies in 301.
    within = tree.spellings_within(query.area or "")
    if query.area and tree.areas and not within:
        tree.one(query.area)

    def in_area(code: str) -> bool:
        return fold(code) in within if within else fold(code).startswith(fold(query.area or ""))

    def matches(chart: ChartRecord, panel: Panel, base: Panel) -> bool:
        titles = fold(" ".join(filter(None, panel.titles)))
        everything = f"{fold(chart.number)} int{chart.int_number or ''} {titles}"
        return (
            all(word in everything for word in fold(query.words).split())
            and (not query.number or fnmatchcase(fold(chart.number), fold(query.number)))
            and (not query.title or fold(query.title) in titles)
            and (scales is None or _has_scale(panel, scales))
            and (not query.area or any(map(in_area, panel.sea_areas or base.sea_areas)))
        )

    found = []
    for chart in load_charts(session).values():
        panels = chart.edition_on(day).panels
        if (query.every_status or chart.status_on(day) == "in force") and any(
            matches(chart, panel, panels[0]) for panel in panels
        ):
            found.append(chart)
    return found


def list_report(charts: Collection[ChartRecord], day: date) -> Report:
    listed = [_summary(chart, day) for chart in charts]
    keys = ("number", "title", "scale", "int_number", "plans", "edition", "edition_date", "status")
    rows = [[chart[key] for key in keys] for chart in listed]
    headings = ("Chart", "Title", "Scale", "INT", "Plans", "Edition", "Date", "Status")
    return Report(
        "Charts",
        [Section("Charts", headings, rows)],
        data=lambda: {"charts": listed},
        notes=[counted(len(listed), "chart")],
        flat=Section("", keys, rows),
    )


def _summary(chart: ChartRecord, day: date) -> dict[str, Any]:
    edition = chart.edition_on(day)
    return {
        "number": chart.number,
        "title": chart.title_on(day),
        "type": chart.type,
        "scale": scale_of(edition.panels[0].scale),
        "int_number": chart.int_number,
        "plans": len(edition.panels) - 1,
        "edition": edition.label,
        "edition_date": str(edition.published or "") or None,
        "status": chart.status_on(day),
    }


def _scales(text: str) -> str | range:
    """A class's name, one scale, or two with `..` or a dash between them, of which one may be left out."""
    if fold(text) in _CLASSES:
        return fold(text)
    ends = text.replace("..", "-").split("-")
    try:
        low, high = (ends[0], ends[0]) if len(ends) == 1 else ends
        first, last = sorted((values.scale(low) if low else 1, values.scale(high) if high else 10**10))
    except ValueError:
        raise BadValueError(
            f"'{text}' is no scale; write 50000, a range like 10000..50000, or {', '.join(_CLASSES)}."
        ) from None
    return range(first, last + 1)


def _has_scale(panel: Panel, scales: str | range) -> bool:
    if not panel.scale:
        return False
    return scale_class(panel.scale) == scales if isinstance(scales, str) else panel.scale in scales

"""Searching the catalogue by number, title, scale and sea area."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from itertools import pairwise
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.areas.sea_areas import AreaTree, load_areas
from chartdb.charts.records import SCALE_CLASSES, ChartRecord
from chartdb.charts.retrieval.candidates import candidates
from chartdb.errors import BadValueError
from chartdb.formats import values
from chartdb.rendering.report import Report, Section, scale_of
from chartdb.text import counted, fold, natural_key

_LARGEST_DENOMINATOR = 10**10
_CLASSES = {
    name: range(first, end)
    for (first, _), (end, name) in pairwise([(1, ""), *SCALE_CLASSES, (_LARGEST_DENOMINATOR, "overview")])
}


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


def search_numbers(session: Session, query: Query, day: date) -> list[str]:
    """The numbers of the charts that match, in order, so that only those to be shown need be loaded."""
    scales = _scales(query.scale) if query.scale else None
    tree = AreaTree(load_areas(session))
    # With no areas defined, the design's codes still nest: 30101 lies in 301.
    within = tree.spellings_within(query.area or "")
    if query.area and tree.areas and not within:
        tree.one(query.area)

    def in_area(code: str) -> bool:
        return fold(code) in within if within else fold(code).startswith(fold(query.area or ""))

    words, number, title = fold(query.words).split(), fold(query.number or ""), fold(query.title or "")

    def has_text(panel: Any) -> bool:
        titles = fold(" ".join(filter(None, (panel.title, panel.title_en, panel.title_ja, panel.title_kana))))
        everything = f"{fold(panel.number)} int{panel.int_number or ''} {titles}"
        return title in titles and all(word in everything for word in words)

    fragments = [*words, *title.split(), *re.split(r"[*?\s]", number.partition("[")[0])]
    found = {
        panel.number
        for panel in candidates(session, day, query.every_status, scales, fragments, bool(query.area))
        if (not query.number or fnmatchcase(fold(panel.number), number))
        and (not (words or title) or has_text(panel))
        and (not query.area or any(map(in_area, panel.sea_areas or panel.base_areas)))
    }
    return sorted(found, key=natural_key)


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


def _scales(text: str) -> range:
    """A class's name, one scale, or two with `..` or a dash between them, of which one may be left out."""
    if fold(text) in _CLASSES:
        return _CLASSES[fold(text)]
    ends = text.replace("..", "-").split("-")
    try:
        low, high = (ends[0], ends[0]) if len(ends) == 1 else ends
        first, last = sorted(
            (values.scale(low) if low else 1, values.scale(high) if high else _LARGEST_DENOMINATOR)
        )
    except ValueError:
        raise BadValueError(
            f"'{text}' is no scale; write 50000, a range like 10000..50000, or {', '.join(_CLASSES)}."
        ) from None
    return range(first, last + 1)

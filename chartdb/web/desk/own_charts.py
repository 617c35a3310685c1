"""The office's own charts at the desk: those that a lookup names, and one to take examples from."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry
from sqlalchemy.orm import Session

from chartdb.charts.records import ChartRecord
from chartdb.charts.retrieval.search import Query, search_numbers
from chartdb.charts.store import load_charts
from chartdb.geo.plane import folded
from chartdb.geo.positions import NAUTICAL_MILE_M, checked_position, format_position
from chartdb.rendering.language import Bilingual
from chartdb.text import fold

_MOST_LISTED = 50


class Listed(NamedTuple):
    number: str
    title: str
    scale: int | None
    grounds: list[BaseGeometry]


@dataclass(frozen=True)
class Named:
    """The first of `count` charts. With `is_number`, the words are one chart's number."""

    charts: list[Listed] = field(default_factory=list)
    count: int = 0
    is_number: bool = False


def charts_named(session: Session, words: str, day: date) -> Named:
    numbers = search_numbers(session, Query(words), day)
    exact = [number for number in numbers if fold(number) == fold(words)]
    numbers = exact or numbers
    charts = load_charts(session, numbers[:_MOST_LISTED])
    return Named(
        [_listed(charts[number], day) for number in numbers[:_MOST_LISTED]], len(numbers), bool(exact)
    )


def examples(session: Session, day: date) -> list[str]:
    """A position, a chart's number and title, and three shapes, all on one chart: of a port if it can be."""
    for query in (Query(scale="..50000"), Query()):
        numbers = search_numbers(session, query, day)[:_MOST_LISTED]
        for chart in load_charts(session, numbers).values():
            if outline := next((p.outline for p in chart.edition_on(day).panels if p.outline), None):
                ground = outline.geometry()
                middle, step = ground.representative_point(), min(ground.area**0.5 / 6, 1)
                here, east, south = (
                    format_position(checked_position(max(middle.y - down, -90), (middle.x + across) % 360), 2)
                    for down, across in ((0, 0), (0, step), (step, step))
                )
                radius = max(100, round(step * 60 * NAUTICAL_MILE_M / 100) * 100)
                shapes = (
                    f"Within {radius} metres of {here}",
                    f"Line joining {here}, {south}",
                    f"Area bounded by {here}, {east}, {south}",
                )
                return [each for each in (here, chart.number, chart.title_on(day), *shapes) if each]
    return []


def _listed(chart: ChartRecord, day: date) -> Listed:
    panels = chart.edition_on(day).panels
    grounds = [folded(panel.outline.geometry()) for panel in panels if panel.outline]
    return Listed(chart.number, Bilingual(chart.title_on(day), panels[0].title_ja), panels[0].scale, grounds)

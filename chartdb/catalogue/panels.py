"""The panels that a catalogue draws."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from shapely.geometry.base import BaseGeometry
from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.records import ChartRecord, Panel
from chartdb.charts.retrieval.index_writer import ground_of
from chartdb.geo.plane import Box, boxes_of, extent
from chartdb.rendering.language import Bilingual


@dataclass(frozen=True, eq=False)
class Placed:
    """A panel in force, with its outline on WGS 84 and cut at 180°."""

    number: str
    panel: Panel
    ground: BaseGeometry

    @property
    def plan(self) -> str | None:
        return self.panel.plan

    @property
    def label(self) -> str:
        return f"{self.number}({self.plan})" if self.plan else self.number

    @property
    def title(self) -> Bilingual:
        return title_of(self.panel)

    @cached_property
    def box(self) -> Box:
        return extent(boxes_of(self.ground))

    @cached_property
    def scale(self) -> int:
        """A panel with no scale is taken to be a metre long on paper."""
        return self.panel.scale or max(
            1, round(max(self.panel.outline.size_m if self.panel.outline else (1,)))
        )


def title_of(panel: Panel) -> Bilingual:
    return Bilingual(panel.title_en or panel.shown_title, panel.title_ja or panel.title or panel.title_kana)


def placed_panels(session: Session, charts: Iterable[ChartRecord], day: date) -> list[Placed]:
    datums = Datums(session)
    return [
        Placed(chart.number, panel, ground_of(panel.outline, datums.of_chart(panel.datum)))
        for chart in charts
        for panel in chart.edition_on(day).panels
        if panel.outline
    ]

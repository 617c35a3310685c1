"""A feature for each panel of each edition, remembered for as long as the office stays unchanged."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any
from urllib.parse import quote
from weakref import WeakKeyDictionary

import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.datums.outlines import on_wgs84
from chartdb.charts.files.features import ON_WGS84, geometry_of
from chartdb.charts.records import ChartRecord, Edition, Panel
from chartdb.charts.store import load_charts
from chartdb.db.database import Database, revision_of
from chartdb.geo.datums import Datum
from chartdb.geo.outlines import Outline
from chartdb.geo.plane import Box, boxes_of, extent, folded


@dataclass(frozen=True)
class Feature:
    """`until` is the first day on which the edition no longer holds. `outline` is on WGS 84."""

    chart: ChartRecord
    edition: Edition
    until: date | None
    panel: Panel
    datum: Datum
    outline: Outline | None

    @cached_property
    def id(self) -> str:
        """Like `W90~1@2020-04-03`. It holds no row's id, so it outlasts a rebuilt database."""
        name = "~".join(map(_escaped, filter(None, (self.chart.number, self.panel.plan))))
        return f"{name}@{self.edition.in_force_from}" if self.edition.in_force_from else name

    def is_in_force(self, first: date, last: date) -> bool:
        """On any day of a period."""
        begins = self.edition.in_force_from or date.min
        return begins <= last and (self.until is None or max(first, begins) < self.until)

    @cached_property
    def geojson(self) -> dict[str, Any]:
        return {
            "type": "Feature",
            "id": self.id,
            "geometry": geometry_of(self.outline) if self.outline else None,
            "properties": {
                "number": self.chart.number,
                "plan": self.panel.plan,
                "title": self.panel.shown_title,
                "title_ja": self.panel.title_ja,
                "scale": self.panel.scale,
                "datum": self.panel.datum or "WGS84",
                "datum_state": self.datum.state,
                "outline": self.panel.outline.wkt()
                if self.panel.outline and self.outline != self.panel.outline
                else None,
                **ON_WGS84,
                "int_number": self.chart.int_number,
                "edition": self.edition.label,
                "edition_date": str(self.edition.published or "") or None,
                "in_force_from": self.edition.in_force_from,
                "in_force_until": self.until,
            },
        }


class Features:
    """In order of chart, edition and plan."""

    def __init__(self, session: Session) -> None:
        self.revision = revision_of(session)
        self._all = [each for each in _features(session) if each.is_in_force(date.min, date.max)]
        self._grounds = [
            folded(each.outline.geometry()) if each.outline else shapely.Polygon() for each in self._all
        ]
        self._tree = shapely.STRtree(self._grounds)

    @cached_property
    def by_id(self) -> dict[str, Feature]:
        return {feature.id: feature for feature in self._all}

    @cached_property
    def extent(self) -> Box | None:
        boxes = [box for ground in self._grounds if ground for box in boxes_of(ground)]
        return extent(boxes) if boxes else None

    def matching(self, areas: Sequence[BaseGeometry] | None, first: date, last: date) -> list[Feature]:
        """The standard has every box match a feature that has no geometry."""
        features = self._all
        if areas:
            met = set(self._tree.query(areas, "intersects")[1].tolist())
            features = [each for at, each in enumerate(features) if at in met or not each.outline]
        return [feature for feature in features if feature.is_in_force(first, last)]


_remembered: WeakKeyDictionary[Database, Features] = WeakKeyDictionary()
_lock = threading.Lock()


def current_features(database: Database) -> Features:
    with _lock:
        features = _remembered.get(database)
        if features is None or features.revision != database.revision():
            with database.reading() as session:
                features = _remembered[database] = Features(session)
        return features


def _features(session: Session) -> Iterator[Feature]:
    datums = Datums(session)
    for chart in load_charts(session).values():
        for sequence, edition in enumerate(() if chart.deleted else chart.editions):
            for panel in edition.panels:
                datum = datums.of_chart(panel.datum)
                outline = on_wgs84(panel.outline, datum) if panel.outline else None
                yield Feature(chart, edition, chart.in_force_until(sequence), panel, datum, outline)


def _escaped(name: str) -> str:
    """Percent-encoding with `=` for its mark, so that an id can go into an address as it is."""
    return quote(name, safe="").replace("~", "%7E").replace("%", "=")

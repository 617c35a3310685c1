"""Chart extraction: from what notices say to the charts that they affect."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from shapely.geometry.base import BaseGeometry

from chartdb.charts.datums.conversion import area_warnings
from chartdb.charts.datums.names import Datums
from chartdb.charts.letterhead import office_name
from chartdb.charts.retrieval.hits import Found, Hit, combined
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.geo.datums import WGS84, Datum
from chartdb.geo.shapes import Shape
from chartdb.notices.content import Content
from chartdb.notices.extraction.comparison import Comparison, compare
from chartdb.notices.extraction.plotting import Plot, decimals_for, plots_of
from chartdb.notices.extraction.tiers import Ranker
from chartdb.progress import tracked
from chartdb.text import natural_key

# Past this many shapes, reading the whole index once is quicker than a query for each.
_MANY_SHAPES = 100


@dataclass(frozen=True)
class Extracted:
    """One notice with its charts: `by_shape` has those of each shape, and `found` those of all."""

    content: Content
    by_shape: list[Found]
    found: Found
    datums: Datums
    grounds: Mapping[str, BaseGeometry]
    _plots: dict[tuple[str, int], list[list[Plot]]] = field(default_factory=dict)

    @property
    def comparison(self) -> Comparison | None:
        """None where the notice lists no charts."""
        return compare(self.content.listed, self.found) if self.content.listed else None

    @property
    def why_no_chart(self) -> str:
        if self.content.shapes:
            return (
                "No chart is affected by what was read." if self.content.unread else "No chart is affected."
            )
        return "No position was read." if self.content.unread else "The notice gives no position."

    def plots_on(self, hit: Hit) -> list[Plot]:
        """The positions of the shapes that concern a panel, as they are to be plotted on it."""
        key = hit.datum, decimals_for(hit.scale)
        if key not in self._plots:
            self._plots[key] = plots_of(self.content.shapes, self.datums.of_chart(hit.datum), key[1])
        return [plot for number in self.shapes_on(hit) for plot in self._plots[key][number - 1]]

    def plot_groups(self) -> list[tuple[list[Hit], list[Plot]]]:
        """The panels that take the same figures, with those figures."""
        groups = defaultdict(list)
        for hit in self.found.charts + self.found.near:
            groups[self.datums.of_chart(hit.datum), tuple(self.plots_on(hit))].append(hit)
        return [(hits, list(plots)) for (_, plots), hits in groups.items()]

    def shapes_on(self, hit: Hit) -> list[int]:
        """The numbers, from 1, of the shapes that touch a panel, or that nearly do for a near miss."""
        return self._shape_numbers[hit.name, hit.distance_m is None]

    @cached_property
    def _shape_numbers(self) -> dict[tuple[str, bool], list[int]]:
        numbers = defaultdict(list)
        for number, found in enumerate(self.by_shape, 1):
            for hit in found.charts + found.near:
                numbers[hit.name, hit.distance_m is None].append(number)
        return numbers

    def as_json(self) -> dict[str, Any]:
        def with_shapes(hits: list[Hit]) -> list[dict[str, Any]]:
            return [
                hit.as_json()
                | {"shapes": self.shapes_on(hit), "plot": [plot._asdict() for plot in self.plots_on(hit)]}
                for hit in hits
            ]

        return {
            "id": self.content.id,
            "number": self.content.number,
            "kind": self.content.kind,
            "expires_on": self.content.expires_on and self.content.expires_on.isoformat(),
            "cancels": self.content.cancels,
            "datum": self.content.datum,
            "remarks": self.content.remarks,
            "shapes": [shape.as_json() for shape in self.content.shapes],
            "unread": [asdict(unread) for unread in self.content.unread],
            "charts": with_shapes(self.found.charts),
            "near": with_shapes(self.found.near),
            "listed": self.content.listed,
            "comparison": comparison._asdict() if (comparison := self.comparison) else None,
            "text": self.content.text,
            "marks": [asdict(mark) for mark in self.content.marks],
        }


class Affected(NamedTuple):
    """A panel, with the ids of the notices that touch it and of those that just miss it."""

    hit: Hit
    notices: list[str]
    near: list[str]


@dataclass(frozen=True)
class Extraction:
    day: date
    notices: list[Extracted]
    grounds: dict[str, BaseGeometry]
    office: str = ""

    @property
    def unread_count(self) -> int:
        return sum(len(notice.content.unread) for notice in self.notices)

    def by_chart(self) -> list[Affected]:
        """The report read the other way, in order of chart number."""
        panels: dict[str, Affected] = {}
        for notice in self.notices:
            for hit in notice.found.charts + notice.found.near:
                affected = panels.setdefault(hit.name, Affected(hit, [], []))
                (affected.notices if hit.distance_m is None else affected.near).append(notice.content.id)
        return sorted(
            panels.values(), key=lambda a: (natural_key(a.hit.number), natural_key(a.hit.plan or ""))
        )


def extract(lookup: Lookup, contents: Sequence[Content], datum: str | None = None) -> Extraction:
    """`datum` is that of the notices that name none."""
    datums = Datums(lookup.session)
    default = datums.require(datum)
    if sum(len(content.shapes) for content in contents) > _MANY_SHAPES:
        lookup.panels()
    notices, ranker = [], Ranker(lookup.session, lookup.day, lookup.grounds)
    for written in tracked(contents, "Finding charts"):
        content = _on_wgs84(written, datums, default)
        by_shape = [_charts_of(lookup, shape) for shape in content.shapes]
        found = ranker.ranked(content, by_shape, combined(by_shape))
        notices.append(Extracted(content, by_shape, found, datums, lookup.grounds))
    return Extraction(lookup.day, notices, lookup.grounds, office_name(lookup.session))


def _charts_of(lookup: Lookup, shape: Shape) -> Found:
    return combined(lookup.touching(each) for each in (shape, shape.wider) if each)


def _on_wgs84(content: Content, datums: Datums, default: Datum) -> Content:
    """The one place where a notice's positions are converted."""

    def named(name: str | None) -> Datum:
        return datums.of_chart(name) if name else default

    given = [(named(shape.datum or content.datum), shape) for shape in content.shapes]
    used = list(dict.fromkeys(datum for datum, _ in given)) or [named(content.datum)]
    remarks = list(content.remarks)
    for datum in used:
        positions = [position for its, shape in given if its == datum for position in shape.positions]
        remarks += area_warnings([datum], [p.lat for p in positions], [p.lon for p in positions])
        remarks += _datum_remarks(datum, default, "The positions" if len(used) == 1 else "Some positions")
    shapes = [_converted(shape, datum) for datum, shape in given]
    return replace(content, shapes=shapes, datum=", ".join(datum.name for datum in used), remarks=remarks)


def _converted(shape: Shape, datum: Datum) -> Shape:
    if datum.state == "plot directly":
        return shape
    wider = shape.wider and _converted(shape.wider, datum)
    return replace(shape, positions=tuple(map(datum.to_wgs84, shape.positions)), wider=wider)


def _datum_remarks(datum: Datum, default: Datum, subject: str) -> Iterator[str]:
    if default.name not in (datum.name, WGS84.name):
        yield f"The notice names {datum.name}, which was used in place of {default.name}."
    if not datum.is_determined:
        yield f"The shift of {datum.name} is undetermined, so misses of up to 1 km count as near."
    elif datum.state != "plot directly":
        yield f"{subject} were given on {datum.name}, and are shown on WGS 84."

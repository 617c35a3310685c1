"""Chart extraction: from what notices say to the charts that they affect."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from shapely.geometry.base import BaseGeometry

from chartdb.charts.hits import Found, Hit, combined
from chartdb.charts.lookup import Lookup
from chartdb.notices.content import Content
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
            return [hit.as_json() | {"shapes": self.shapes_on(hit)} for hit in hits]

        return {
            "id": self.content.id,
            "shapes": [shape.as_json() for shape in self.content.shapes],
            "unread": [asdict(unread) for unread in self.content.unread],
            "charts": with_shapes(self.found.charts),
            "near": with_shapes(self.found.near),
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


def extract(lookup: Lookup, contents: Sequence[Content]) -> Extraction:
    if sum(len(content.shapes) for content in contents) > _MANY_SHAPES:
        lookup.panels()
    notices = []
    for content in tracked(contents, "Finding charts"):
        by_shape = [lookup.touching(shape) for shape in content.shapes]
        notices.append(Extracted(content, by_shape, combined(by_shape)))
    return Extraction(lookup.day, notices, lookup.grounds)

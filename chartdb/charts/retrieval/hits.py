"""What a lookup gives."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from chartdb.geo.datums import Shift, State

_FIGURES = re.compile("[0-9]+")
Tier = Literal["largest", "likely", "consider", "unlikely"]
TIERS: tuple[Tier, ...] = get_args(Tier)
IRREGULAR_REMARK = "has an extension or a cut corner: check the position against the sheet"


@dataclass(frozen=True, slots=True)
class Hit:
    """One panel: a base chart (`plan` is None) or a plan.

    `distance_m` is set for a near miss, and `tier` for a chart of a notice.
    """

    number: str
    plan: str | None
    title: str
    scale: int | None
    datum: str
    int_number: str | None = None
    edition: str | None = None
    edition_date: str | None = None
    overprints: tuple[str, ...] = ()
    remark: str | None = None
    distance_m: float | None = None
    datum_state: State = "plot directly"
    shift: Shift | None = None
    title_ja: str | None = None
    tier: str | None = None
    tier_reason: str | None = None
    # Of the outline, in square degrees at the equator; it stands in for a scale that is not known.
    area: float | None = field(default=None, repr=False, compare=False)

    @property
    def plotting(self) -> str:
        """The panel's state, with the shift that a WGS 84 position takes at its centre."""
        return f"apply shift {self.shift}" if self.shift else self.datum_state

    @property
    def name(self) -> str:
        return panel_name(self.number, self.plan)

    def as_json(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in self.__slots__} | {"overprints": [*self.overprints]}
        del values["area"]
        values["shift"] = self.shift and {"lat_min": self.shift.lat, "lon_min": self.shift.lon}
        if self.distance_m is None:
            del values["distance_m"]
        if self.tier is None:
            del values["tier"], values["tier_reason"]
        return values


@dataclass(frozen=True)
class Found:
    """The panels that shapes touch, and those that they just miss."""

    charts: list[Hit] = field(default_factory=list)
    near: list[Hit] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return {
            "charts": [hit.as_json() for hit in self.charts],
            "near": [hit.as_json() for hit in self.near],
        }


def panel_name(number: str, plan: str | None) -> str:
    return f"{number} plan {plan}" if plan else number


def listing_key(hit: Hit) -> str:
    """Largest scale first, then unknown scales by size, then by number. A text compares faster."""
    name = _FIGURES.sub(
        lambda figures: "\1" + figures[0].zfill(40), f"{hit.number}\0{hit.plan or ''}".casefold()
    )
    size = f"{hit.scale:012}" if hit.scale else f"?{hit.area or 99999:018.12f}"
    return f"{size} {name}\0{hit.number}"


def combined(results: Iterable[Found]) -> Found:
    """The charts of several shapes. A panel that one shape touches is no near miss."""
    charts: dict[str, Hit] = {}
    misses: list[Hit] = []
    for found in results:
        charts |= {hit.name: hit for hit in found.charts}
        misses += found.near
    farthest_first = sorted(misses, key=lambda hit: hit.distance_m or 0, reverse=True)
    near = {hit.name: hit for hit in farthest_first if hit.name not in charts}
    return Found(sorted(charts.values(), key=listing_key), sorted(near.values(), key=listing_key))

"""Many positions at once: they are sorted by longitude, and each panel takes the slice under its box."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from chartdb.charts.hits import Hit
from chartdb.charts.index import IndexedPanel
from chartdb.errors import BadValueError
from chartdb.geo.distance import Floats, distances_to
from chartdb.geo.plane import Box
from chartdb.geo.positions import checked_position

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Pairs:
    """Pair i joins the position at `position[i]` of the input to the hit `hits[panel[i]]`.

    The pairs are grouped by panel, largest scale first.
    """

    position: Indices
    panel: Indices
    hits: Sequence[Hit]

    def __len__(self) -> int:
        return len(self.position)

    def __iter__(self) -> Iterator[tuple[int, Hit]]:
        return zip(self.position.tolist(), map(self.hits.__getitem__, self.panel.tolist()), strict=True)

    def column(self, name: str) -> NDArray[Any]:
        """One attribute of each pair's hit, such as "number" or "scale"."""
        return np.fromiter((getattr(hit, name) for hit in self.hits), object, len(self.hits))[self.panel]


class Sweep:
    def __init__(self, lats: ArrayLike, lons: ArrayLike) -> None:
        lats, lons = _checked(lats, lons)
        self._order = np.argsort(lons)
        self._lats, self._lons = lats[self._order], lons[self._order]

    def pairs(self, panels: Sequence[IndexedPanel], day: date) -> Pairs:
        return self._paired([self._on(panel) for panel in panels], panels, day)

    def near(self, panels: Sequence[IndexedPanel], day: date, doubts_m: Floats) -> tuple[Pairs, Floats]:
        """The pairs that just miss, and the distance of each."""
        doubts_m = doubts_m[self._order]
        most_doubt_m = float(doubts_m.max(initial=0))
        misses, distances = [], [np.empty(0)]
        for panel in panels:
            margin_m = max(panel.margin_m, most_doubt_m)
            reach = [piece for box in panel.boxes for piece in box.grown(margin_m).folded()]
            outside = np.setdiff1d(self._in(reach), self._on(panel), assume_unique=True)
            if len(outside):
                metres = distances_to(np.stack([self._lons[outside], self._lats[outside]], 1), panel.ground)
                close = metres <= np.maximum(doubts_m[outside], panel.margin_m)
                outside = outside[close]
                distances.append(metres[close])
            misses.append(outside)
        return self._paired(misses, panels, day), np.concatenate(distances)

    def _on(self, panel: IndexedPanel) -> Indices:
        inside = self._in(panel.boxes)
        if not len(inside) or panel.is_its_boxes:
            return inside
        return inside[shapely.intersects_xy(panel.ground, self._lons[inside], self._lats[inside])]

    def _in(self, boxes: Sequence[Box]) -> Indices:
        found = []
        for west, south, east, north in boxes:
            first, end = self._lons.searchsorted(west), self._lons.searchsorted(east, "right")
            lats = self._lats[first:end]
            found.append(((lats >= south) & (lats <= north)).nonzero()[0] + first)
        return found[0] if len(found) == 1 else np.unique(np.concatenate(found))

    def _paired(self, found: Sequence[Indices], panels: Sequence[IndexedPanel], day: date) -> Pairs:
        positions = self._order[np.concatenate([np.empty(0, np.intp), *found])]
        owners = np.repeat(np.arange(len(panels)), [len(some) for some in found])
        return Pairs(positions, owners, [panel.hit_on(day) for panel in panels])


def wrapped(lons: Floats) -> Floats:
    """Longitudes within ±180°."""
    beyond = np.abs(lons) > 180
    return np.where(beyond, (lons - np.copysign(360, lons)).round(12), lons) if beyond.any() else lons


def _checked(lats: ArrayLike, lons: ArrayLike) -> tuple[Floats, Floats]:
    try:
        lats, lons = np.asarray(lats, float), np.asarray(lons, float)
    except (TypeError, ValueError) as error:
        raise BadValueError(f"latitudes and longitudes must be numbers: {error}.") from None
    if lats.ndim != 1 or lats.shape != lons.shape:
        raise BadValueError(f"give two flat arrays of one length, not shapes {lats.shape} and {lons.shape}.")
    for at in np.flatnonzero(~((np.abs(lats) <= 90) & (np.abs(lons) <= 360)))[:1]:
        try:
            checked_position(float(lats[at]), float(lons[at]))
        except BadValueError as error:
            raise BadValueError(f"position {at}: {error}") from None
    return lats, wrapped(lons)

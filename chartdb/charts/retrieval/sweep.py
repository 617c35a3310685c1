"""Many positions at once: they are sorted by longitude, and each panel takes the slice under its box."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from chartdb.charts.retrieval.hits import Hit
from chartdb.charts.retrieval.index_reader import IndexedPanel
from chartdb.errors import BadValueError
from chartdb.geo.distance import Floats, distances_to
from chartdb.geo.plane import Box
from chartdb.geo.positions import checked_position

Indices = NDArray[np.signedinteger[Any]]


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
        order = np.argsort(lons)
        self._lats, self._lons = lats[order], lons[order]
        # Half the width of the pairs is much of the time that it takes to write them.
        self._order: Indices = order.astype(np.int32 if len(order) < 2**31 else np.int64)

    def pairs(self, panels: Sequence[IndexedPanel], day: date) -> Pairs:
        return self._paired(map(self._on, panels), panels, day)

    def near(self, panels: Sequence[IndexedPanel], day: date, doubts_m: Floats) -> tuple[Pairs, Floats]:
        """The pairs that just miss, and the distance of each."""
        doubts_m = doubts_m[self._order]
        most_doubt_m = float(doubts_m.max(initial=0))
        misses, distances = [], [np.empty(0)]
        for panel in panels:
            margin_m = max(panel.margin_m, most_doubt_m)
            reach = [piece for box in panel.boxes for piece in box.grown(margin_m).folded()]
            within_reach = _together([self._in(box) for box in reach])
            outside = within_reach[~np.isin(within_reach, self._on(panel), assume_unique=True)]
            if len(outside):
                metres = distances_to(np.stack([self._lons[outside], self._lats[outside]], 1), panel.ground)
                close = metres <= np.maximum(doubts_m[outside], panel.margin_m)
                outside = outside[close]
                distances.append(metres[close])
            misses.append(outside)
        return self._paired(misses, panels, day), np.concatenate(distances)

    def _on(self, panel: IndexedPanel) -> Indices:
        found = []
        for box, inner in panel.pieces:
            inside = self._in(box)
            if inner != box and len(inside):
                lats = self._lats[inside]
                doubtful = (lats < inner.south) | (lats > inner.north)
                first, end = inside.searchsorted(self._between(inner))
                doubtful[:first] = doubtful[end:] = True
                if len(tested := doubtful.nonzero()[0]):
                    covered = shapely.intersects_xy(panel.ground, self._lons[inside[tested]], lats[tested])
                    if not covered.all():
                        doubtful[tested[covered]] = False
                        inside = inside[~doubtful]
            found.append(inside)
        return _together(found)

    def _between(self, box: Box) -> tuple[int, int]:
        return int(self._lons.searchsorted(box.west)), int(self._lons.searchsorted(box.east, "right"))

    def _in(self, box: Box) -> Indices:
        first, end = self._between(box)
        lats = self._lats[first:end]
        inside: Indices = ((lats >= box.south) & (lats <= box.north)).nonzero()[0]
        inside += first
        return inside

    def _paired(self, found: Iterable[Indices], panels: Sequence[IndexedPanel], day: date) -> Pairs:
        # Each panel's are given their places in the input while they are still in the processor's cache.
        positions = [self._order[some] for some in found]
        owners = np.repeat(np.arange(len(panels), dtype=np.int32), [len(some) for some in positions])
        return Pairs(
            np.concatenate([self._order[:0], *positions]), owners, [panel.hit_on(day) for panel in panels]
        )


def _together(found: Sequence[Indices]) -> Indices:
    """Each position once, though the boxes of an outline's parts may overlap."""
    if len(found) == 1:
        return found[0]
    merged = np.sort(np.concatenate(found), kind="stable")
    return merged[np.diff(merged, prepend=-1) > 0]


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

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
from chartdb.geo.distance import Floats, distances_within
from chartdb.geo.plane import Box
from chartdb.geo.positions import checked_position

Indices = NDArray[np.signedinteger[Any]]
Span = tuple[int, int]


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
        order = _sorting_order(lons)
        self._lats, self._lons = lats[order], lons[order]
        # Half the width of the pairs is much of the time that it takes to write them.
        self._order: Indices = order.astype(np.int32 if len(order) < 2**31 else np.int64)

    def pairs(self, panels: Sequence[IndexedPanel], day: date) -> Pairs:
        return self._paired(self._on(panels), panels, day)

    def near(self, panels: Sequence[IndexedPanel], day: date, doubts_m: Floats) -> tuple[Pairs, Floats]:
        """The pairs that just miss, and the distance of each."""
        doubts_m = doubts_m[self._order]
        most_doubt_m = float(doubts_m.max(initial=0))
        outside, groups = [], []
        is_on = np.zeros(len(self._order), bool)
        for panel, on in zip(panels, self._on(panels), strict=True):
            margin_m = max(panel.margin_m, most_doubt_m)
            reach = [piece for box in panel.boxes for piece in box.grown(margin_m).folded()]
            within_reach = _together(
                [self._in(*each) for each in zip(reach, self._spans(reach), strict=True)]
            )
            is_on[on] = True
            outside.append(some := within_reach[~is_on[within_reach]])
            is_on[on] = False
            groups.append((np.stack([self._lons[some], self._lats[some]], 1), panel.ground, margin_m))
        misses, distances = [], [np.empty(0)]
        for panel, some, metres in zip(panels, outside, distances_within(groups), strict=True):
            close = metres <= np.maximum(doubts_m[some], panel.margin_m)
            misses.append(some[close])
            distances.append(metres[close])
        return self._paired(misses, panels, day), np.concatenate(distances)

    def _on(self, panels: Sequence[IndexedPanel]) -> Iterator[Indices]:
        """The positions on each panel in turn."""
        spans = self._spans([box for panel in panels for piece in panel.pieces for box in piece])
        for panel in panels:
            yield _together(
                [self._on_part(panel, *piece, next(spans), next(spans)) for piece in panel.pieces]
            )

    def _on_part(self, panel: IndexedPanel, box: Box, inner: Box, span: Span, inner_span: Span) -> Indices:
        if inner == box:
            return self._in(box, span)
        first, end = span
        lats = self._lats[first:end]
        covered = lats >= box.south
        covered &= lats <= box.north
        doubtful = lats < inner.south
        doubtful |= lats > inner.north
        doubtful[: max(inner_span[0] - first, 0)] = doubtful[max(inner_span[1] - first, 0) :] = True
        doubtful &= covered
        if len(tested := doubtful.nonzero()[0]):
            covered[tested] = shapely.intersects_xy(panel.ground, self._lons[first:end][tested], lats[tested])
        inside: Indices = covered.nonzero()[0]
        inside += first
        return inside

    def _spans(self, boxes: Sequence[Box]) -> Iterator[Span]:
        """Where the positions between each box's meridians start and end."""
        firsts = self._lons.searchsorted([box.west for box in boxes])
        ends = self._lons.searchsorted([box.east for box in boxes], "right")
        return zip(firsts.tolist(), ends.tolist(), strict=True)

    def _in(self, box: Box, span: Span) -> Indices:
        first, end = span
        lats = self._lats[first:end]
        inside: Indices = ((lats >= box.south) & (lats <= box.north)).nonzero()[0]
        inside += first
        return inside

    def _paired(self, found: Iterable[Indices], panels: Sequence[IndexedPanel], day: date) -> Pairs:
        # Each panel's are given their places in the input while they are still in the processor's cache.
        positions = [self._order.take(some) for some in found]
        owners = np.repeat(np.arange(len(panels), dtype=np.int32), [len(some) for some in positions])
        return Pairs(
            np.concatenate([self._order[:0], *positions]), owners, [panel.hit_on(day) for panel in panels]
        )


def _sorting_order(values: Floats) -> Indices:
    """`argsort`, but quicker: each value carries its index in its last bits through a plain sort."""
    mask = (1 << len(values).bit_length()) - 1
    tagged = values.view(np.int64) & ~mask | np.arange(len(values))
    tagged.view(float).sort()
    order: Indices = tagged & mask
    # Values that differ only in those bits are put right, which a stable sort does in one pass.
    return order[values[order].argsort(kind="stable")]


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

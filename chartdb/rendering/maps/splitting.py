"""Sharing a crowded area's outlines among as many index maps as it takes to read them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.errors import ChartdbError
from chartdb.geo.plane import Box
from chartdb.rendering.maps.index_map import IndexMap, Limits, lay_out
from chartdb.rendering.maps.mercator import Mercator, Points, View, view_of

_MOST_OUTLINES = 60
_MOST_MARKERS = 24
# Outlines go on a map of their own if they are this many times the size of the usual one.
_MUCH_LARGER = 3


@dataclass(frozen=True, slots=True)
class _Piece:
    """`seen` is the ground within the area, or all of it for one that was put there from outside."""

    limits: Limits
    seen: BaseGeometry


def index_maps(all_limits: Sequence[Limits], area: Box | None = None) -> list[IndexMap]:
    """Each of the limits is on exactly one map. A lone map shows the whole area."""
    window = shapely.union_all([shapely.box(*box) for box in area.folded()] if area else [])
    pieces = [
        _Piece(each, seen if (seen := each.ground & window).area else each.ground) for each in all_limits
    ]
    return _maps(pieces, view_of([window, *(piece.seen for piece in pieces)], margin=0.03))


def _maps(pieces: list[_Piece], view: View) -> list[IndexMap]:
    laid = lay_out([piece.limits for piece in pieces], view) if len(pieces) <= _MOST_OUTLINES else None
    if laid and sum(mark.figure.lines.is_empty for mark in laid.marks) <= _MOST_MARKERS:
        return [laid]
    if len(pieces) == 1:
        raise ChartdbError(f"The outline of {pieces[0].limits.label} leaves no room for its label; check it.")
    return [
        each
        for half in _halves(pieces, view)
        for each in _maps(half, view_of((piece.seen for piece in half), margin=0.07))
    ]


def _halves(pieces: list[_Piece], view: View) -> tuple[list[_Piece], list[_Piece]]:
    """By scale where wide outlines would keep the halves from being enlarged, or else by area."""
    mercator = Mercator.fit(view, (0, 0, 1000, 1000))
    corners = np.array([_corners(piece.seen, view, mercator) for piece in pieces])
    sizes = abs(corners[:, 1] - corners[:, 0]).max(axis=1)
    wide = (sizes > 1000 / 4) & (sizes > _MUCH_LARGER * np.median(sizes))
    if wide.sum() >= 3:
        # Their map has room for the next in size too.
        fair = (sizes > 1000 / 16) & (sizes > np.median(sizes))
        room = np.argsort(-sizes, kind="stable")[: _MOST_OUTLINES * 2 // 3]
        first = wide | (fair & np.isin(np.arange(len(pieces)), room))
    else:
        first = _one_side(corners.mean(axis=1))
    return [pieces[at] for at in np.flatnonzero(first)], [pieces[at] for at in np.flatnonzero(~first)]


def _corners(ground: BaseGeometry, view: View, mercator: Mercator) -> Points:
    west, south, east, north = view_of([ground], margin=0, least_span=0)
    turn = 360 * round((view.west + view.east - west - east) / 720)
    return mercator.pixels(np.array([(west + turn, north), (east + turn, south)]))


def _one_side(centres: Points) -> np.typing.NDArray[np.bool_]:
    """Those west or north of the widest gap that leaves each side a fair share."""
    along = centres[:, np.ptp(centres, axis=0).argmax()]
    order = np.argsort(along, kind="stable")
    before = np.arange(1, len(order))
    fairness = np.minimum(before, len(order) - before)
    cut = ((np.diff(along[order]) + 1) * fairness**2).argmax() + 1
    return np.isin(np.arange(len(order)), order[:cut])

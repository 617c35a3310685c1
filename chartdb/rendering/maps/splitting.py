"""Sharing an area's outlines among index maps, where one map and its insets cannot hold them."""

from collections.abc import Sequence

import numpy as np

from chartdb.errors import ChartdbError
from chartdb.geo.plane import Box
from chartdb.rendering.maps.index_map import IndexMap, Limits, lay_out
from chartdb.rendering.maps.insets import sizes_of, span_of
from chartdb.rendering.maps.mercator import Points, View, view_of
from chartdb.rendering.maps.pieces import pieces_of, plane_boxes

# A table of this many rows still fits a page. A key map may list more.
_MOST_ROWS, _MOST_ON_A_KEY = 46, 60
_MOST_MARKERS = 24
# So few are labelled with long leaders rather than parted, which would leave one alone.
_TOO_FEW_TO_PART = 3
# Outlines go on a map of their own if they are this many times the size of the usual one.
_MUCH_LARGER = 3


def index_maps(all_limits: Sequence[Limits], area: Box | None = None, is_key: bool = False) -> list[IndexMap]:
    """Each of the limits is on exactly one map, and those with the same outline on the same one."""
    page = View(*area) if area else None
    rows = 0 if is_key else len(all_limits)
    if len(all_limits) <= (_MOST_ON_A_KEY if is_key else _MOST_ROWS):
        laid = lay_out(all_limits, page, rows)
        if laid and sum(bool(mark.figure.markers) for mark in laid.marks) <= _MOST_MARKERS:
            return [laid]
    bundles = _bundles(all_limits)
    if len(bundles) <= _TOO_FEW_TO_PART and (laid := lay_out(all_limits, page, rows, at_any_cost=True)):
        return [laid]
    if len(all_limits) == 1:
        raise ChartdbError(f"The outline of {all_limits[0].label} leaves no room for its label; check it.")
    if len(bundles) == 1:
        middle = len(all_limits) // 2
        first = set(all_limits[:middle])
    else:
        first = {each for at in np.flatnonzero(_first_half(bundles)) for each in bundles[at]}
    halves = [[each for each in all_limits if (each in first) == side] for side in (True, False)]
    return [each for half in halves for each in index_maps(half, area, is_key)]


def _bundles(all_limits: Sequence[Limits]) -> list[list[Limits]]:
    """Those that share a label, each with the first that it shares one with."""
    leaders: dict[Limits, Limits] = {}
    for piece in pieces_of(all_limits):
        for each in piece.owners:
            leaders.setdefault(each, piece.owners[0])
    bundles: dict[Limits, list[Limits]] = {}
    for each, leader in leaders.items():
        bundles.setdefault(leader, []).append(each)
    return list(bundles.values())


def _first_half(bundles: list[list[Limits]]) -> np.typing.NDArray[np.bool_]:
    """By scale where wide outlines would keep the halves from being enlarged, or else by area."""
    boxes = plane_boxes([view_of([bundle[0].ground], margin=0, least_span=0) for bundle in bundles])
    sizes = sizes_of(boxes) / span_of(boxes)
    wide = (sizes > 1 / 4) & (sizes > _MUCH_LARGER * np.median(sizes))
    if wide.sum() < 3:
        return _one_side((boxes[:, :2] + boxes[:, 2:]) / 2 * (1, -1) * 1000 / span_of(boxes))
    # Their map has room for the next in size too.
    fair = (sizes > 1 / 16) & (sizes > np.median(sizes))
    room = np.argsort(-sizes, kind="stable")[: _MOST_ROWS * 2 // 3]
    return np.asarray(wide | (fair & np.isin(np.arange(len(bundles)), room)))


def _one_side(centres: Points) -> np.typing.NDArray[np.bool_]:
    """Those west or north of the widest gap that leaves each side a fair share."""
    along = centres[:, np.ptp(centres, axis=0).argmax()]
    order = np.argsort(along, kind="stable")
    before = np.arange(1, len(order))
    fairness = np.minimum(before, len(order) - before)
    merit = (np.diff(along[order]) + 1) * fairness**2
    cut = np.where(fairness > 1, merit, 0).argmax() + 1
    return np.isin(np.arange(len(order)), order[:cut])

"""Which outlines set a map's extent, which go in insets, and where the insets go.

Outlines are given as rows of `plane_boxes`, and chosen by their places in those rows.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from chartdb.rendering.maps.mercator import Box, Points

Chosen = NDArray[np.intp]

_MOST_OUTSIZED, _OUTSIZED = 3, 3.5
_MOST_FAR_GROUPS, _MOST_IN_FAR_GROUP = 3, 8
# Leaving far outlines to an inset must enlarge the rest by this much.
_WORTH_LEAVING = 1.8
# In pixels: the room in an inset, the sizes of clusters to try, and an outline that is easy to see.
_INSET_ROOM, _RADII, _PLAIN = 190, (2, 5, 10, 18, 30, 45), 13
_MOST_IN_CLUSTER = 16
_STEP, _CLEARANCE = 10, 14


def sizes_of(boxes: Points) -> Points:
    return np.asarray((boxes[:, 2:] - boxes[:, :2]).max(axis=1))


def span_of(boxes: Points) -> float:
    return max(float((boxes[:, 2:].max(axis=0) - boxes[:, :2].min(axis=0)).max()), 1e-4)


def without_outsized(boxes: Points, page_span: float) -> Chosen:
    """All but the few that dwarf the page, or dwarf all the rest together."""
    sizes = sizes_of(boxes)
    order = np.argsort(-sizes, kind="stable")
    if (sizes <= 2 * page_span).any():
        order = order[sizes[order] <= 2 * page_span]
    for count in range(min(_MOST_OUTSIZED, len(order) // 4), 0, -1):
        if sizes[order[count - 1]] > _OUTSIZED * span_of(boxes[order[count:]]):
            return np.sort(order[count:])
    return np.sort(order)


def near_and_far(boxes: Points, chosen: Chosen) -> tuple[Chosen, list[Chosen]]:
    """The main body of the chosen, and the small groups that lie far from it."""
    best, least = (chosen, list[Chosen]()), span_of(boxes[chosen])
    far: list[Chosen] = []
    most = max(1, len(chosen) // 3)
    while len(far) < _MOST_FAR_GROUPS and (group := _outlying(boxes, chosen, most)) is not None:
        chosen, far, most = np.setdiff1d(chosen, group), [*far, group], most - len(group)
        if (span := span_of(boxes[chosen])) * _WORTH_LEAVING < least:
            best, least = (chosen, far), span
    return best


def _outlying(boxes: Points, chosen: Chosen, most: int) -> Chosen | None:
    """The few beyond the widest gap that runs right across the map."""
    widest, group = span_of(boxes[chosen]) / 5, None
    for low, high in ((0, 2), (1, 3)):
        order = chosen[np.argsort(boxes[chosen, low], kind="stable")]
        gaps = boxes[order[1:], low] - np.maximum.accumulate(boxes[order[:-1], high])
        for cut, gap in enumerate(gaps, 1):
            fewer = min(order[cut:], order[:cut], key=len)
            if gap > widest and len(fewer) <= min(most, _MOST_IN_FAR_GROUP):
                widest, group = gap, np.sort(fewer)
    return group


def clusters(pixels: Points, chosen: Chosen, most: int, plain: float = _PLAIN) -> list[Chosen]:
    """The knots of small outlines that gain most from being enlarged, the best first."""
    sizes, centres = sizes_of(pixels), (pixels[:, :2] + pixels[:, 2:]) / 2
    found: list[Chosen] = []
    while len(found) < most:
        best, most_gained = None, 1.4
        for seed in chosen[sizes[chosen] < plain]:
            reach = abs(pixels[chosen] - np.tile(centres[seed], 2)).max(axis=1)
            for radius in _RADII:
                group = chosen[reach <= radius]
                if not 2 <= len(group) <= _MOST_IN_CLUSTER:
                    continue
                zoom = _INSET_ROOM / span_of(pixels[group])
                before, after = (np.minimum(sizes[group] * each / plain, 1) for each in (1, zoom))
                if (gained := float((after - before).sum()) + 0.15 * len(group)) > most_gained:
                    best, most_gained = group, gained
        if best is None:
            break
        found.append(best)
        chosen = np.setdiff1d(chosen, best)
    return found


def free_place(
    size: tuple[float, float], frame: Box, obstacles: Sequence[BaseGeometry], near: BaseGeometry | None
) -> Box | None:
    """Against the frame, in a corner if it can be, and hiding none of the obstacles."""
    (width, height), (left, top, right, bottom) = size, frame
    if width > right - left or height > bottom - top:
        return None
    xs, ys = (
        np.linspace(low, high, int((high - low) / _STEP) + 2)
        for low, high in ((left, right - width), (top, bottom - height))
    )
    x, y = (axis.ravel() for axis in np.meshgrid(xs, ys))
    off_frame = np.array([np.minimum(x - xs[0], xs[-1] - x), np.minimum(y - ys[0], ys[-1] - y)])
    costs = off_frame.sum(axis=0) + 3 * off_frame.min(axis=0)
    boxes = shapely.box(x, y, x + width, y + height)
    if near is not None:
        costs += 0.3 * shapely.distance(boxes, near)
    costs[shapely.STRtree(boxes).query(list(obstacles), "intersects")[1] if obstacles else []] = np.inf
    at = costs.argmin()
    return None if np.isinf(costs[at]) else (x[at], y[at], x[at] + width, y[at] + height)


def with_clearance(ink: BaseGeometry) -> BaseGeometry:
    """Labels need room beside their outlines."""
    return ink.buffer(_CLEARANCE, quad_segs=1)


def shelved(sizes: Sequence[tuple[int, int]], top: float, left: float, right: float) -> list[Box]:
    """In rows beneath the map, each row widened to share out its spare room."""
    rows: list[list[tuple[int, int]]] = []
    for size in sizes:
        if not rows or sum(width for width, _ in rows[-1]) + size[0] > right - left:
            rows.append([])
        rows[-1].append(size)
    boxes: list[Box] = []
    for row in rows:
        stretch = min((right - left) / sum(width for width, _ in row), 1.6)
        x, bottom = left, top + max(height for _, height in row)
        for width, _ in row:
            boxes.append((x, top, x + width * stretch, bottom))
            x += width * stretch
        top = bottom
    return boxes

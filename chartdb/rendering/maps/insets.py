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
_MOST_FAR_GROUPS, _MOST_IN_FAR_GROUP, _MOST_FAR_INSETS = 3, 8, 4
# Leaving far outlines to an inset must enlarge the rest by this much.
_WORTH_LEAVING = 1.8
# In pixels: the room in an inset, and the sizes of clusters to try.
_INSET_ROOM, _RADII = 190, (2, 5, 10, 18, 30, 45)
_MOST_IN_CLUSTER, _TINY = 16, 10
# Counted in outlines made plain. Each that moves to an inset also frees room for labels.
_LEAST_GAIN, _GAIN_IN_ROOM = 1.4, 0.15
_STEP, _CLEARANCE = 15, 14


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
    return best[0], _parted(boxes, best[1])


def _parted(boxes: Points, groups: list[Chosen]) -> list[Chosen]:
    """A far group is parted at its own gap, if one inset would leave its outlines tiny."""
    for at, group in enumerate(groups):
        is_tiny = sizes_of(boxes[group]).min() * _INSET_ROOM < _TINY * span_of(boxes[group])
        if (
            is_tiny
            and len(groups) < _MOST_FAR_INSETS
            and (part := _outlying(boxes, group, len(group))) is not None
        ):
            return _parted(boxes, [*groups[:at], part, np.setdiff1d(group, part), *groups[at + 1 :]])
    return groups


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


def clusters(pixels: Points, chosen: Chosen, most: int, plain: float) -> list[Chosen]:
    """The knots of outlines under the `plain` size that gain most from being enlarged, the best first."""
    sizes, centres = sizes_of(pixels), (pixels[:, :2] + pixels[:, 2:]) / 2
    found: list[Chosen] = []
    while len(found) < most and len(seeds := chosen[sizes[chosen] < plain]):
        own = pixels[chosen]
        reach = abs(own - np.tile(centres[seeds], 2)[:, None]).max(axis=2)
        # One row for each seed and radius: which outlines lie wholly within it.
        within = (reach <= np.array(_RADII)[:, None, None]).reshape(-1, len(chosen))
        within = within[(within.sum(axis=1) >= 2) & (within.sum(axis=1) <= _MOST_IN_CLUSTER)]
        low = np.where(within[..., None], own[:, :2], np.inf).min(axis=1)
        high = np.where(within[..., None], own[:, 2:], -np.inf).max(axis=1)
        zoom = _INSET_ROOM / np.maximum((high - low).max(axis=1, keepdims=True), 1e-6)
        before, after = (np.minimum(sizes[chosen] * each / plain, 1) for each in (1, zoom))
        # One that would stay tiny is better left for a closer inset.
        gains = (np.where(sizes[chosen] * zoom < _TINY, -0.5, after - before + _GAIN_IN_ROOM) * within).sum(
            axis=1
        )
        if gains.max(initial=0) <= _LEAST_GAIN:
            break
        best = within[gains.argmax()]
        found.append(chosen[best])
        chosen = chosen[~best]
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
    if near is not None:
        costs += 0.3 * np.hypot(x + width / 2 - near.centroid.x, y + height / 2 - near.centroid.y)
    for obstacle in obstacles:
        west, north, east, south = obstacle.bounds
        hit = np.flatnonzero(
            (x < east) & (x + width > west) & (y < south) & (y + height > north) & (costs < np.inf)
        )
        if obstacle.area < 0.9 * (east - west) * (south - north):
            shapely.prepare(obstacle)
            hit = hit[
                shapely.intersects(obstacle, shapely.box(x[hit], y[hit], x[hit] + width, y[hit] + height))
            ]
        costs[hit] = np.inf
    at = costs.argmin()
    return None if np.isinf(costs[at]) else (x[at], y[at], x[at] + width, y[at] + height)


def with_clearance(ink: BaseGeometry) -> BaseGeometry:
    """Labels need room beside their outlines."""
    return ink.buffer(_CLEARANCE, join_style="mitre", mitre_limit=1.5)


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

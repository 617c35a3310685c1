"""Finding each label a place on the map where it covers no other."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from chartdb.rendering.maps.mercator import Box, Points

HEIGHT = 14
_INSET = 2.5
_GAP = 1
_DIAGONALS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
_COMPASS = np.array(
    [(1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1)]
    + [(x * a, y * b) for a, b in ((1, 0.45), (0.45, 1)) for x, y in _DIAGONALS]
)
_LEADER_LENGTHS = np.array([11, 18, 28, 40, 55, 75, 100, 130, 170, 220])

# Of the free places the cheapest wins. Each outline that a label would lie on costs 1.
_COST_OF_FRAME_CORNER = 1.5
_COST_OF_LEADER_PIXEL = 0.06
_COST_OF_CROSSED_LABEL = 2


@dataclass(frozen=True, slots=True)
class Spot:
    """Where a label goes, and the line that ties it to its feature if it stands apart."""

    box: Box
    leader: shapely.LineString | None = None


class Lettering:
    """The room left in a frame. The first to ask get the best places.

    With `longest_leader`, a label is refused rather than put further off, or led across another label.
    """

    def __init__(
        self, frame: Box, outlines: Iterable[BaseGeometry], longest_leader: float | None = None
    ) -> None:
        self._frame = frame
        self._longest_leader = longest_leader
        self._labels: list[BaseGeometry] = []
        self._outlines = shapely.STRtree(list(outlines))
        self._taken: Points = np.empty((0, 4))
        self._leaders: list[BaseGeometry] = []

    def keep_clear(self, boxes: Iterable[Box]) -> None:
        self._taken = np.vstack((self._taken, *boxes))

    def in_corner(
        self, area: BaseGeometry, outline: BaseGeometry, width: float, height: float = HEIGHT
    ) -> Spot | None:
        """Inside the area at a vertex of its visible outline, from the top left on."""
        corners = shapely.get_coordinates(outline.simplify(1))
        corners = corners[np.lexsort(corners.round().T)].repeat(len(_DIAGONALS), axis=0)
        half = np.array([width, height]) / 2
        boxes = _boxes(corners + np.resize(_DIAGONALS, corners.shape) * (half + _INSET), half)
        shapes = _polygons(boxes)
        # A label that fills its outline would hide it.
        fits = self._free(boxes) & shapely.covers(area, shapes) & (width * height < area.area / 2)
        if not fits.any():
            return None
        on_frame = np.asarray((abs(np.tile(corners, 2) - self._frame) < 0.5).any(axis=1))
        costs = self._outlines_under(boxes[fits]) + _COST_OF_FRAME_CORNER * on_frame[fits]
        return self._take(Spot(tuple(boxes[fits][costs.argmin()])))

    def in_middle(self, area: BaseGeometry, width: float, height: float) -> Spot | None:
        boxes = _boxes(shapely.get_coordinates(area.centroid), np.array([width, height]) / 2)
        fits = self._free(boxes) & shapely.contains_properly(area, _polygons(boxes))
        return self._take(Spot(tuple(boxes[0]))) if fits[0] else None

    def on_leader(
        self, outline: BaseGeometry, width: float, height: float = HEIGHT, spared: BaseGeometry | None = None
    ) -> Spot | None:
        """Near the outline, where it hides least and nothing of `spared`, with a line to it."""
        half = np.array([width, height]) / 2
        vertices = shapely.get_coordinates(outline)
        anchors = vertices[(_COMPASS @ vertices.T).argmax(axis=1)]
        centres = anchors + _COMPASS * (half + _LEADER_LENGTHS[:, None, None])
        if height > HEIGHT:
            # A label of many lines slides along the frame, or it would seldom fit.
            centres = centres.clip(self._frame[:2] + half + _INSET, self._frame[2:] - half - _INSET)
        boxes = _boxes(centres.reshape(-1, 2), half)
        boxes = boxes[self._free(boxes) & ~shapely.intersects(spared, _polygons(boxes))]
        if not len(boxes):
            return None
        leaders = shapely.shortest_line(outline, _polygons(boxes))
        costs = (
            self._outlines_under(boxes)
            + _COST_OF_LEADER_PIXEL * abs(shapely.length(leaders) - _LEADER_LENGTHS[0]).round(-1)
            + _COST_OF_CROSSED_LABEL * _meetings(leaders, shapely.STRtree(_polygons(self._taken)))
        )
        if self._longest_leader:
            astray = shapely.length(leaders) > self._longest_leader
            astray |= _meetings(leaders, shapely.STRtree(self._labels)) > 0
            if astray.all():
                return None
            costs = np.where(astray, np.inf, costs + _meetings(leaders, shapely.STRtree(self._leaders)))
        best = costs.argmin()
        return self._take(Spot(tuple(boxes[best]), leaders[best]))

    def _free(self, boxes: Points) -> NDArray[np.bool_]:
        """Which boxes lie in the frame, clear of labels, markers and leader lines."""
        low, high = boxes[:, :2] - _GAP, boxes[:, 2:] + _GAP
        framed = ((low >= self._frame[:2]) & (high <= self._frame[2:])).all(axis=1)
        meets = (low[:, None] < self._taken[:, 2:]) & (high[:, None] > self._taken[:, :2])
        on_leaders = _meetings(_polygons(boxes), shapely.STRtree(self._leaders))
        return np.asarray(framed & ~np.any(np.all(meets, axis=2), axis=1) & (on_leaders == 0))

    def _outlines_under(self, boxes: Points) -> NDArray[np.intp]:
        return _meetings(_polygons(boxes), self._outlines)

    def _take(self, spot: Spot) -> Spot:
        self.keep_clear([spot.box])
        self._labels.append(shapely.box(*spot.box))
        if spot.leader is not None:
            self._leaders.append(spot.leader)
        return spot


def _boxes(centres: Points, half: Points) -> Points:
    return np.hstack((centres - half, centres + half))


def _polygons(boxes: Points) -> NDArray[np.object_]:
    return np.asarray(shapely.box(*boxes.T))


def _meetings(shapes: NDArray[np.object_], others: shapely.STRtree) -> NDArray[np.intp]:
    """How many of the others each shape meets."""
    return np.bincount(others.query(shapes, predicate="intersects")[0], minlength=len(shapes))

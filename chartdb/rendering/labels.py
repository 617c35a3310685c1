"""Finding each label a place on the map where it covers no other."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.rendering.mercator import Box, Points

HEIGHT = 14
_INSET = 2.5
_GAP = 1
_DIAGONALS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])
_COMPASS = np.array(
    [(1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1)]
    + [(x * a, y * b) for a, b in ((1, 0.45), (0.45, 1)) for x, y in _DIAGONALS]
)
_LEADER_LENGTHS = (11, 18, 28, 40, 55, 75, 100, 130, 170, 220)


@dataclass(frozen=True, slots=True)
class Spot:
    """Where a label goes, and the line that ties it to its feature if it stands apart."""

    box: Box
    leader: shapely.LineString | None = None


class Lettering:
    """The room left in a frame. The first to ask get the best places."""

    def __init__(self, frame: Box) -> None:
        self._frame = frame
        self._taken: Points = np.empty((0, 4))
        self._leaders: list[BaseGeometry] = []

    def keep_clear(self, boxes: Iterable[Box]) -> None:
        self._taken = np.vstack((self._taken, *boxes))

    def in_corner(self, area: BaseGeometry, outline: BaseGeometry, width: float) -> Spot | None:
        """Inside the area at a vertex of its visible outline: a true corner before one made by the frame."""
        corners = shapely.get_coordinates(outline.simplify(1))
        on_frame = (abs(np.tile(corners, 2) - self._frame) < 0.5).any(axis=1)
        corners = corners[np.lexsort((corners[:, 0].round(), corners[:, 1].round(), on_frame))]
        half = np.array([width, HEIGHT]) / 2
        boxes = self._free((corners[:, None] + _DIAGONALS * (half + _INSET)).reshape(-1, 2), half)
        shapes = shapely.box(*boxes.T)
        # A label that fills its outline would hide it.
        fitting = boxes[shapely.covers(area, shapes) & (shapely.area(shapes) < area.area / 2)]
        return self._take(Spot(tuple(fitting[0]))) if len(fitting) else None

    def on_leader(self, outline: BaseGeometry, width: float) -> Spot | None:
        """As near to the outline as there is room, with a line to it."""
        half = np.array([width, HEIGHT]) / 2
        vertices = shapely.get_coordinates(outline)
        anchors = vertices[(_COMPASS @ vertices.T).argmax(axis=1)]
        for length in _LEADER_LENGTHS:
            boxes = self._free(anchors + _COMPASS * (half + length), half)
            if len(boxes):
                leaders = shapely.shortest_line(outline, shapely.box(*boxes.T))
                crossings = shapely.crosses(leaders[:, None], shapely.box(*self._taken.T)).sum(axis=1)
                best = crossings.argmin()
                return self._take(Spot(tuple(boxes[best]), leaders[best]))
        return None

    def _free(self, centres: Points, half: Points) -> Points:
        """The boxes about these centres that lie in the frame, clear of labels, markers and leader lines."""
        low, high = centres - half, centres + half
        framed = ((low - _GAP >= self._frame[:2]) & (high + _GAP <= self._frame[2:])).all(axis=1)
        meets = (low[:, None] - _GAP < self._taken[:, 2:]) & (high[:, None] + _GAP > self._taken[:, :2])
        boxes: Points = np.hstack((low, high))[framed & ~meets.all(axis=2).any(axis=1)]
        leaders = np.array(self._leaders, dtype=object)
        return boxes[~shapely.intersects(shapely.box(*boxes.T)[:, None], leaders).any(axis=1)]

    def _take(self, spot: Spot) -> Spot:
        self.keep_clear([spot.box])
        if spot.leader is not None:
            self._leaders.append(spot.leader)
        return spot

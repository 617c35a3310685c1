"""How well a catalogue's maps can be read, in numbers that a test can hold them to."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import shapely

from chartdb.rendering.maps.index_map import IndexMap
from chartdb.rendering.maps.panes import Pane


@dataclass(frozen=True)
class Scores:
    """`colliding` are labels on a label or an inset, and `hiding` are those on their own outline.

    `too_small` are outlines drawn as a mere marker. `in_use` is the mean share of a main map that its
    outlines, labels and insets span.
    """

    maps: int
    insets: int
    outlines: int
    colliding: int
    hiding: int
    too_small: int
    in_use: float
    for_one_chart: int


def scores_of(maps: Sequence[IndexMap]) -> Scores:
    marks = [mark for each in maps for mark in each.marks]
    return Scores(
        maps=len(maps),
        insets=sum(len(each.insets) for each in maps),
        outlines=len(marks),
        colliding=sum(_colliding(pane) for each in maps for pane in each.panes),
        hiding=sum(shapely.box(*mark.spot.box).intersects(mark.figure.lines) for mark in marks),
        too_small=sum(mark.figure.lines.is_empty for mark in marks),
        in_use=fmean(_in_use(each.main) for each in maps) if maps else 0,
        for_one_chart=sum(len(each.shown) == 1 for each in maps),
    )


def _colliding(pane: Pane) -> int:
    labels = [shapely.box(*box) for box in pane.labels]
    tree = shapely.STRtree([*labels, *(shapely.box(*box) for box in pane.covered)])
    return sum(len(tree.query(label, "intersects")) > 1 for label in labels)


def _in_use(pane: Pane) -> float:
    boxes = [*pane.labels, *pane.covered, *(each.box for each in pane.pointers)]
    inks = [*(mark.figure.lines for mark in pane.marks), *(shapely.box(*box) for box in boxes)]
    return float(shapely.GeometryCollection(inks).envelope.area / shapely.box(*pane.mercator.frame).area)

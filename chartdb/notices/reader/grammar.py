"""From groups of positions and their words to shapes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chartdb.geo.positions import Position
from chartdb.geo.shapes import Shape, shape_through
from chartdb.notices import doubt
from chartdb.notices.reader.groups import JOINING, LENGTHS, OFFSETS, Group
from chartdb.notices.reader.tokens import Spot, Word


def shapes_of(groups: Sequence[Group]) -> list[Shape]:
    """A listed position that prose later builds into a shape is no point of its own."""
    referred = {id(spot.original) for group in groups for spot in group.spots}
    shapes: list[Shape] = []
    for group in groups:
        if _joins(group):
            shapes += _joined(group)
        elif group.spots[0].is_box:
            shapes += _with_radius(Shape("area", group.spots[0].positions, datum=group.spots[0].datum), group)
        else:
            has_radius = bool(radius_words(group))
            shapes += _points(group, [s for s in group.spots if has_radius or id(s) not in referred])
    return list(dict.fromkeys(shapes))


def _joins(group: Group) -> bool:
    if len(group.spots) < 2:
        return bool(group.having("area")) and not (group.spots[0].is_box or group.having(*LENGTHS))
    if group.lies_between:
        return False
    if group.having(*JOINING, "side", "width"):
        return True
    is_region = group.having("region", "section") and len(group.spots) > 2 and not group.having("points")
    return bool(is_region) and not ((group.said_to_be_points and not group.is_list) or group.having(*LENGTHS))


def radius_words(group: Group) -> list[Word]:
    return group.having(*LENGTHS) or [word for word in group.distant if word.role in LENGTHS - {"within"}]


def _radius_m(word: Word) -> float:
    return word.value / 2 if word.role in ("width", "diameter") else word.value


def _with_radius(shape: Shape, group: Group) -> Iterator[Shape]:
    words = radius_words(group)
    # The width of a channel says nothing of a point in it.
    if word := max(
        (w for w in words if w.role != "width" or shape.kind == "line"), key=_radius_m, default=None
    ):
        widened = shape_through(shape.positions, shape.kind == "area", _radius_m(word))
        shape = replace(shape, kind=widened.kind, radius_m=widened.radius_m)
        if word.remark:
            shape = doubt.flagged(shape, word.remark)
        if not group.having(*LENGTHS):
            shape = doubt.flagged(shape, "its radius stands in another sentence, and was taken to apply")
    elif loose := [word.value for word in group.distant if word.role == "within"]:
        shape = doubt.widened(shape, "another sentence gives a distance", max(loose))
    if offsets := [word.value for word in group.having(*OFFSETS)]:
        shape = doubt.widened(shape, "the place is given as a distance from here", sum(offsets))
    yield shape


def _points(group: Group, spots: Sequence[Spot]) -> Iterator[Shape]:
    # Each length once, so that a long list takes time in proportion.
    near, distant = ({(w.role, w.value): w for w in words}.values() for words in (group.words, group.distant))
    group = replace(group, words=list(near), distant=list(distant))
    shapes = [
        shape
        for spot in spots
        if spot.positions
        for shape in _with_radius(Shape("point", spot.positions, datum=spot.datum), group)
    ]
    if group.having("arc"):
        remark = "only part of the circle may be meant; all of it was searched"
        shapes = [doubt.flagged(shape, remark) if shape.radius_m else shape for shape in shapes]
    unexplained = not (group.said_to_be_points or group.is_list or group.having(*LENGTHS, "count"))
    if len(shapes) > 2 and (unexplained or group.lies_between) and not spots[0].original:
        others = [shape.positions[0] for shape in shapes]
        shapes[0] = doubt.widened(shapes[0], "no word says whether these points bound an area", also=others)
    return iter(shapes)


def _joined(group: Group) -> Iterator[Shape]:
    positions = [position for spot in group.spots for position in spot.positions]
    if not positions:
        return
    region = group.having("region", "section")
    is_line = group.having("line", "side", "width") or (group.having("between") and not region)
    closed = bool(group.having("area")) or not is_line
    datums = list(dict.fromkeys(spot.datum for spot in group.spots if spot.datum))
    written = replace(shape_through(positions, closed), datum=datums[0] if datums else None)
    if closed and not group.having(*JOINING):
        written = doubt.flagged(written, "no word joins these points; they were read as an area")
    for shape in _with_radius(written, group):
        if len(datums) > 1:
            shape = doubt.on_mixed_datums(shape, datums)
        yield _doubted(shape, group, closed, positions)


def _doubted(shape: Shape, group: Group, closed: bool, positions: Sequence[Position]) -> Shape:
    if lost := [spot for spot in group.spots if spot.fault]:
        shape = doubt.with_lost_vertex(shape, [spot.guess for spot in lost if spot.guess])
    given = len(group.spots)
    counts = [round(word.value) for word in group.having("count")]
    if counts and not {given, len(shape.positions) + len(lost)} & {*counts, sum(counts)}:
        reach_m = doubt.longest_side_m(shape) if given < counts[-1] else 0
        shape = doubt.widened(shape, f"it announces {counts[-1]} points and gives {given}", reach_m)
    speaks_of_area = closed or bool(group.having("region"))
    if speaks_of_area and (group.having("coast") or len(group.having("shore")) > 1):
        return doubt.widened(shape, "the coast closes it", doubt.span_m(shape))
    if group.having("arc"):
        return doubt.widened(shape, "part of its edge is an arc", doubt.span_m(shape))
    if closed and shape.kind != "area" and not lost:
        return doubt.with_too_few_points(shape)
    if not closed and len(positions) > 2 and (speaks_of_area or positions[0] == positions[-1]):
        return shape if shape.radius_m else doubt.widened(shape, "the line may be the limit of an area")
    return doubt.if_crossed(shape)

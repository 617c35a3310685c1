"""From groups of positions and their words to shapes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chartdb.geo.positions import Position
from chartdb.geo.shapes import Shape, shape_through
from chartdb.notices import doubt
from chartdb.notices.reader.groups import JOINING, LENGTHS, OFFSETS, Group, Passage
from chartdb.notices.reader.runs import mark_runs
from chartdb.notices.reader.tokens import Spot, Word


def shapes_of(passage: Passage, groups: Sequence[Group]) -> list[Shape]:
    """A listed position that prose later builds into a shape is no point of its own."""
    referred = {id(spot.original) for group in groups for spot in group.spots}
    joined = list(map(_joins, groups))
    mark_runs(passage, groups, joined)
    shapes: list[Shape] = []
    for group, joins in zip(groups, joined, strict=True):
        if joins:
            shapes += _joined(group)
        elif (box := group.spots[0]).is_box:
            shapes += _with_radius(Shape("area", box.positions, datum=box.datum), group)
        else:
            has_length = radius_words(group) or group.having("length")
            shapes += _points(group, [s for s in group.spots if has_length or id(s) not in referred])
    return list(dict.fromkeys(shapes))


def _joins(group: Group) -> bool:
    if len(group.spots) < 2:
        return bool(group.having("area") and group.having("region", "section", "count", "coast")) and not (
            group.spots[0].is_box or group.having(*LENGTHS)
        )
    if group.lies_between:
        return False
    if group.having(*JOINING, "side", "width") or (group.having("coast") and group.having("region")):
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
    unused = group.having("length") + [w for w in group.distant if w.role in ("length", "within", *OFFSETS)]
    if (reach_m := max((word.value for word in unused), default=0)) > 1.05 * shape.radius_m:
        cause = (
            "a length beside it was not understood"
            if group.having("length")
            else "another sentence gives a distance"
        )
        shape = doubt.widened(shape, cause, reach_m)
    if offsets := [word.value for word in group.having(*OFFSETS)]:
        shape = doubt.widened(shape, "the place is given as a distance from here", sum(offsets))
    yield shape


def _points(group: Group, spots: Sequence[Spot]) -> Iterator[Shape]:
    # Each length once, so that a long list takes time in proportion.
    near, distant = ({(w.role, w.value): w for w in words}.values() for words in (group.words, group.distant))
    group = replace(group, words=list(near), distant=list(distant))
    shapes = [
        _as_computed(shape, [spot])
        for spot in spots
        if spot.positions
        for shape in _with_radius(Shape("point", spot.positions, datum=spot.datum), group)
    ]
    if group.having("arc"):
        remark = "only part of the circle may be meant; all of it was searched"
        shapes = [doubt.flagged(shape, remark) if shape.radius_m else shape for shape in shapes]
    if shapes and group.run:
        making = "make a line" if len(group.run) == 2 else "bound an area"
        others = [spot.positions[0] for spot in group.run]
        if len(others) == 2 and group.has_corners:
            others += [Position(others[0].lat, others[1].lon), Position(others[1].lat, others[0].lon)]
        shapes[0] = doubt.widened(shapes[0], f"no word says whether these points {making}", also=others)
    return iter(shapes)


def _joined(group: Group) -> Iterator[Shape]:
    positions = [position for spot in group.spots for position in spot.positions]
    if not positions:
        return
    region = group.having("region", "section")
    is_line = (
        group.having("line", "side", "width")
        or (group.having("between") and not region)
        or _faces_the_coast(group)
    )
    closed = bool(group.having("area")) or not is_line
    datums = list(dict.fromkeys(spot.datum for spot in group.spots if spot.datum))
    written = replace(shape_through(positions, closed), datum=datums[0] if datums else None)
    if closed and not group.having(*JOINING):
        written = doubt.flagged(written, "no word joins these points; they were read as an area")
    for shape in _with_radius(written, group):
        if len(datums) > 1:
            shape = doubt.on_mixed_datums(shape, datums)
        shape = _doubted(_as_computed(shape, group.spots), group, closed, positions)
        if strays := [position for spot in group.run for position in spot.positions]:
            shape = doubt.widened(shape, "the positions after it may belong to it", also=strays)
        yield shape


def _faces_the_coast(group: Group) -> bool:
    """Between the shore and two positions: they are the area's outer edge, not its corners."""
    return len(group.spots) == 2 and bool(group.having("coast") or group.other_edge)


def _as_computed(shape: Shape, spots: Sequence[Spot]) -> Shape:
    for remark in dict.fromkeys(spot.remark for spot in spots if spot.remark):
        shape = doubt.flagged(shape, remark)
    reach_m = max(spot.reach_m for spot in spots)
    return doubt.widened(shape, "its origin or its direction is rough", reach_m) if reach_m else shape


def _doubted(shape: Shape, group: Group, closed: bool, positions: Sequence[Position]) -> Shape:
    if lost := [spot for spot in group.spots if spot.fault]:
        shape = doubt.with_lost_vertex(shape, [spot.guess for spot in lost if spot.guess])
    given = len(group.spots)
    counts = [round(word.value) for word in group.having("count")]
    if counts and not {given, len(shape.positions) + len(lost)} & {*counts, sum(counts)}:
        reach_m = doubt.longest_side_m(shape) if given < counts[-1] else 0
        shape = doubt.widened(shape, f"it announces {counts[-1]} points and gives {given}", reach_m)
    speaks_of_area = closed or bool(group.having("region"))
    may_be_area = speaks_of_area or not group.is_linear
    if may_be_area and (group.having("coast") or len(group.having("shore")) > 1):
        return doubt.widened(shape, "the coast closes it", doubt.span_m(shape))
    if may_be_area and group.other_edge:
        return doubt.widened(shape, "something that is no position also bounds it", doubt.span_m(shape))
    if group.having("arc"):
        return doubt.widened(shape, "part of its edge is an arc", doubt.span_m(shape))
    if closed and shape.kind != "area" and not lost:
        return doubt.with_too_few_points(shape)
    if not closed and len(positions) > 2 and (may_be_area or positions[0] == positions[-1]):
        return (
            shape
            if shape.radius_m and group.is_linear
            else doubt.widened(shape, "the line may be the limit of an area")
        )
    return doubt.if_crossed(shape)

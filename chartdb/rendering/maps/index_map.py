"""One index map: a main map fitted to its charts, with insets for the crowded and the far."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.geo.plane import folded
from chartdb.rendering import svg
from chartdb.rendering.maps import insets
from chartdb.rendering.maps.drawing import fitted_to, on_base_map
from chartdb.rendering.maps.labels import HEIGHT
from chartdb.rendering.maps.mercator import Box, Mercator, Points, View, view_of
from chartdb.rendering.maps.panes import Mark, Pane, Under, draw_tag, figures_of, lettered
from chartdb.rendering.maps.pieces import Limits, Piece, letters, pieces_of, plane_boxes

__all__ = ["WIDTH", "IndexMap", "Inset", "Limits", "Under", "lay_out"]

# Across a page of A4, this width makes the labels 7 points.
WIDTH = 760
# What a page has room for beneath its heading, and what a row of the table takes of that.
_PAGE_HEIGHT, _ROW_HEIGHT = 960, 17
_LEAST_HEIGHT, _LOW, _MOST_HEIGHT, _MARGINS = 300, 420, 760, 44
_MOST_INSETS = 6
# With their borders: for a few outlines, and for more.
_SMALL_INSET, _LARGE_INSET, _FEW = (250, 205), (375, 285), 5
# An outline smaller than this is a candidate for an inset. Each size is tried.
_PLAIN_SIZES = (13, 32)
# Counted in outlines too small to see.
_COST_OF_INSET, _COST_OF_SECOND_PAGE = 0.5, 3
_MOST_TRIES = 4
# The least view, in degrees, that shows enough coast to be recognised.
_LEAST_SPAN, _LEAST_LONE_SPAN = 0.03, 0.2


@dataclass(frozen=True, slots=True)
class Inset:
    """`box` is its place in the whole drawing. The pane's pixels start at that box's top left."""

    letter: str
    box: Box
    pane: Pane


@dataclass(frozen=True, slots=True)
class IndexMap:
    """`enclosing` have no edge in view, since each covers the whole map. `height` takes in the insets."""

    main: Pane
    insets: list[Inset]
    height: int
    enclosing: list[Limits]

    @property
    def mercator(self) -> Mercator:
        return self.main.mercator

    @property
    def panes(self) -> list[Pane]:
        return [self.main, *(inset.pane for inset in self.insets)]

    @property
    def marks(self) -> list[Mark]:
        return [mark for pane in self.panes for mark in pane.marks]

    @property
    def shown(self) -> list[Limits]:
        return [*dict.fromkeys(each for mark in self.marks for each in mark.piece.owners), *self.enclosing]

    @property
    def cells(self) -> dict[str, str]:
        """By their anchors, the keys that are written in place of numbers."""
        return {mark.piece.owners[0].anchor: mark.piece.cell for mark in self.marks if mark.keyed}

    def as_svg(self, under: Under | None = None) -> str:
        """`under` draws beneath the outlines of each pane, given the boxes that it must keep clear of."""
        named: set[Limits] = set()
        layers = self.main.drawn(under, named)
        layers += [_draw_inset(inset, under, named) for inset in self.insets]
        return on_base_map(layers, self.mercator, WIDTH, self.height)


@dataclass(frozen=True)
class _Group:
    """What one inset is to show."""

    pieces: list[Piece]
    is_far: bool

    @property
    def size(self) -> tuple[int, int]:
        owners = sum(len(piece.owners) for piece in self.pieces)
        return _SMALL_INSET if owners <= _FEW else _LARGE_INSET

    @cached_property
    def view(self) -> View:
        return _view(self.pieces, 0.12, _LEAST_SPAN * 2 if self.is_far else _LEAST_SPAN / 3)


@dataclass(frozen=True, slots=True)
class _Plan:
    """A map before it is lettered. `places` are those of the groups' insets."""

    mercator: Mercator
    groups: list[_Group]
    places: list[Box]
    height: int
    smallness: float

    def cost(self, room: int) -> float:
        return (
            self.smallness + _COST_OF_INSET * len(self.groups) + _COST_OF_SECOND_PAGE * (self.height > room)
        )


def lay_out(
    all_limits: Sequence[Limits], area: View | None = None, rows: int = 0, at_any_cost: bool = False
) -> IndexMap | None:
    """None if it is too crowded to label. It leaves room on the page for `rows` of a table, if it can.

    An outline much larger than `area` is cut by the frame.
    """
    pieces = pieces_of(all_limits)
    if not pieces:
        mercator, height = _fitted(area or view_of([]), _LOW)
        return IndexMap(Pane(mercator, [], [], []), [], height, [])
    boxes = plane_boxes([piece.extent for piece in pieces])
    setting = insets.without_outsized(boxes, insets.span_of(plane_boxes([area])) if area else np.inf)
    near, far = insets.near_and_far(boxes, setting)
    view = _view([pieces[at] for at in near], 0.05, _LEAST_LONE_SPAN if len(near) == 1 else _LEAST_SPAN)
    room = _PAGE_HEIGHT - _ROW_HEIGHT * rows
    tallest = min(room, _MOST_HEIGHT) if room >= _LOW else _MOST_HEIGHT
    far_groups = [_Group([pieces[at] for at in group], is_far=True) for group in far]
    plans: list[_Plan] = []
    for most_height in [_LOW] if len(near) == 1 else dict.fromkeys((tallest, _MOST_HEIGHT, _LOW)):
        plans += _plans(pieces, boxes, near, far_groups, view, most_height)
        if min((plan.cost(room) for plan in plans), default=np.inf) < _COST_OF_INSET:
            break
    # Lettering is the slow part, so plans are judged before it and lettered in order of merit.
    for plan in sorted(plans, key=lambda plan: plan.cost(room))[:_MOST_TRIES]:
        if laid := _arranged(pieces, plan, at_any_cost):
            return laid
    return None


def _plans(
    pieces: list[Piece], boxes: Points, near: insets.Chosen, far: list[_Group], view: View, most_height: int
) -> Iterator[_Plan]:
    """For one height of the main map: with fewer insets and with more."""
    centred, height = _fitted(view, most_height)
    pixels = boxes * centred.pixels_per_degree
    tried = []
    for plain in _PLAIN_SIZES:
        knots = insets.clusters(pixels, near, _MOST_INSETS - len(far), plain)
        if (members := [knot.tolist() for knot in knots]) in tried:
            continue
        tried.append(members)
        groups = [*far, *(_Group([pieces[at] for at in knot], is_far=False) for knot in knots)]
        plan = _planned(pieces, groups, _moved_aside(centred, view) if groups else centred, height)
        while plan.height > _PAGE_HEIGHT and len(groups) > len(far):
            groups = groups[:-1]
            plan = _planned(pieces, groups, plan.mercator, height)
        if plan.height <= _PAGE_HEIGHT or most_height == _LOW:
            yield plan


def _planned(pieces: list[Piece], groups: list[_Group], mercator: Mercator, height: int) -> _Plan:
    apart = {piece for group in groups for piece in group.pieces}
    rest = [piece for piece in pieces if piece not in apart]
    extents = [_pixel_box(piece.extent, mercator) for piece in rest]
    # The inside of a large outline may hold an inset, so its true edges are needed.
    large = shapely.box(*mercator.frame).area / 3
    inks = {piece: shapely.box(*box) for piece, box in zip(rest, extents, strict=True) if box}
    inks = {piece: ink for piece, ink in inks.items() if ink.area < large}
    window = folded(shapely.box(*mercator.view))
    others = [piece for piece in rest if piece not in inks]
    if outside := [piece for piece in others if not (piece.ground & window).area]:
        groups = [*groups, _Group(outside, is_far=True)]
    edges = [figure.lines for figure in figures_of(others, mercator).values()] if groups else []
    places = _places(groups, [*inks.values(), *edges], mercator, height)
    drawn = [box for box in extents if box]
    for group, place in zip(groups, places, strict=True):
        own = fitted_to(group.view, *_size(place))
        drawn += [box for piece in group.pieces if (box := _pixel_box(piece.extent, own))]
    smallness = sum(max(0, 1 - max(_size(box)) / _PLAIN_SIZES[-1]) for box in drawn)
    return _Plan(mercator, groups, places, round(max([height, *(box[3] for box in places)])), smallness)


def _view(pieces: Sequence[Piece], margin: float, least_span: float) -> View:
    """A lone outline is given more of the coast around it."""
    return view_of((piece.ground for piece in pieces), margin if len(pieces) > 1 else 0.3, least_span)


def _fitted(view: View, most_height: int) -> tuple[Mercator, int]:
    tallest = fitted_to(view, WIDTH, most_height)
    _, top, _, bottom = tallest.frame
    needed = tallest.pixel(0, view.south)[1] - tallest.pixel(0, view.north)[1]
    height = round(max(min(needed, bottom - top) + _MARGINS, _LEAST_HEIGHT))
    return fitted_to(view, WIDTH, height), height


def _moved_aside(mercator: Mercator, view: View) -> Mercator:
    """Spare width is gathered in the east, if that makes room for an inset."""
    west, south, east, north = mercator.view
    spare = (east - west) - (view.east - view.west)
    if not 0.8 * _SMALL_INSET[0] < spare * mercator.pixels_per_degree < 2 * _LARGE_INSET[0]:
        return mercator
    shift = spare / 2 - min(spare / 2, 25 / mercator.pixels_per_degree)
    return Mercator(View(west + shift, south, east + shift, north), mercator.frame, mercator.polar_limit)


def _arranged(pieces: list[Piece], plan: _Plan, at_any_cost: bool) -> IndexMap | None:
    mercator = plan.mercator
    apart = {piece for group in plan.groups for piece in group.pieces}
    # Lettered as they are read.
    placed = sorted(zip(plan.groups, plan.places, strict=True), key=lambda pair: (pair[1][1], pair[1][0]))
    made, sources = [], {}
    for at, (group, box) in enumerate(placed):
        own = fitted_to(group.view, *_size(box))
        pane = lettered(figures_of(group.pieces, own), own, {}, [_tag_box(own)], at_any_cost)
        if pane is None:
            return None
        made.append(Inset(letters(at), box, pane))
        if source := _source(group, mercator):
            sources[letters(at)] = source
    figures = figures_of([piece for piece in pieces if piece not in apart], mercator)
    main = lettered(
        figures, mercator, sources, [box for box in plan.places if box[1] < mercator.frame[3]], at_any_cost
    )
    if main is None:
        return None
    panes = [main, *(inset.pane for inset in made)]
    drawn = {each for pane in panes for mark in pane.marks for each in mark.piece.owners}
    enclosing = dict.fromkeys(each for piece in pieces for each in piece.owners if each not in drawn)
    return IndexMap(main, made, plan.height, list(enclosing))


def _places(groups: list[_Group], inks: list[BaseGeometry], mercator: Mercator, height: int) -> list[Box]:
    """On an empty part of the main map, or else beneath it."""
    if not groups:
        return []
    nears = [shapely.box(*source) if (source := _source(each, mercator)) else None for each in groups]
    inks = [*inks, *(near for near in nears if near is not None)]
    obstacles = [insets.with_clearance(ink) for ink in inks if not ink.is_empty]
    places: dict[int, Box] = {}
    order = sorted(range(len(groups)), key=lambda at: groups[at].size, reverse=True)
    for at in order:
        wide, high = groups[at].size
        for share in (1, 0.85):
            size = round(wide * share), round(high * share)
            if box := insets.free_place(size, mercator.frame, obstacles, nears[at]):
                places[at] = box
                obstacles.append(shapely.box(*box).buffer(-0.01))
                break
    left_over = [at for at in order if at not in places]
    beneath = insets.shelved([groups[at].size for at in left_over], height, 0, WIDTH)
    places.update(zip(left_over, beneath, strict=True))
    return [places[at] for at in range(len(groups))]


def _pixel_box(view: View, mercator: Mercator) -> Box | None:
    """Where it lies on the map, or None if its middle lies off the map."""
    longitude = (view.west + view.east) / 2
    turns = mercator.turns(longitude, longitude)
    if not turns or not mercator.view.south <= (view.south + view.north) / 2 <= mercator.view.north:
        return None
    corners = np.array([(view.west + turns[0], view.north), (view.east + turns[0], view.south)])
    (left, top), (right, bottom) = mercator.pixels(corners).tolist()
    return left, top, right, bottom


def _source(group: _Group, mercator: Mercator) -> Box | None:
    """The frame that marks an inset's place on the main map, made large enough to see."""
    if group.is_far or (box := _pixel_box(group.view, mercator)) is None:
        return None
    low, high = np.array(box[:2]), np.array(box[2:])
    grown = np.maximum(8 - (high - low), 0) / 2
    left, top = np.maximum(low - grown, mercator.frame[:2])
    right, bottom = np.minimum(high + grown, mercator.frame[2:])
    return left, top, right, bottom


def _size(box: Box) -> tuple[int, int]:
    return round(box[2] - box[0]), round(box[3] - box[1])


def _tag_box(mercator: Mercator) -> Box:
    left, top, _, _ = mercator.frame
    return left, top, left + HEIGHT, top + HEIGHT


def _draw_inset(inset: Inset, under: Under | None, named: set[Limits]) -> str:
    width, height = _size(inset.box)
    whole = on_base_map(inset.pane.drawn(under, named), inset.pane.mercator, width, height)
    # Without its own svg element, which a web page's styles would size as they do the whole map.
    inner = whole.partition(">")[2].removesuffix("</svg>")
    tag = draw_tag(inset.letter, _tag_box(inset.pane.mercator))
    return svg.element("g", inner + tag, transform=f"translate({inset.box[0]:.1f} {inset.box[1]:.1f})")

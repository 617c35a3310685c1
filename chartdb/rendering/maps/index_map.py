"""One index map: a main map fitted to its charts, with insets for the crowded and the far."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from chartdb.geo.plane import folded
from chartdb.rendering import svg
from chartdb.rendering.maps import insets
from chartdb.rendering.maps.drawing import fitted_to, on_base_map
from chartdb.rendering.maps.figures import Figure
from chartdb.rendering.maps.labels import HEIGHT
from chartdb.rendering.maps.mercator import Box, Mercator, View, view_of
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
# An outline smaller than this is a candidate for an inset. The larger are tried if labels find no room.
_PLAIN_SIZES = (13, 30)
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


@dataclass(frozen=True, slots=True)
class _Group:
    """What one inset is to show."""

    pieces: list[Piece]
    is_far: bool

    @property
    def size(self) -> tuple[int, int]:
        owners = sum(len(piece.owners) for piece in self.pieces)
        return _SMALL_INSET if owners <= _FEW else _LARGE_INSET

    @property
    def view(self) -> View:
        return _view(self.pieces, 0.12, _LEAST_LONE_SPAN if self.is_far else _LEAST_SPAN / 3)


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
    for most_height, plain in _attempts(_LOW if len(near) == 1 else tallest):
        mercator, height = _fitted(view, most_height)
        pixels = boxes * mercator.pixels_per_degree
        knots = insets.clusters(pixels, near, _MOST_INSETS - len(far), plain) if plain else []
        groups = [
            _Group([pieces[at] for at in group], is_far)
            for is_far, chosen in ((False, knots), (True, far))
            for group in chosen
        ]
        if groups:
            mercator = _moved_aside(mercator, view)
        laid = _arranged(pieces, groups, mercator, height, at_any_cost)
        if laid and laid.height <= _PAGE_HEIGHT:
            return laid
    return None


def _attempts(tallest: int) -> Iterator[tuple[int, int]]:
    """Heights of the main map, each with a plain size. A lower map leaves more of the page to insets."""
    heights = dict.fromkeys((tallest, min(tallest, 540), min(tallest, _LOW - 30), _MOST_HEIGHT))
    yield from ((height, plain) for plain in _PLAIN_SIZES for height in heights)
    yield _MOST_HEIGHT, 0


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


def _arranged(
    pieces: list[Piece], groups: list[_Group], mercator: Mercator, height: int, at_any_cost: bool
) -> IndexMap | None:
    apart = {piece for group in groups for piece in group.pieces}
    figures = figures_of([piece for piece in pieces if piece not in apart], mercator)
    unseen = [piece for piece in pieces if piece not in apart and piece not in figures]
    window = folded(shapely.box(*mercator.view))
    if outside := [piece for piece in unseen if (piece.ground & window).area < window.area / 2]:
        groups = [*groups, _Group(outside, is_far=True)]
    boxes = _places(groups, figures, mercator, height)
    # Lettered as they are read.
    placed = sorted(zip(groups, boxes, strict=True), key=lambda pair: (pair[1][1], pair[1][0]))
    made, sources = [], {}
    for at, (group, box) in enumerate(placed):
        own = fitted_to(group.view, *_size(box))
        pane = lettered(figures_of(group.pieces, own), own, {}, [], at_any_cost)
        if pane is None:
            return None
        made.append(Inset(letters(at), box, pane))
        if source := _source(own.view, mercator) if not group.is_far else None:
            sources[letters(at)] = source
    main = lettered(figures, mercator, sources, [box for box in boxes if box[1] < height], at_any_cost)
    if main is None:
        return None
    panes = [main, *(inset.pane for inset in made)]
    drawn = {each for pane in panes for mark in pane.marks for each in mark.piece.owners}
    enclosing = dict.fromkeys(each for piece in pieces for each in piece.owners if each not in drawn)
    return IndexMap(main, made, round(max([height, *(box[3] for box in boxes)])), list(enclosing))


def _places(groups: list[_Group], figures: dict[Piece, Figure], mercator: Mercator, height: int) -> list[Box]:
    """On an empty part of the main map, or else beneath it."""
    if not groups:
        return []
    sources = [None if each.is_far else _source(fitted_to(each.view, *each.size).view, mercator) for each in groups]
    nears = [shapely.box(*source) if source else None for source in sources]
    inks = [near for near in nears if near is not None]
    large = shapely.box(*mercator.frame).area / 3
    for figure in figures.values():
        inks += [figure.lines, *map(shapely.Point, figure.markers)]
        inks += [figure.area] if figure.area.area < large else []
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


def _source(view: View, mercator: Mercator) -> Box | None:
    """Where an inset's view lies on the main map, made large enough to see."""
    turn = next(iter(mercator.turns(*[(view.west + view.east) / 2] * 2)), None)
    if turn is None:
        return None
    low, high = mercator.pixels(np.array([(view.west + turn, view.north), (view.east + turn, view.south)]))
    grown = np.maximum(8 - (high - low), 0) / 2
    left, top = np.maximum(low - grown, mercator.frame[:2])
    right, bottom = np.minimum(high + grown, mercator.frame[2:])
    return left, top, right, bottom


def _size(box: Box) -> tuple[int, int]:
    return round(box[2] - box[0]), round(box[3] - box[1])


def _draw_inset(inset: Inset, under: Under | None, named: set[Limits]) -> str:
    width, height = _size(inset.box)
    whole = on_base_map(inset.pane.drawn(under, named), inset.pane.mercator, width, height)
    # Without its own svg element, which a web page's styles would size as they do the whole map.
    inner = whole.partition(">")[2].removesuffix("</svg>")
    tag = draw_tag(inset.letter, (2, 2, 2 + HEIGHT, 2 + HEIGHT))
    return svg.element("g", inner + tag, transform=f"translate({inset.box[0]:.1f} {inset.box[1]:.1f})")

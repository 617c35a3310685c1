"""One frame of an index map, the main one or an inset: outlines, every one of them labelled."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.rendering import svg
from chartdb.rendering.maps.drawing import shortened
from chartdb.rendering.maps.figures import Figure, figure_of, lines_of
from chartdb.rendering.maps.labels import HEIGHT, Lettering, Spot
from chartdb.rendering.maps.mercator import Box, Mercator
from chartdb.rendering.maps.pieces import Limits, Piece

Under = Callable[[Mercator, list[Box]], str]

_LONGEST_LEADER, _LEADER_INSET = 80, 5
_MARKER = 2.5
# No label may lie on an outline this small, nor take more than this share of the inside of any.
_SMALL, _MOST_FILLED = 26, 0.25
_LINE_WIDTH, _WORD_GAP = 170, 3
_KEY_SIZE = 9
_COLOURS = ("#174a7c", "#b01272", "#14683c", "#9c4a00")
_NEIGHBOURLY_PIXELS = 12


@dataclass(frozen=True, slots=True)
class Word:
    """One owner's share of a label. x and y are its middle, from the label's top left."""

    limits: Limits
    text: str
    x: float
    y: float


@dataclass(frozen=True, slots=True)
class Mark:
    """A `keyed` one is labelled with the key of its cell."""

    piece: Piece
    figure: Figure
    spot: Spot
    words: list[Word]
    keyed: bool = False


@dataclass(frozen=True, slots=True)
class Pointer:
    """The place of an inset on the main map."""

    letter: str
    box: Box
    spot: Spot


@dataclass(frozen=True, slots=True)
class Pane:
    """`covered` are the boxes that insets take up."""

    mercator: Mercator
    marks: list[Mark]
    pointers: list[Pointer]
    covered: list[Box]

    @property
    def labels(self) -> list[Box]:
        return [*(mark.spot.box for mark in self.marks), *(each.spot.box for each in self.pointers)]

    def drawn(self, under: Under | None, named: set[Limits]) -> list[str]:
        """An id goes to the first outline of each owner that is not yet `named`."""
        coloured = list(zip(self.marks, _colours(self.marks), strict=True))
        markers = [_marker_box(*at) for mark in self.marks for at in mark.figure.markers]
        layers = [under(self.mercator, [*self.labels, *markers, *self.covered])] if under else []
        for mark, colour in reversed(coloured):
            outline = _draw_outline(mark, colour)
            for limits in reversed(mark.piece.owners):
                ids = {} if limits in named else {"id": f"outline-{limits.anchor}"}
                named.add(limits)
                layers.append(_linked(limits, outline, **ids))
        layers += map(_draw_pointer, self.pointers)
        return layers + [_draw_label(mark, colour) for mark, colour in coloured]


def figures_of(pieces: Sequence[Piece], mercator: Mercator) -> dict[Piece, Figure]:
    """Of those that have an edge in view."""
    return {piece: figure for piece in pieces if (figure := _figure(piece, mercator))}


def lettered(
    figures: Mapping[Piece, Figure],
    mercator: Mercator,
    sources: Mapping[str, Box],
    covered: list[Box],
    at_any_cost: bool,
) -> Pane | None:
    """None if it is too crowded to label. `sources` are the places of the insets, by their letters."""
    lines = [*(figure.lines for figure in figures.values()), *(_edge(box) for box in sources.values())]
    lettering = Lettering(mercator.frame, lines, None if at_any_cost else _LONGEST_LEADER)
    lettering.keep_clear(covered)
    for figure in figures.values():
        lettering.keep_clear(_marker_box(*at) for at in figure.markers)
    marks = _cell_marks(figures, lettering)
    done = {mark.piece for mark in marks}
    rest = [(piece, figure) for piece, figure in figures.items() if piece not in done]
    small = [*(figure.lines.bounds for _, figure in rest if not figure.lines.is_empty), *sources.values()]
    lettering.keep_clear(box for box in small if max(box[2] - box[0], box[3] - box[1]) < _SMALL)
    pointers = []
    for letter, box in sources.items():
        if (spot := lettering.on_leader(_edge(box), HEIGHT)) is None:
            return None
        pointers.append(Pointer(letter, box, spot))
    # The smallest have the fewest places to choose from.
    for piece, figure in sorted(rest, key=lambda pair: pair[1].area.area):
        words, width, height = _set_words(piece.owners, mercator.frame)
        is_roomy = width * height < _MOST_FILLED * figure.area.area
        spot = lettering.in_corner(figure.area, figure.lines, width, height) if is_roomy else None
        spot = spot or lettering.on_leader(_leader_target(figure), width, height, figure.lines)
        if spot is None:
            return None
        marks.append(Mark(piece, figure, spot, words))
    return Pane(mercator, marks, pointers, covered)


def draw_tag(letter: str, box: Box) -> str:
    """White on dark, so that an inset's letter is not taken for a chart's number."""
    left, top, right, bottom = box
    words = svg.text(letter, (left + right) / 2, (top + bottom) / 2, fill="#fff", font_weight="bold")
    return svg.rect(box, fill=svg.INK) + words


def _cell_marks(figures: Mapping[Piece, Figure], lettering: Lettering) -> list[Mark]:
    """A cell has its number in the middle, or its key where the number would fill it."""
    marks = []
    for piece, figure in figures.items():
        if not piece.cell or figure.area.is_empty:
            continue
        limits = piece.owners[0]
        for text, size in ((shortened(limits.label), svg.FONT_SIZE), (piece.cell, _KEY_SIZE)):
            width, height = svg.text_width(text) * size / svg.FONT_SIZE, size + 1
            if spot := lettering.in_middle(figure.area, width, height):
                word = Word(limits, text, width / 2, height / 2)
                marks.append(Mark(piece, figure, spot, [word], size == _KEY_SIZE))
                break
    return marks


def _set_words(owners: Sequence[Limits], frame: Box) -> tuple[list[Word], float, float]:
    """In lines, with the width and height of them all. Plans of one chart give its number once."""
    line_width = min(_LINE_WIDTH, (frame[2] - frame[0]) * 0.7)
    words, x, y, widest, last_stem = [], 0.0, 0.0, 0.0, None
    for limits in owners:
        stem, bracket, plan = shortened(limits.label).partition("(")
        text = ("" if bracket and stem == last_stem else stem) + bracket + plan
        text += "" if limits is owners[-1] else ","
        width = svg.text_width(text) + 2
        if x and x + width > line_width:
            x, y = 0, y + HEIGHT
        words.append(Word(limits, text, x + width / 2, y + HEIGHT / 2))
        widest, x, last_stem = max(widest, x + width), x + width + _WORD_GAP, stem
    return words, widest, y + HEIGHT


def _edge(box: Box) -> BaseGeometry:
    return shapely.box(*box).boundary


def _marker_box(x: float, y: float) -> Box:
    return x - _MARKER, y - _MARKER, x + _MARKER, y + _MARKER


def _leader_target(figure: Figure) -> BaseGeometry:
    """A leader ends just inside its outline, since the edge itself may be a neighbour's too."""
    if figure.lines.is_empty:
        return shapely.Point(figure.markers[0])
    inner = figure.area.buffer(-_LEADER_INSET, join_style="mitre")
    is_all_drawn = figure.lines.length > figure.area.length - 1
    return inner.boundary if is_all_drawn and not inner.is_empty else figure.lines


def _figure(piece: Piece, mercator: Mercator) -> Figure | None:
    figure, traced = figure_of(piece.ground, mercator), piece.owners[0].traced
    if figure is None or traced is None or figure.lines.is_empty:
        return figure
    if (lines := lines_of(traced, mercator)).length:
        return replace(figure, lines=lines)
    # No edge in view is traced, yet the chart must be found.
    middle = figure.area.representative_point()
    return Figure(shapely.Polygon(), shapely.LineString(), [(middle.x, middle.y)])


def _colours(marks: list[Mark]) -> list[str]:
    """Neighbours differ where they can, so that the eye pairs each number with its outline."""
    inked = [shapely.GeometryCollection([mark.figure.lines, shapely.box(*mark.spot.box)]) for mark in marks]
    tree = shapely.STRtree(inked)
    colours: list[str] = []
    for at, (mark, ink) in enumerate(zip(marks, inked, strict=True)):
        near = [colours[other] for other in tree.query(ink, "dwithin", _NEIGHBOURLY_PIXELS) if other < at]
        is_in_grid = mark.piece.cell and mark.spot.leader is None
        colours.append(_COLOURS[0] if is_in_grid else min(_COLOURS, key=near.count))
    return colours


def _draw_outline(mark: Mark, colour: str) -> str:
    figure = mark.figure
    marks = [svg.rect(_marker_box(*at), fill=colour, stroke="#fff") for at in figure.markers]
    if not figure.lines.is_empty:
        lines = svg.path_data([shapely.line_merge(figure.lines)])
        marks.append(svg.element("path", d=lines, fill="none", stroke=colour, stroke_width=0.9))
    return "".join(marks)


def _draw_leader(spot: Spot, colour: str) -> str:
    if spot.leader is None:
        return ""
    return svg.element("path", d=svg.path_data([spot.leader]), stroke=colour, stroke_width=0.7)


def _draw_label(mark: Mark, colour: str) -> str:
    left, top, _, _ = mark.spot.box
    size = {"font_size": _KEY_SIZE} if mark.keyed else {}
    words = [
        _linked(word.limits, svg.text(word.text, left + word.x, top + word.y, fill=colour, **size))
        for word in mark.words
    ]
    paper = svg.rect(mark.spot.box, rx=2, fill="#fff", fill_opacity=0.8)
    return _draw_leader(mark.spot, colour) + paper + "".join(words)


def _draw_pointer(pointer: Pointer) -> str:
    frame = svg.rect(pointer.box, fill="none", stroke=svg.INK, stroke_width=1.3, stroke_dasharray="4 2")
    return frame + _draw_leader(pointer.spot, svg.INK) + draw_tag(pointer.letter, pointer.spot.box)


def _linked(limits: Limits, markup: str, **attributes: str) -> str:
    title = svg.element("title", svg.as_text(f"{limits.label} {limits.title}".strip()))
    return svg.element("a", title + markup, href=f"#{limits.anchor}", **attributes)

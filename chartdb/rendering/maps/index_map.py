"""One index map: outlines, every one of them labelled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.rendering import svg
from chartdb.rendering.maps.drawing import draw_label, fitted_to, on_base_map, shortened
from chartdb.rendering.maps.figures import Figure, figure_of, lines_of
from chartdb.rendering.maps.labels import Lettering, Spot
from chartdb.rendering.maps.mercator import Mercator, View

# Across a page of A4, this width makes the labels 7 points.
_WIDTH, _LEAST_HEIGHT, _MOST_HEIGHT = 760, 480, 840
_LONGEST_LEADER, _LEADER_INSET = 70, 5
_MARKER = 2.5
_COLOURS = ("#174a7c", "#b01272", "#14683c", "#9c4a00")
_NEIGHBOURLY_PIXELS = 12


@dataclass(frozen=True, slots=True, eq=False)
class Limits:
    """The ground of a panel or a page. `traced` holds the edges to draw, where not all are drawn.

    In a web page the outline has the id `outline-<anchor>`, and links to `#<anchor>`.
    """

    ground: BaseGeometry
    label: str
    anchor: str
    title: str = ""
    traced: BaseGeometry | None = None


@dataclass(frozen=True, slots=True)
class Mark:
    limits: Limits
    figure: Figure
    spot: Spot


@dataclass(frozen=True, slots=True)
class IndexMap:
    """`enclosing` have no edge in view, since each covers the whole map."""

    mercator: Mercator
    height: int
    marks: list[Mark]
    enclosing: list[Limits]

    @property
    def shown(self) -> list[Limits]:
        return [*(mark.limits for mark in self.marks), *self.enclosing]

    def as_svg(self) -> str:
        coloured = list(zip(self.marks, _colours(self.marks), strict=True))
        outlines = [
            _linked(mark, _draw_outline(mark.figure, colour), id=f"outline-{mark.limits.anchor}")
            for mark, colour in reversed(coloured)
        ]
        labels = [
            _linked(mark, draw_label(shortened(mark.limits.label), mark.spot, colour))
            for mark, colour in coloured
        ]
        return on_base_map([*outlines, *labels], self.mercator, _WIDTH, self.height)


def lay_out(all_limits: Sequence[Limits], view: View) -> IndexMap | None:
    """None if the map is too crowded to label. Each of the limits must reach into the view."""
    height = _height_for(view)
    mercator = fitted_to(view, _WIDTH, height)
    figures = {limits: figure for limits in all_limits if (figure := _figure(limits, mercator))}
    lettering = Lettering(mercator.frame, (figure.lines for figure in figures.values()), _LONGEST_LEADER)
    for figure in figures.values():
        lettering.keep_clear((x - _MARKER, y - _MARKER, x + _MARKER, y + _MARKER) for x, y in figure.markers)
    marks = []
    # The smallest have the fewest places to choose from.
    for limits, figure in sorted(figures.items(), key=lambda pair: pair[1].area.area):
        width = svg.text_width(shortened(limits.label)) + 2
        spot = lettering.in_corner(figure.area, figure.lines, width)
        spot = spot or lettering.on_leader(_leader_target(figure), width)
        if spot is None:
            return None
        marks.append(Mark(limits, figure, spot))
    return IndexMap(mercator, height, marks, [limits for limits in all_limits if limits not in figures])


def _leader_target(figure: Figure) -> BaseGeometry:
    """A leader ends just inside its outline, since the edge itself may be a neighbour's too."""
    if figure.lines.is_empty:
        return shapely.Point(figure.markers[0])
    inner = figure.area.buffer(-_LEADER_INSET, join_style="mitre")
    is_all_drawn = figure.lines.length > figure.area.length - 1
    return inner.boundary if is_all_drawn and not inner.is_empty else figure.lines


def _height_for(view: View) -> int:
    tallest = fitted_to(view, _WIDTH, _MOST_HEIGHT)
    _, top, _, bottom = tallest.frame
    needed = tallest.pixel(0, view.south)[1] - tallest.pixel(0, view.north)[1]
    margins = 44
    return round(max(min(needed, bottom - top) + margins, _LEAST_HEIGHT))


def _figure(limits: Limits, mercator: Mercator) -> Figure | None:
    figure = figure_of(limits.ground, mercator)
    if figure is None or limits.traced is None or figure.lines.is_empty:
        return figure
    if (lines := lines_of(limits.traced, mercator)).length:
        return replace(figure, lines=lines)
    # No edge in view is traced, yet the chart must be found.
    middle = figure.area.representative_point()
    return Figure(shapely.Polygon(), shapely.LineString(), [(middle.x, middle.y)])


def _colours(marks: list[Mark]) -> list[str]:
    """Neighbours differ where they can, so that the eye pairs each number with its outline."""
    inked = [shapely.GeometryCollection([mark.figure.lines, shapely.box(*mark.spot.box)]) for mark in marks]
    tree = shapely.STRtree(inked)
    colours: list[str] = []
    for at, ink in enumerate(inked):
        near = [colours[other] for other in tree.query(ink, "dwithin", _NEIGHBOURLY_PIXELS) if other < at]
        colours.append(min(_COLOURS, key=near.count))
    return colours


def _draw_outline(figure: Figure, colour: str) -> str:
    marks = [
        svg.rect((x - _MARKER, y - _MARKER, x + _MARKER, y + _MARKER), fill=colour, stroke="#fff")
        for x, y in figure.markers
    ]
    if not figure.lines.is_empty:
        lines = svg.path_data([shapely.line_merge(figure.lines)])
        marks.append(svg.element("path", d=lines, fill="none", stroke=colour, stroke_width=0.9))
    return "".join(marks)


def _linked(mark: Mark, markup: str, **attributes: str) -> str:
    title = svg.element("title", svg.as_text(f"{mark.limits.label} {mark.limits.title}".strip()))
    return svg.element("a", title + markup, href=f"#{mark.limits.anchor}", **attributes)

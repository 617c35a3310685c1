"""A Mercator map of chart outlines and notices, as SVG that stands alone or inside a page."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.errors import BadValueError
from chartdb.rendering import svg
from chartdb.rendering.maps.coastline import rivers_in, shores_in
from chartdb.rendering.maps.figures import Figure, figure_of
from chartdb.rendering.maps.graticule import draw_border, draw_graticule, draw_scale_bar
from chartdb.rendering.maps.labels import Lettering, Spot
from chartdb.rendering.maps.mercator import Mercator, View, view_of
from chartdb.text import counted

__all__ = ["Feature", "View", "draw_label", "draw_map", "fitted_to", "on_base_map", "shortened", "view_of"]

_SEA, _LAND, _COAST = "#e9f3f8", "#f1e4bd", "#9a8f6e"
_RIVER = "#8fb8d0"
_MARGINS = (24, 6, 8, 38)  # left, top, right, bottom: room for the border, its figures and the scale bar
_LEAST_SIZE = 120
_MARKER_RADIUS = 7
_LONGEST_LABEL = 48


@dataclass(frozen=True, slots=True)
class Feature:
    """Something to draw: a chart's outline, that of a chart nearly hit, or the shape of a notice.

    x is longitude, in any turn of the globe, and y is latitude. `title` is a tooltip, `href` a link
    within the page.
    """

    geometry: BaseGeometry
    style: Literal["chart", "near", "shape"]
    label: str = ""
    title: str = ""
    href: str = ""

    def __post_init__(self) -> None:
        if self.href and not self.href.startswith("#"):
            raise BadValueError(f"The map link {self.href!r} leads out of the page. Start it with #.")


@dataclass(frozen=True, slots=True)
class _Pen:
    colour: str
    width: float
    dashes: str = "none"
    tint: float = 0


_PENS = {
    "chart": _Pen("#1d4f7c", 1.2),
    "near": _Pen("#a35a00", 1.2, dashes="5 3"),
    "shape": _Pen("#c0157f", 2, tint=0.16),
}

_Drawn = tuple[Feature, Figure]


def draw_map(features: Iterable[Feature], view: View, width: int = 760, height: int = 520) -> str:
    """The view is widened to fill the size. If some labels find no room, the map says how many."""
    mercator = fitted_to(view, width, height)
    drawn = [(each, figure) for each in features if (figure := figure_of(each.geometry, mercator))]
    # Notices lie over charts, and small charts over large ones.
    drawn.sort(key=lambda pair: (pair[0].style == "shape", -pair[1].area.area))
    marks = [_linked(feature, _draw_figure(feature, figure)) for feature, figure in drawn]
    return on_base_map([*marks, *_draw_labels(drawn[::-1], mercator)], mercator, width, height)


def fitted_to(view: View, width: int, height: int) -> Mercator:
    if min(width, height) < _LEAST_SIZE:
        raise BadValueError(
            f"A map of {width} × {height} is too small. Give each side {_LEAST_SIZE} or more."
        )
    left, top, right, bottom = _MARGINS
    return Mercator.fit(View(*view), (left, top, width - right, height - bottom))


def on_base_map(marks: Iterable[str], mercator: Mercator, width: int, height: int) -> str:
    """The finished SVG: the marks over sea, land, graticule and border."""
    land = svg.path_data(shores_in(mercator), tolerance=0.6)
    rivers = svg.path_data(rivers_in(mercator), tolerance=0.6)
    layers = (
        svg.rect((0, 0, width, height), fill="#fff"),
        svg.rect(mercator.frame, fill=_SEA),
        svg.element("path", d=land, fill=_LAND, fill_rule="evenodd", stroke=_COAST, stroke_width=0.6),
        svg.element("path", d=rivers, fill="none", stroke=_RIVER, stroke_width=0.7) if rivers else "",
        draw_graticule(mercator),
        draw_border(mercator),
        draw_scale_bar(mercator),
        *marks,
    )
    return svg.element(
        "svg",
        "".join(layers),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width} {height}",
        width=width,
        height=height,
        font_family="Helvetica, Arial, 'Liberation Sans', 'Noto Sans', 'Noto Sans CJK JP', sans-serif",
        font_size=svg.FONT_SIZE,
        text_anchor="middle",
        stroke_linejoin="round",
    )


def _linked(feature: Feature, markup: str) -> str:
    title = svg.element("title", svg.as_text(feature.title)) if feature.title else ""
    group = svg.element("g", title + markup)
    return svg.element("a", group, href=feature.href) if feature.href else group


def _draw_figure(feature: Feature, figure: Figure) -> str:
    pen = _PENS[feature.style]
    marks = []
    if pen.tint and not figure.area.is_empty:
        area = svg.path_data([figure.area])
        marks.append(svg.element("path", d=area, fill=pen.colour, opacity=str(pen.tint), fill_rule="evenodd"))
    if not figure.lines.is_empty:
        lines = svg.path_data([figure.lines])
        marks.append(
            svg.element(
                "path",
                d=lines,
                fill="none",
                stroke=pen.colour,
                stroke_width=pen.width,
                stroke_dasharray=pen.dashes,
            )
        )
    for x, y in figure.markers:
        if feature.style == "shape":
            marks += [
                svg.element("circle", cx=x, cy=y, r=6, fill="none", stroke="#fff", stroke_width=3.5),
                svg.element("circle", cx=x, cy=y, r=6, fill="none", stroke=pen.colour, stroke_width=1.8),
                svg.element("circle", cx=x, cy=y, r=2, fill=pen.colour),
            ]
        else:
            fill = pen.colour if feature.style == "chart" else "#fff"
            marks.append(svg.rect((x - 2.5, y - 2.5, x + 2.5, y + 2.5), fill=fill, stroke=pen.colour))
    return "".join(marks)


def _draw_labels(drawn: list[_Drawn], mercator: Mercator) -> list[str]:
    lettering = Lettering(mercator.frame, (figure.lines for _, figure in drawn))
    for feature, figure in drawn:
        r = _MARKER_RADIUS if feature.style == "shape" else 3
        lettering.keep_clear((x - r, y - r, x + r, y + r) for x, y in figure.markers)
    marks, left_out = [], 0
    for feature, figure in drawn:
        if not (words := shortened(feature.label)):
            continue
        if spot := _find_spot(lettering, feature, figure, svg.text_width(words) + 4):
            marks.append(_linked(feature, draw_label(words, spot, _PENS[feature.style].colour)))
        else:
            left_out += 1
    if left_out:
        _, _, right, bottom = mercator.frame
        note = f"No room for {counted(left_out, 'label')}"
        marks.append(svg.text(note, right, bottom + 30, text_anchor="end", fill=svg.INK, font_size=10))
    return marks


def shortened(label: str) -> str:
    words = " ".join(label.split())
    return words if len(words) <= _LONGEST_LABEL else words[: _LONGEST_LABEL - 1] + "…"


def _find_spot(lettering: Lettering, feature: Feature, figure: Figure, width: float) -> Spot | None:
    if feature.style != "shape" and (spot := lettering.in_corner(figure.area, figure.lines, width)):
        return spot
    target = shapely.Point(figure.markers[0]) if figure.lines.is_empty else figure.lines
    return lettering.on_leader(target, width)


def draw_label(words: str, spot: Spot, colour: str) -> str:
    left, top, right, bottom = spot.box
    leader = ""
    if spot.leader is not None:
        leader = svg.element("path", d=svg.path_data([spot.leader]), stroke=colour, stroke_width=0.7)
    return (
        leader
        + svg.rect(spot.box, rx=2, fill="#fff", fill_opacity=0.8)
        + svg.text(words, (left + right) / 2, (top + bottom) / 2, fill=colour)
    )

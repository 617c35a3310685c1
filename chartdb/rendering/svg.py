"""Small pieces of SVG. They use presentation attributes only, and no ids, so any page can hold many."""

import re
import unicodedata
from collections.abc import Iterable
from html import escape

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.rendering.maps.mercator import Box, simple_parts

FONT_SIZE = 11
INK = "#33424c"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_text(words: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", words))


def element(name: str, markup: str = "", **attributes: str | float) -> str:
    """`stroke_width=1` is written as stroke-width="1". The markup must be escaped already."""
    written = "".join(f' {key.replace("_", "-")}="{_value(value)}"' for key, value in attributes.items())
    return f"<{name}{written}>{markup}</{name}>" if markup else f"<{name}{written}/>"


def _value(value: str | float) -> str:
    return as_text(value) if isinstance(value, str) else f"{round(value, 1):g}"


def text(words: str, x: float, y: float, **attributes: str | float) -> str:
    """Words centred on x, y."""
    return element("text", as_text(words), x=x, y=y + FONT_SIZE * 0.36, **attributes)


def rect(box: Box, **attributes: str | float) -> str:
    left, top, right, bottom = box
    return element("rect", "", x=left, y=top, width=right - left, height=bottom - top, **attributes)


def text_width(words: str) -> float:
    """On the wide side, since the reader's fonts are unknown."""
    return FONT_SIZE * sum(map(_ems, words))


def _ems(character: str) -> float:
    if character in " .,:;'′()fijlrtI":
        return 0.38
    if character in "MWmw@%" or (character > "\u036f" and unicodedata.east_asian_width(character) != "H"):
        return 1.02
    return 0.78 if character.isupper() else 0.61


def path_data(geometries: Iterable[BaseGeometry], tolerance: float = 0.2) -> str:
    """Lines and polygons in pixels, without the points that move them by less than the tolerance."""
    parts = [part for geometry in geometries for part in simple_parts(geometry)]
    lines = [*shapely.get_rings(np.array(parts, dtype=object))]
    lines += [part for part in parts if isinstance(part, shapely.LineString)]
    return "".join(map(_line_data, shapely.simplify(np.array(lines, dtype=object), tolerance)))


def _line_data(line: BaseGeometry) -> str:
    points = shapely.get_coordinates(line).round(1)
    # Steps are shorter to write than positions; rounding first keeps their errors from adding up.
    steps = " ".join(f"{step:g}" for step in (points[1:] - points[:-1]).round(1).ravel().tolist())
    close = "z" if line.is_closed else ""
    return f"M{points[0, 0]:g} {points[0, 1]:g}l{steps}{close}".replace(" -", "-")

"""Positions in XML that is pasted or of no known kind, where the elements' names say what the figures are."""

import re
from collections.abc import Iterator

from chartdb.errors import BadValueError
from chartdb.geo.positions import parse_position
from chartdb.notices.reader.tokens import Spot

_HALF = r"<(?:\w+:)?(?P<{0}_tag>{1})>(?P<{0}>.{{1,600}}?)</(?:\w+:)?(?P={0}_tag)>"
_LAT, _LON = _HALF.format("lat", "LAT(?:ITUDE)?"), _HALF.format("lon", "LONG?(?:ITUDE)?")
_ATTRIBUTE = r"""\b{1}\s?=\s?["'](?P<{0}>[^"'<>]{{1,30}})["']"""
_LAT_IS, _LON_IS = _ATTRIBUTE.format("lat", "LAT(?:ITUDE)?"), _ATTRIBUTE.format("lon", "LONG?(?:ITUDE)?")
_PAIRS = [
    re.compile(rf"{first}\s{{0,200}}{second}", re.DOTALL)
    for first, second in ((_LAT, _LON), (_LON, _LAT), (_LAT_IS, _LON_IS), (_LON_IS, _LAT_IS))
]
_UNORDERED = re.compile(
    r"<(?:\w+:)?(?:COORDINATES|POS|POSLIST|[XY]|EASTING|NORTHING)\b[^<>]{0,200}>\s*-?[0-9][-0-9.,\s]*<"
)
_CHILD = re.compile(r"<(?:\w+:)?(\w+)>\s*([^<>]*?)\s*</")
_SIGNS = {"DEG": "°", "MIN": "'", "SEC": '"'}


def find_tagged(plain: str) -> Iterator[Spot]:
    if "<" not in plain:
        return
    done = 0
    for match in sorted((match for pair in _PAIRS for match in pair.finditer(plain)), key=re.Match.start):
        if match.start() >= done:
            done = match.end()
            try:
                yield Spot(
                    *match.span(), (parse_position(f"{_written(match['lat'])}, {_written(match['lon'])}"),)
                )
            except BadValueError:
                yield Spot(*match.span(), fault="its elements do not make a position")
    for match in _UNORDERED.finditer(plain):
        yield Spot(match.start(), match.end() - 1, fault="nothing says which of its figures is the latitude")


def _written(inside: str) -> str:
    written = "" if "<" in inside else inside
    for name, value in _CHILD.findall(inside):
        if not value.isdigit() and name[:3] not in _SIGNS:
            written += value
        elif name.startswith("DECIMAL") and written[-1:] in _SIGNS.values():
            written = f"{written[:-1]}.{value}{written[-1:]}"
        else:
            written += value + _SIGNS.get(name[:3], "?")
    return written

"""The XML in which warning services publish: NGA's, and the IHO's S-124."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date
from xml.etree.ElementTree import Element

from chartdb.errors import BadValueError
from chartdb.formats.geojson import simple_geometries
from chartdb.formats.geometries import gml_geometries
from chartdb.formats.xml import attribute, named, text_of
from chartdb.geo.positions import NAUTICAL_MILE_M
from chartdb.geo.shapes import Shape
from chartdb.notices import doubt
from chartdb.notices.content import Content, Unread
from chartdb.notices.files.context import Reading
from chartdb.notices.files.drawn import shape_of, with_drawn

_NGA_SERIES = {"A": "HYDROLANT", "P": "HYDROPAC", "C": "HYDROARC", "4": "NAVAREA IV", "12": "NAVAREA XII"}
_RADIUS_UNITS_M = {"m": 1, "km": 1000}


def nga_warnings(root: Element, reading: Reading) -> Iterator[Content]:
    for at, entity in enumerate(root, 1):
        area, serial, year = (text_of(entity, name) for name in ("navArea", "msgNumber", "msgYear"))
        number = f"{_NGA_SERIES.get(area, area)} {serial}/{year[-2:]}".strip() if serial else None
        text = next((each.text for each in named(entity, "text")), None) or text_of(entity)
        yield reading.notice(text, number or f"entry {at}", number)


def s124_warnings(root: Element, stem: str, reading: Reading) -> Iterator[Content]:
    """A dataset is one warning. Where it holds several, each part names its preamble."""
    preambles = list(named(root, "NavwarnPreamble", "S124_NWPreamble", "NWPreamble"))
    members = [each for group in named(root, "members", "member", "imember") for each in group]
    parts: dict[str, list[Element]] = {attribute(preamble, "id"): [preamble] for preamble in preambles}
    if len(parts) < 2:
        yield _warning([root], stem, reading)
        return
    for member in (member for member in members if member not in preambles):
        links = (attribute(each, "href").lstrip("#") for each in member.iter())
        parts.setdefault(next((link for link in links if link in parts), stem), []).append(member)
    yield from (_warning(elements, id, reading) for id, elements in parts.items())


def _warning(elements: list[Element], default_id: str, reading: Reading) -> Content:
    whole = Element("warning")
    whole.extend(elements)
    own = [
        number
        for preamble in named(whole, "NavwarnPreamble", "S124_NWPreamble", "NWPreamble")
        for number in _numbers(preamble)
    ]
    texts = dict.fromkeys(filter(None, map(text_of, named(whole, "headline", "text"))))
    read = reading.notice("\n".join(texts), own[0] if own else default_id, own[0] if own else None)
    shapes: list[Shape] = []
    try:
        for geometry in gml_geometries(whole):
            shapes += [shape_of(kind, paths) for kind, paths in simple_geometries(geometry)]
        if radii := [_radius_m(radius) for radius in named(whole, "radius")]:
            shapes = [
                doubt.widened(shape, "the geometry has a circle or an arc", max(radii)) for shape in shapes
            ]
    except (BadValueError, ValueError) as error:
        read.unread.append(Unread("", f"The geometry was not read: {error}", "geometry"))
    read = with_drawn(read, list(dict.fromkeys(shapes)))
    cancelling = (
        each for each in named(whole, "References") if "cancel" in text_of(each, "referenceCategory").lower()
    )
    cancels = [number for each in cancelling for number in _numbers(each)]
    with suppress(ValueError):
        expires_on = date.fromisoformat(text_of(whole, "cancellationDate").replace("-", "")[:8])
        read = replace(read, expires_on=expires_on, kind=read.kind or "temporary")
    return replace(read, cancels=list(dict.fromkeys(read.cancels + cancels)))


def _numbers(element: Element) -> Iterator[str]:
    for identifier in named(element, "messageSeriesIdentifier"):
        if serial := text_of(identifier, "warningNumber"):
            yield "/".join(filter(None, (serial, text_of(identifier, "year"))))


def _radius_m(radius: Element) -> float:
    return abs(float(text_of(radius))) * _RADIUS_UNITS_M.get(attribute(radius, "uom") or "m", NAUTICAL_MILE_M)

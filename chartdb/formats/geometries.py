"""The features of KML, GPX and GML, as in GeoJSON: properties, and a geometry with longitude first."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from chartdb.errors import BadValueError
from chartdb.formats.xml import attribute, name_of, named, text_of

Geometry = dict[str, Any]
Feature = tuple[dict[str, Any], Geometry | None]

_LATITUDE_FIRST = re.compile(r"\b(?:4326|4979|4258|4269|4612|6668)\b|WGS ?-?84", re.IGNORECASE)
_GML_PATHS = ("pos", "posList", "coordinates")
_GML_SHAPES = {
    "Point": "Point",
    "LineString": "LineString",
    "Curve": "LineString",
    "CompositeCurve": "LineString",
}


def collected(geometries: list[Geometry]) -> Geometry | None:
    return {"type": "GeometryCollection", "geometries": geometries} if geometries else None


def kml_features(root: Element) -> Iterator[Feature]:
    for mark in named(root, "Placemark"):
        properties = {
            name_of(child): text_of(child) for child in mark if name_of(child) in ("name", "description")
        }
        for data in named(mark, "Data", "SimpleData"):
            properties[attribute(data, "name")] = text_of(data, *["value"] * (name_of(data) == "Data"))
        yield properties, collected(list(_kml_geometries(mark)))


def _kml_geometries(element: Element) -> Iterator[Geometry]:
    for child in element:
        kind = name_of(child)
        paths = [
            [each.split(",") for each in re.sub(r"\s*,\s*", ",", text_of(path)).split()]
            for path in named(child, "coordinates")
        ]
        if kind in ("MultiGeometry", "MultiTrack"):
            yield from _kml_geometries(child)
        elif kind == "Track":
            yield {
                "type": "LineString",
                "coordinates": [text_of(each).split() for each in named(child, "coord")],
            }
        elif kind in ("Polygon", "LinearRing"):
            yield {"type": "Polygon", "coordinates": paths}
        elif kind in ("Point", "LineString"):
            yield {
                "type": "MultiPoint" if kind == "Point" else kind,
                "coordinates": paths[0] if paths else [],
            }


def gpx_features(root: Element) -> Iterator[Feature]:
    for element in root:
        kind = name_of(element)
        properties = {name_of(c): text_of(c) for c in element if name_of(c) in ("name", "desc", "cmt")}
        paths = [
            [[point.get("lon"), point.get("lat")] for point in named(path, "wpt", "rtept", "trkpt")]
            for path in (named(element, "trkseg") if kind == "trk" else [element])
        ]
        if kind in ("wpt", "rte", "trk"):
            texts = [properties.pop(name, "") for name in ("desc", "cmt")]
            yield (
                properties | {"description": "\n".join(filter(None, texts))},
                collected(list(map(_gpx_path, paths))),
            )


def _gpx_path(path: list[list[str | None]]) -> Geometry:
    """GPX has no areas, so programs write one as a track that closes."""
    if len(path) > 3 and path[0] == path[-1]:
        return {"type": "Polygon", "coordinates": [path]}
    return {"type": "LineString" if len(path) > 1 else "MultiPoint", "coordinates": path}


def gml_geometries(element: Element, system: str = "") -> Iterator[Geometry]:
    """Every geometry within an element. An envelope only repeats them, and is passed over."""
    kind, system = name_of(element), attribute(element, "srsName") or system
    if kind in ("Polygon", "PolygonPatch"):
        rings = [_gml_path(ring, system) for ring in named(element, "exterior", "interior")]
        yield {"type": "Polygon", "coordinates": rings}
    elif kind in _GML_SHAPES:
        path = _gml_path(element, system)
        yield {"type": "LineString" if len(path) > 1 else "MultiPoint", "coordinates": path}
    elif kind not in ("boundedBy", "Envelope"):
        for child in element:
            yield from gml_geometries(child, system)


def _gml_path(element: Element, system: str) -> list[list[str]]:
    system = next(filter(None, (attribute(each, "srsName") for each in element.iter())), system)
    is_longitude_first = "CRS84" in system.replace(":", "").upper()
    if system and not (is_longitude_first or _LATITUDE_FIRST.search(system)):
        raise BadValueError(f"its coordinates are in {system}; save it as latitude and longitude on WGS 84.")
    path = []
    for part in named(element, *_GML_PATHS):
        figures = text_of(part).replace(",", " ").split()
        step = 3 if "3" in (attribute(part, "srsDimension"), attribute(element, "srsDimension")) else 2
        if len(figures) % step:
            raise BadValueError(f"it has {len(figures)} figures, which do not make whole positions.")
        pairs = (figures[at : at + 2] for at in range(0, len(figures), step))
        path += [pair if is_longitude_first else pair[::-1] for pair in pairs]
    return path

"""JSON and GeoJSON files."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from chartdb import limits
from chartdb.errors import BadValueError, ChartdbError
from chartdb.formats.source import Source
from chartdb.geo.outlines import Outline, outline_of
from chartdb.geo.plane import Vertex, as_cut

_SQUARED = bytes.maketrans(b"{}", b"[]")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_LONGITUDE_LATITUDE = re.compile(r"CRS:?84|\b(4326|4979|4612|6668|4269|4258)\b")


def read_json(source: Source, encoding: str | None = None) -> Any:
    text = source.text(encoding)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise ChartdbError(
            f"{source.name}, line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg})."
        ) from error
    except RecursionError as error:
        raise limits.NESTING.refusal(source.name) from error
    except ValueError as error:
        raise ChartdbError(f"{source.name} holds a number too long to read.") from error
    limits.NESTING.check(_depth(text), source.name)
    return document


def _depth(text: str) -> int:
    """How deep valid JSON nests, from its brackets: far quicker than walking every coordinate."""
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    signs = np.frombuffer(unescaped.translate(_SQUARED, _NOT_STRUCTURE), np.uint8)
    signs = signs[~np.logical_xor.accumulate(signs == ord('"'))]
    steps = (signs == ord("[")).astype(np.int8) - (signs == ord("]"))
    return int(steps.cumsum(dtype=np.int32).max(initial=0))


def features_of(document: Any, name: str) -> list[tuple[dict[str, Any], Any]]:
    """The properties and geometry of each feature. A feature's own id counts as a property."""
    if not isinstance(document, dict) or "type" not in document:
        raise ChartdbError(f"{name} is JSON but not GeoJSON; give a FeatureCollection.")
    if document.get("crs") and not _LONGITUDE_LATITUDE.search(json.dumps(document["crs"])):
        raise ChartdbError(
            f"{name} names the coordinate system {json.dumps(document['crs'])[:120]}; "
            "save it as longitude and latitude on WGS 84, as GeoJSON requires."
        )
    if document["type"] == "FeatureCollection":
        features = document.get("features")
    else:
        features = [document if document["type"] == "Feature" else {"geometry": document}]
    if not isinstance(features, list):
        raise ChartdbError(f"{name} has no list of features.")
    read = []
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
            raise ChartdbError(f"{name}, feature {number}: this is not a GeoJSON feature.")
        properties = feature.get("properties") or {}
        own_id = {"feature id": feature["id"]} if "id" in feature else {}
        read.append((own_id | properties, feature.get("geometry")))
    return read


def simple_geometries(geometry: Any) -> Iterator[tuple[str, list[list[Vertex]]]]:
    """Each Point, LineString and Polygon in a geometry, as its type and its paths."""
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind == "GeometryCollection":
        for member in _items(geometry.get("geometries")):
            yield from simple_geometries(member)
        return
    if not isinstance(kind, str) or kind.removeprefix("Multi") not in ("Point", "LineString", "Polygon"):
        raise BadValueError(f"{str(kind or geometry)[:40]} is no GeoJSON geometry.")
    single = kind.removeprefix("Multi")
    coordinates = _items(geometry.get("coordinates"))
    for part in coordinates if single != kind else [coordinates]:
        if _items(part):
            paths = {"Point": [[part]], "LineString": [part], "Polygon": part}[single]
            yield single, [[_vertex(vertex) for vertex in _items(path)] for path in paths]


def outline_from_geojson(geometry: Any) -> Outline | None:
    parts = [] if geometry is None else list(simple_geometries(geometry))
    for kind, _ in parts:
        if kind != "Polygon":
            raise BadValueError(f"a {kind} is no outline; give a Polygon or a MultiPolygon.")
    return outline_of(_as_cut([rings for _, rings in parts])) if parts else None


def _as_cut(parts: list[list[list[Vertex]]]) -> list[list[list[Vertex]]]:
    ends = {lon for part in parts for lon, _ in part[0] if abs(lon) == 180}
    return (
        [[as_cut(ring, len(parts) > 1 and len(ends) == 2) for ring in part] for part in parts]
        if ends
        else parts
    )


def _items(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise BadValueError(f"the geometry has {str(value)[:40]} where a list belongs; check its nesting.")
    return value


def _vertex(value: Any) -> Vertex:
    try:
        lon, lat = _items(value)[:2]
        if not isinstance(lon, bool) and not isinstance(lat, bool):
            return float(lon), float(lat)
    except (TypeError, ValueError, OverflowError):
        pass
    raise BadValueError(f"{str(value)[:40]} is no position; write [longitude, latitude].")

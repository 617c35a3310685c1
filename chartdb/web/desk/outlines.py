"""Chart outlines and shapes, in the form that the desk's map draws."""

import hashlib
import json
import threading
from datetime import date
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import shapely
from fastapi import APIRouter, Response
from shapely.geometry.base import BaseGeometry

from chartdb.charts.retrieval.lookup import Lookup
from chartdb.db.database import revision_of
from chartdb.geo.plane import moved
from chartdb.notices.report_words import hit_name
from chartdb.rendering.language import Language, language
from chartdb.rendering.maps.mercator import simple_parts, view_of
from chartdb.rendering.report import shown
from chartdb.web.access import Reader
from chartdb.web.site import Site

router = APIRouter(include_in_schema=False)

# An edge that is straight in degrees is a curve on Mercator's projection, unless it runs along the graticule.
_STRAIGHT_DEGREES = 0.5


class _Packed(NamedTuple):
    revision: int
    day: date
    body: bytes
    tag: str


_latest: WeakKeyDictionary[Site, dict[Language, _Packed]] = WeakKeyDictionary()
_packing = threading.Lock()


@router.get("/desk/outlines")
def outlines(visit: Reader, on: date | None = None) -> Response:
    """Every panel in force. The browser asks each time, but is sent them only if they have changed."""
    packed = _packed(visit.site, on or date.today())
    headers = {"ETag": packed.tag, "Cache-Control": "private, no-cache"}
    if visit.request.headers.get("if-none-match") == packed.tag:
        return Response(None, 304, headers)
    return Response(packed.body, 200, headers, "application/json")


def paths_of(geometry: BaseGeometry) -> list[list[list[float]]]:
    """Rings, lines and lone points as longitudes and latitudes. Across 180° the longitudes run on past it."""
    paths = []
    for part in simple_parts(_rejoined(geometry)):
        dense = part if _is_box(part) else part.segmentize(_STRAIGHT_DEGREES)
        paths += list(shapely.get_rings(dense)) or [dense]
    return [shapely.get_coordinates(path).round(6).tolist() for path in paths]


def _is_box(part: BaseGeometry) -> bool:
    west, south, east, north = part.bounds
    return bool(part.area >= (east - west) * (north - south) * (1 - 1e-6))


def _rejoined(geometry: BaseGeometry) -> BaseGeometry:
    """Geometry is kept cut at 180°, and the cut is no edge of a chart."""
    west, _, east, _ = geometry.bounds
    if west > -180 or east < 180:
        return geometry
    parts = simple_parts(geometry)
    return shapely.union_all([moved(part, 360) if part.bounds[2] <= 0 else part for part in parts])


def _packed(site: Site, day: date) -> _Packed:
    with _packing, site.database.reading() as session:
        latest = _latest.setdefault(site, {})
        revision, packed = revision_of(session), latest.get(language())
        if packed is None or (packed.revision, packed.day) != (revision, day):
            body = json.dumps(_catalogue(Lookup(session, day)), separators=(",", ":")).encode()
            packed = latest[language()] = _Packed(
                revision, day, body, f'W/"{hashlib.sha256(body).hexdigest()}"'
            )
        return packed


def _catalogue(lookup: Lookup) -> dict[str, Any]:
    panels = lookup.panels()
    hits, grounds = [panel.hit_on(lookup.day) for panel in panels], [panel.ground for panel in panels]
    return {
        "view": view_of(grounds, margin=0.02),
        "panels": [
            [hit.name, paths_of(ground), shown(hit_name(hit))]
            for hit, ground in zip(hits, grounds, strict=True)
        ],
    }

"""The coastline, as square pictures that the browser fits together and keeps."""

import math
from typing import Annotated

import shapely
from fastapi import APIRouter, HTTPException, Path, Response

from chartdb.rendering.maps.coastline import shores_in
from chartdb.rendering.maps.mercator import Mercator, View, simple_parts
from chartdb.web.access import Reader

router = APIRouter(include_in_schema=False)

_SIDE = 512
# Land is cut outside the picture, so that the cut is not drawn as a shore.
_BLEED = 4
_SMOOTH_PIXELS = 0.3


@router.get("/desk/coast/{level}/{column}/{row}.svg")
def coast_tile(visit: Reader, level: Annotated[int, Path(ge=0, le=18)], column: int, row: int) -> Response:
    """At each level the world is 2**level pictures wide and high, counted from the north-west."""
    if not (0 <= column < 2**level and 0 <= row < 2**level):
        raise HTTPException(404, "This part of the map is off the globe.")
    shores = shapely.simplify(
        shores_in(_projection(level, column, row)), _SMOOTH_PIXELS, preserve_topology=False
    )
    polygons = [part for shore in shores for part in simple_parts(shore) if part.area]
    path = "".join(
        "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in shapely.get_coordinates(ring).tolist()) + "Z"
        for polygon in polygons
        for ring in shapely.get_rings(polygon)
    )
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_SIDE}" height="{_SIDE}"><path d="{path}" '
        'fill="#f3ead0" fill-rule="evenodd" stroke="#a39a80" stroke-width=".8" stroke-linejoin="round"/>'
        "</svg>"
    )
    return Response(picture, 200, {"Cache-Control": "private, max-age=2592000"}, "image/svg+xml")


def _projection(level: int, column: int, row: int) -> Mercator:
    world, near, far = _SIDE * 2**level, -_BLEED, _SIDE + _BLEED
    west, east = ((column * _SIDE + x) / world * 360 - 180 for x in (near, far))
    northings = (math.pi * (1 - 2 * (row * _SIDE + y) / world) for y in (near, far))
    north, south = (math.degrees(math.atan(math.sinh(northing))) for northing in northings)
    return Mercator(View(west, south, east, north), (near, near, far, far), polar_limit=89)

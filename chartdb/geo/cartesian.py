"""Earth-centred coordinates, in metres: to and from an ellipsoid, baselines and the permanent tide."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from pyproj import Geod, Transformer

from chartdb.errors import BadValueError
from chartdb.geo.datums import Ellipsoid, ellipsoid_named
from chartdb.geo.distance import Floats
from chartdb.geo.positions import Position

WGS84 = ellipsoid_named("WGS84")
# A mark lies within this distance of the Earth's centre, whatever its latitude and height.
_LEAST_RADIUS_M, _GREATEST_RADIUS_M = 6_300_000, 6_480_000


class Geodetic(NamedTuple):
    """Degrees north and east, and metres above the ellipsoid."""

    lat: float
    lon: float
    height_m: float = 0.0

    @property
    def position(self) -> Position:
        return Position(self.lat, self.lon)


def on_earth(x: float, y: float, z: float) -> Floats:
    """The vector, unless it is too far from the surface for a mark, as one in the wrong unit is."""
    if not _LEAST_RADIUS_M <= math.hypot(x, y, z) <= _GREATEST_RADIUS_M:
        raise BadValueError(
            f"X {x}, Y {y}, Z {z} is not near the Earth's surface. Give metres from the Earth's centre."
        )
    return np.array([x, y, z], float)


def to_cartesian(place: Geodetic, ellipsoid: Ellipsoid = WGS84) -> Floats:
    return np.array(_conversion(ellipsoid).transform(place.lon, place.lat, place.height_m))


def to_geodetic(xyz: Floats, ellipsoid: Ellipsoid = WGS84) -> Geodetic:
    x, y, z = xyz.tolist()
    lon, lat, height_m = _conversion(ellipsoid).transform(x, y, z, direction="INVERSE")
    return Geodetic(lat, lon, height_m)


def horizon_at(xyz: Floats) -> Floats:
    """The matrix that turns a vector in X, Y and Z into east, north and up at a place."""
    lat, lon = map(math.radians, to_geodetic(xyz)[:2])
    east = np.array([-math.sin(lon), math.cos(lon), 0])
    up = np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
    return np.stack([east, np.cross(up, east), up])


def geodesic(start: Position, end: Position) -> tuple[float, float]:
    """Metres along WGS 84, and the true bearing at the start."""
    bearing, _, metres = Geod(ellps="WGS84").inv(start.lon, start.lat, end.lon, end.lat)
    return metres, bearing % 360


def permanent_tide(xyz: Floats) -> Floats:
    """East, north and up: what the mean pull of the Sun and Moon adds to a tide-free position."""
    lat = math.radians(to_geodetic(xyz).lat)
    north = -0.05071 * math.sin(lat) * math.cos(lat)
    return np.array([0, north, -0.12083 * (1.5 * math.sin(lat) ** 2 - 0.5)])


@cache
def _conversion(ellipsoid: Ellipsoid) -> Transformer:
    flattening = 1 / ellipsoid.inverse_flattening if ellipsoid.inverse_flattening else 0.0
    return Transformer.from_pipeline(f"+proj=cart +a={ellipsoid.semi_major_m!r} +f={flattening!r}")

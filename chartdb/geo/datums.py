"""A geodetic datum and its way to WGS 84. pyproj is loaded only when something has to move."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from chartdb.errors import BadValueError
from chartdb.geo.distance import Floats
from chartdb.geo.plane import Box
from chartdb.geo.positions import Position, checked_position
from chartdb.text import squash

State = Literal["plot directly", "apply shift", "shift undetermined"]

NO_SHIFT = "+proj=noop"
UNKNOWN_DATUM_M = 1000.0
_FAR_OUTSIDE_M = 100_000
_LARGEST_SHIFT_DEGREES = 0.1


class Ellipsoid(NamedTuple):
    semi_major_m: float
    inverse_flattening: float


class Shift(NamedTuple):
    """Minutes north and east to move a WGS 84 position before plotting it."""

    lat: float
    lon: float

    def __str__(self) -> str:
        return f"{abs(self.lat):.3f}′ {'SN'[self.lat >= 0]}, {abs(self.lon):.3f}′ {'WE'[self.lon >= 0]}"


class Region(NamedTuple):
    """One of a datum's operations, with the box that it serves."""

    area: tuple[float, float, float, float]
    operation: str
    accuracy_m: float
    code: str


@dataclass(frozen=True)
class Datum:
    """`operation` is one pinned PROJ operation to WGS 84, latitude first; None leaves the shift undetermined.

    A datum may borrow the operation of the one that it is `same_as`, after adding its own correction.
    With `regions`, best first, each place takes the first that holds it, or else the nearest.
    """

    name: str
    operation: str | None = None
    accuracy_m: float | None = None
    source: str = ""
    area: tuple[float, float, float, float] | None = None
    same_as: str | None = None
    correction_arcsec: tuple[float, float] = (0.0, 0.0)
    regions: tuple[Region, ...] = ()

    def at(self, position: Position) -> "Datum":
        """With the one operation that serves a place, so that all of a chart moves alike."""
        if not self.regions:
            return self
        area, operation, accuracy_m, _ = self.regions[
            self._regions_of(np.array([[position.lon, position.lat]]))[0]
        ]
        return replace(self, operation=operation, accuracy_m=accuracy_m, area=area, regions=())

    @property
    def is_determined(self) -> bool:
        return self.operation is not None

    @property
    def state(self) -> State:
        if not self.is_determined:
            return "shift undetermined"
        return (
            "apply shift"
            if self.operation != NO_SHIFT or self.regions or any(self.correction_arcsec)
            else "plot directly"
        )

    def to_wgs84(self, position: Position) -> Position:
        """With the shift undetermined, the figures stay and their doubt grows."""
        if not self.is_determined:
            return Position(position.lat, position.lon, position.doubt_m + UNKNOWN_DATUM_M)
        return _at(self.points_to_wgs84(np.array([[position.lon, position.lat]])), position)

    def from_wgs84(self, position: Position) -> Position:
        return _at(self.points_from_wgs84(np.array([[position.lon, position.lat]])), position)

    def points_to_wgs84(self, points: Floats) -> Floats:
        """Rows of longitude and latitude. A longitude past 180 stays there."""
        return points + self._offsets(points) if self.state == "apply shift" else points

    def points_from_wgs84(self, points: Floats) -> Floats:
        """The exact inverse, found by iteration: PROJ's own misses by millimetres, as it drops the height."""
        guess = points
        for _ in range(4 if self.state == "apply shift" else 0):
            guess = points - self._offsets(guess)
        return guess

    def shift_at(self, position: Position) -> Shift:
        point = np.array([[position.lon, position.lat]])
        lon, lat = ((self.points_from_wgs84(point) - point)[0] * 60).tolist()
        return Shift(lat, lon)

    def warning_for(self, box: Box) -> str | None:
        """What to say when the datum is used far outside its area."""
        if self.area is None or any(
            mine.west <= it.east
            and it.west <= mine.east
            and mine.south <= it.north
            and it.south <= mine.north
            for area in (self.area, *(region.area for region in self.regions))
            for mine in Box(*area).grown(_FAR_OUTSIDE_M).folded()
            for it in box.folded()
        ):
            return None
        return f"The datum {self.name} is used far outside its area, where its shift is not to be trusted."

    def _regions_of(self, points: Floats) -> Any:
        west, south, east, north = np.array([region.area for region in self.regions]).T[:, :, None]
        past = (points[:, 0] - west) % 360
        across = np.minimum(past - (east - west), 360 - past).clip(0) * np.cos(np.radians(points[:, 1]))
        return np.hypot(across, np.maximum(south - points[:, 1], points[:, 1] - north).clip(0)).argmin(0)

    def _offsets(self, points: Floats) -> Floats:
        if self.regions:
            offsets, chosen = np.zeros(points.shape), self._regions_of(points)
            for at in set(chosen.tolist()):
                local = replace(self, operation=self.regions[at].operation, regions=())
                offsets[chosen == at] = local._offsets(points[chosen == at])
            return offsets
        # At a pole itself a shift has no direction.
        lats = np.clip(points[:, 1] + self.correction_arcsec[0] / 3600, -89.5, 89.5)
        lons = (points[:, 0] + self.correction_arcsec[1] / 3600 + 180) % 360 - 180
        new_lats, new_lons = _transformer(self.operation).transform(lats.tolist(), lons.tolist())[:2]
        offsets = np.stack([(np.array(new_lons) - lons + 180) % 360 - 180, np.array(new_lats) - lats], 1)
        if not (np.abs(offsets[:, 1]) < _LARGEST_SHIFT_DEGREES).all():
            raise BadValueError(f"The datum {self.name} would move a position over 10 km; check its figures.")
        offsets += np.array(self.correction_arcsec[::-1]) / 3600
        offsets[np.abs(points[:, 1]) > 89.98, 1] = 0
        return offsets


WGS84 = Datum("WGS84", NO_SHIFT, 0.0, "EPSG:4326")


def ellipsoid_named(name: str) -> Ellipsoid:
    """By its PROJ name or description, such as `bessel` or `WGS 72`, or as `a,1/f`."""
    from pyproj import get_ellps_map

    for key, known in get_ellps_map().items():
        figures: Any = known
        if squash(name) in (squash(key), squash(figures["description"])) and figures["a"] != figures.get("b"):
            return Ellipsoid(figures["a"], figures.get("rf") or figures["a"] / (figures["a"] - figures["b"]))
    try:
        ellipsoid = Ellipsoid(*map(float, name.split(",")))
        if 6.3e6 < ellipsoid.semi_major_m < 6.45e6 and 150 < ellipsoid.inverse_flattening < 400:
            return ellipsoid
    except (TypeError, ValueError):
        pass
    raise BadValueError(f"{name} is no ellipsoid; write bessel, intl, GRS80, WGS72, or a,1/f in figures.")


def helmert_operation(
    ellipsoid: Ellipsoid,
    translation_m: Sequence[float],
    rotation_arcsec: Sequence[float] = (0, 0, 0),
    scale_ppm: float = 0.0,
) -> str:
    """The operation towards WGS 84, with its rotations in the position-vector convention."""
    figures = dict(
        zip(
            ("x", "y", "z", "rx", "ry", "rz", "s"), (*translation_m, *rotation_arcsec, scale_ppm), strict=True
        )
    )
    if not all(map(math.isfinite, figures.values())):
        raise BadValueError("A datum's parameters must be numbers.")
    helmert = " ".join(f"+{name}={float(value)!r}" for name, value in figures.items() if value)
    steps = (
        "axisswap +order=2,1",
        "unitconvert +xy_in=deg +xy_out=rad",
        f"cart +a={float(ellipsoid.semi_major_m)!r} +rf={float(ellipsoid.inverse_flattening)!r}",
        f"helmert {helmert} +convention=position_vector",
        "cart +inv +ellps=WGS84",
        "unitconvert +xy_in=rad +xy_out=deg",
        "axisswap +order=2,1",
    )
    return "+proj=pipeline " + " ".join(f"+step +proj={step}" for step in steps)


def _at(points: Floats, original: Position) -> Position:
    lon, lat = points[0].tolist()
    return checked_position(lat, lon, original.doubt_m)


@cache
def _transformer(operation: str) -> Any:
    from pyproj import Transformer

    return Transformer.from_pipeline(operation)

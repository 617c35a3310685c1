"""From a layer's own coordinates to longitude and latitude, with the datum accounted for."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely.geometry import mapping

from chartdb import limits
from chartdb.charts.datums.names import Datums
from chartdb.charts.files.exchange.gdal import as_lists
from chartdb.errors import BadValueError
from chartdb.geo.datums import WGS84, Datum
from chartdb.geo.distance import Floats
from chartdb.geo.plane import with_short_edges
from chartdb.geo.positions import Position

# An edge that is straight on a projection is a curve, which is followed to about 10 cm.
_PIECES, _SAME_DEGREES = 512, 1e-6


class System:
    """A declared coordinate system. `geometry` gives its shapes on `datum`."""

    def __init__(self, crs: CRS) -> None:
        base = crs.geodetic_crs
        assert base is not None
        code = base.to_2d().to_epsg()
        self.datum: Datum = Datums().of_chart(CRS.from_epsg(code).name if code else base.name)
        self._is_projected = crs.is_projected
        is_usual = base.axis_info[0].unit_name.lower() == "degree" and not (
            base.prime_meridian and base.prime_meridian.longitude
        )
        self._transformer = Transformer.from_crs(crs, base, always_xy=True)
        if not (self.datum.is_determined and is_usual):
            with suppress(ProjError):  # The declaration may have a shift of its own.
                self._transformer = Transformer.from_crs(crs, 4326, always_xy=True, allow_ballpark=False)
                self.datum, is_usual = WGS84, True
        if not is_usual:
            raise BadValueError(f"{crs.name} has no known way to WGS 84; save the layer on WGS 84.")

    @classmethod
    def declared(cls, text: str | None) -> "System | None":
        """None for no system, and for what a GeoPackage writes in place of one."""
        try:
            crs = CRS(text) if text else None
            if crs is None or crs.name.lower().startswith("undefined"):
                return None
            if not (crs.is_geographic or crs.is_projected):
                raise BadValueError(f"{crs.name} is not tied to the Earth; save the layer on WGS 84.")
            return cls(crs)
        except ProjError as error:
            raise BadValueError("its coordinate system cannot be used; save it on WGS 84.") from error

    def geometry(self, shape: Any, to_wgs84: bool) -> Any:
        if shape.geom_type not in ("Polygon", "MultiPolygon"):
            moved = shapely.transform(shape, self._degrees)
            return as_lists(
                mapping(shapely.transform(moved, self.datum.points_to_wgs84) if to_wgs84 else moved)
            )
        limits.VERTICES.check(int(shapely.get_num_coordinates(shape)), "The outline")
        lon, lat = self._degrees(shapely.get_coordinates(shape.envelope.centroid))[0]
        datum = self.datum.at(Position(lat, (lon + 180) % 360 - 180)) if to_wgs84 else WGS84
        ring = partial(self._ring, datum.points_to_wgs84)
        parts = [list(map(ring, shapely.get_rings(part))) for part in shapely.get_parts(shape)]
        return {"type": "MultiPolygon", "coordinates": parts}

    def _ring(self, shift: Callable[[Floats], Floats], ring: Any) -> list[list[float]]:
        if not (self._is_projected and 0 < ring.length < np.inf):
            return list(shift(self._degrees(shapely.get_coordinates(ring))).tolist())
        points = shift(self._degrees(shapely.get_coordinates(ring.segmentize(ring.length / _PIECES))))
        points[:, 0] = np.unwrap(points[:, 0], period=360)
        if abs(points[0, 0] - points[-1, 0]) > 180:  # It goes round a pole.
            return [[(lon + 180) % 360 - 180, lat] for lon, lat in points.round(8).tolist()]
        path = shapely.LineString(points.round(8)).simplify(_SAME_DEGREES, preserve_topology=False)
        return [list(vertex) for vertex in with_short_edges([(x, y) for x, y in path.coords])]

    def _degrees(self, points: Floats) -> Floats:
        moved = np.column_stack(self._transformer.transform(*points.T.tolist()))
        if not np.isfinite(moved).all():
            raise BadValueError("The geometry lies outside its projection; check the one that is declared.")
        return moved

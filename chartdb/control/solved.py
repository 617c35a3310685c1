"""A station found by laser ranging, as a control point and as the origin of a datum."""

import math

from sqlalchemy.orm import Session

from chartdb.control.points import ControlPoint
from chartdb.control.register import CONTROL_POINTS, own_points, published_points
from chartdb.db.journal import Change
from chartdb.db.updates import Update
from chartdb.errors import ChartdbError
from chartdb.geo.cartesian import to_geodetic
from chartdb.geo.datums import Datum, Ellipsoid, helmert_operation
from chartdb.geo.distance import Floats

# No datum lies so far from the Earth's centre; the surveyed position has been mistyped.
_BLUNDER_M = 3000.0


def plan_station(
    session: Session, id: str, name: str, xyz: Floats, epoch: float, source: str
) -> Update[ControlPoint]:
    if id in published_points():
        raise ChartdbError(f"{id} is a published point. Give yours another id.")
    lat, lon, height_m = to_geodetic(xyz)
    point = ControlPoint(
        id, name or None, None, "SLR", lat, lon, height_m, "WGS84", epoch, None, None, source, None
    )
    before = own_points(session).get(id)
    return Update(CONTROL_POINTS, [Change(id, before, point)] if before != point else [])


def shift_between(local: Floats, world: Floats) -> Floats:
    if (size := math.dist(local, world)) > _BLUNDER_M:
        raise ChartdbError(f"The surveyed position is {size:,.0f} m from the station. Check it.")
    return world - local


def shifted_datum(name: str, ellipsoid: Ellipsoid, shift: Floats, error: Floats, source: str) -> Datum:
    """Its accuracy holds at the station; one point says nothing of the survey's distortion."""
    x, y, z = shift.tolist()
    operation = helmert_operation(ellipsoid, (x, y, z), (0, 0, 0), 0)
    return Datum(
        name, operation=operation, accuracy_m=math.ceil(math.hypot(*error) * 100) / 100, source=source
    )

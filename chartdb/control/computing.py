"""The small computations of control work, each with its report."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import NamedTuple

from chartdb.charts.datums.register import Datums
from chartdb.control.points import ControlPoint
from chartdb.control.register_report import in_seconds
from chartdb.errors import ChartdbError
from chartdb.geo.cartesian import Geodetic, geodesic, horizon_at, permanent_tide, to_cartesian, to_geodetic
from chartdb.geo.datums import Ellipsoid
from chartdb.geo.distance import Floats
from chartdb.geo.positions import Position
from chartdb.rendering.report import Report, Section, Value

# The published corrections were derived with JHD1994.
_TOKYO_DATUMS = ("JHD1994", "Tokyo", "MGC2000")


class End(NamedTuple):
    """One end of a baseline, on WGS 84. Without a height on WGS 84 it has no `xyz`."""

    label: str
    position: Position
    xyz: Floats | None = None


def metres(vector: Floats, names: Sequence[str] = "xyz", unit: str = "m") -> dict[str, Value]:
    """A vector's components by name, to 0.1 mm."""
    return {f"{name}_{unit}": round(part, 4) + 0.0 for name, part in zip(names, vector.tolist(), strict=True)}


def facts_report(title: str, facts: Mapping[str, Value], *notes: str) -> Report:
    section = Section(title, ("Item", "Details"), [each for each in facts.items() if each[1] is not None])
    return Report(title, [section], lambda: facts, notes, Section(title, list(facts), [list(facts.values())]))


def coordinates(xyz: Floats, ellipsoid: Ellipsoid) -> dict[str, Value]:
    place = to_geodetic(xyz, ellipsoid)
    geodetic = {
        "lat": round(place.lat, 9),
        "lon": round(place.lon, 9),
        "height_m": round(place.height_m, 4) + 0.0,
    }
    return {"position": in_seconds(place.position), **geodetic, **metres(xyz)}


def point_report(point: ControlPoint, datums: Datums) -> Report:
    return facts_report(point.label, asdict(point) | {"on_wgs84": in_seconds(point.on_wgs84(datums))})


def correction_report(point: ControlPoint, datums: Datums) -> Report:
    if point.dlat_arcsec is None or point.dlon_arcsec is None:
        raise ChartdbError(
            f"{point.label} has no local correction; `chartdb control export` shows which have."
        )
    world = end_at(point, datums).position
    own = point.position if point.datum in _TOKYO_DATUMS else None
    tokyo = own or datums.require(_TOKYO_DATUMS[0]).from_wgs84(world)
    local = Position(tokyo.lat - point.dlat_arcsec / 3600, tokyo.lon - point.dlon_arcsec / 3600)
    facts: dict[str, Value] = {
        "id": point.id,
        "local": in_seconds(local),
        "dlat_arcsec": point.dlat_arcsec,
        "dlon_arcsec": point.dlon_arcsec,
        "size_m": round(geodesic(local, tokyo)[0], 1),
        "tokyo": in_seconds(tokyo),
        "wgs84": in_seconds(world),
        "source": point.source,
        "note": point.note,
    }
    rule = "Add the correction, north and east, to the local position to reach the Tokyo datum."
    return facts_report(f"Local correction at {point.label}", facts, rule)


def tide_report(xyz: Floats, ellipsoid: Ellipsoid, remove: bool) -> Report:
    change = permanent_tide(xyz) * (-1 if remove else 1)
    facts = coordinates(xyz + change @ horizon_at(xyz), ellipsoid) | metres(change[1:], ("north", "up"))
    return facts_report(f"Position with the permanent tide {'removed' if remove else 'applied'}", facts)


def end_at(point: ControlPoint, datums: Datums) -> End:
    if (at := point.on_wgs84(datums)) is None:
        raise ChartdbError(f"{point.label} has no position on WGS 84; see `chartdb control show {point.id}`.")
    if point.datum != "WGS84" or point.height_m is None:
        return End(point.label, at)
    return End(point.label, at, to_cartesian(Geodetic(at.lat, at.lon, point.height_m)))


def baseline_report(start: End, end: End) -> Report:
    along, bearing = geodesic(start.position, end.position)
    title = f"Baseline from {start.label} to {end.label}"
    facts: dict[str, Value] = {
        "geodesic_m": round(along, 3),
        "bearing_deg": round(bearing, 6) if along else None,
    }
    if start.xyz is None or end.xyz is None:
        return facts_report(title, facts, "The vector and its length need a height on WGS 84 at both ends.")
    vector = end.xyz - start.xyz
    facts = {"length_m": round(math.hypot(*vector), 4), **metres(vector, ("dx", "dy", "dz")), **facts}
    return facts_report(title, facts, "The length is the straight line; the geodesic follows WGS 84.")

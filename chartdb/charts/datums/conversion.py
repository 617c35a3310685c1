"""Positions from one datum to another."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from chartdb.charts.datums.names import Datums
from chartdb.charts.retrieval.sweep import wrapped
from chartdb.errors import ChartdbError, Place, Problem
from chartdb.formats.positions import Positions
from chartdb.geo.datums import UNKNOWN_DATUM_M, Datum
from chartdb.geo.plane import Box
from chartdb.geo.positions import Position, format_position
from chartdb.rendering.report import Report, Section


def on_wgs84(positions: Positions, datums: Datums, default: Datum) -> Positions:
    """A row's own datum comes before the default."""
    points, doubts_m = np.stack([positions.lons, positions.lats], 1), positions.doubts_m.copy()
    told = []
    for datum, chosen in _by_datum(positions, datums, default):
        told += area_warnings([datum], positions.lats[chosen], positions.lons[chosen])
        points[chosen] = datum.points_to_wgs84(points[chosen])
        if not datum.is_determined:
            doubts_m[chosen] += UNKNOWN_DATUM_M
            told.append(
                f"The shift of the datum {datum.name} is unknown, so misses of up to 1 km count as near."
            )
    warnings = [*positions.warnings, *(Problem(Place(), each, severity="warning") for each in told)]
    return Positions(positions.ids, points[:, 1], wrapped(points[:, 0]), doubts_m, warnings)


def _by_datum(positions: Positions, datums: Datums, default: Datum) -> list[tuple[Datum, Any]]:
    """Each datum, with the index of its rows."""
    if not positions.datums:
        return [(default, slice(None))]
    names = np.array([name or "" for name in positions.datums])
    return [(datums.of_chart(name) if name else default, names == name) for name in np.unique(names).tolist()]


def area_warnings(datums: Sequence[Datum], lats: ArrayLike, lons: ArrayLike) -> list[str]:
    """A warning for each datum whose area some position lies far outside."""
    if not any(datum.area for datum in datums):
        return []
    spots = np.unique(np.stack([lons, lats]).round(1), axis=1).T.tolist()
    warnings = (datum.warning_for(Box(*spot, *spot)) for datum in datums for spot in spots)
    return list(dict.fromkeys(filter(None, warnings)))


def conversion_report(
    positions: Positions, datums: Datums, default: Datum, target: Datum, is_single: bool
) -> Report:
    points, accuracies = np.stack([positions.lons, positions.lats], 1), np.zeros(len(positions.ids), object)
    groups = _by_datum(positions, datums, default)
    for source, chosen in groups:
        for datum in (source, target):
            if not datum.is_determined:
                raise ChartdbError(
                    f"The shift of the datum {datum.name} is undetermined. "
                    f"{datum.source or 'Say what it means with `chartdb datum add`'}."
                )
        if source != target:
            accuracies[chosen] = [
                _accuracy_m(source, target, Position(lat, lon)) for lon, lat in points[chosen].tolist()
            ]
            points[chosen] = target.points_from_wgs84(source.points_to_wgs84(points[chosen]))
    lons, lats = points.T
    converted: list[dict[str, Any]] = [
        {
            "id": id,
            "lat": lat,
            "lon": lon,
            "position": format_position(Position(lat, lon), 2, seconds=True),
            "datum": target.name,
            "accuracy_m": accuracy_m,
        }
        for id, accuracy_m, lat, lon in zip(
            positions.ids,
            accuracies.tolist(),
            lats.round(10).tolist(),
            wrapped(lons).round(10).tolist(),
            strict=True,
        )
    ]
    if is_single:
        del converted[0]["id"]
    headings = ("id", "lat", "lon", "position", "datum", "accuracy_m")[is_single:]
    section = Section(
        f"From {', '.join(dict.fromkeys(source.name for source, _ in groups))} to {target.name}",
        headings,
        [list(row.values()) for row in converted],
    )
    return Report(section.title, [section], lambda: converted[0] if is_single else {"positions": converted})


def _accuracy_m(source: Datum, target: Datum, position: Position) -> float | None:
    one, other = source.at(position).accuracy_m, target.at(position).accuracy_m
    return None if one is None or other is None else round(math.hypot(one, other), 1)

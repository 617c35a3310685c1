"""Positions from one datum to another."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from chartdb.charts.retrieval.sweep import wrapped
from chartdb.errors import ChartdbError
from chartdb.formats.positions import Positions
from chartdb.geo.datums import UNKNOWN_DATUM_M, Datum
from chartdb.geo.plane import Box
from chartdb.geo.positions import Position, format_position
from chartdb.rendering.report import Report, Section


def on_wgs84(positions: Positions, datum: Datum) -> Positions:
    lons, lats = datum.points_to_wgs84(np.stack([positions.lons, positions.lats], 1)).T
    doubts_m = positions.doubts_m + (0 if datum.is_determined else UNKNOWN_DATUM_M)
    return replace(positions, lats=lats, lons=wrapped(lons), doubts_m=doubts_m)


def area_warnings(datums: Sequence[Datum], lats: ArrayLike, lons: ArrayLike) -> list[str]:
    """A warning for each datum whose area some position lies far outside."""
    if not any(datum.area for datum in datums):
        return []
    spots = np.unique(np.stack([lons, lats]).round(1), axis=1).T.tolist()
    warnings = (datum.warning_for(Box(*spot, *spot)) for datum in datums for spot in spots)
    return list(dict.fromkeys(filter(None, warnings)))


def conversion_report(positions: Positions, source: Datum, target: Datum, is_single: bool) -> Report:
    for datum in (source, target):
        if not datum.is_determined:
            raise ChartdbError(f"The shift of the datum {datum.name} is undetermined. {datum.source}.")
    points = np.stack([positions.lons, positions.lats], 1)
    lons, lats = (points if source == target else target.points_from_wgs84(source.points_to_wgs84(points))).T
    accuracy_m = (
        0 if source == target else round(math.hypot(source.accuracy_m or 0, target.accuracy_m or 0), 1)
    )
    unrated = source != target and None in (source.accuracy_m, target.accuracy_m)
    converted: list[dict[str, Any]] = [
        {
            "id": id,
            "lat": lat,
            "lon": lon,
            "position": format_position(Position(lat, lon), 2, seconds=True),
            "datum": target.name,
            "accuracy_m": None if unrated else accuracy_m,
        }
        for id, lat, lon in zip(
            positions.ids, lats.round(10).tolist(), wrapped(lons).round(10).tolist(), strict=True
        )
    ]
    if is_single:
        del converted[0]["id"]
    headings = ("id", "lat", "lon", "position", "datum", "accuracy_m")[is_single:]
    section = Section(
        f"From {source.name} to {target.name}", headings, [list(row.values()) for row in converted]
    )
    return Report(section.title, [section], lambda: converted[0] if is_single else {"positions": converted})

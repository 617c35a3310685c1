"""A Helmert fit as a report, and as a datum."""

import math

import numpy as np

from chartdb.control.computing import metres
from chartdb.control.pairs import Pairs
from chartdb.errors import ChartdbError
from chartdb.geo.cartesian import geodesic, to_geodetic
from chartdb.geo.datums import Datum, Ellipsoid, helmert_operation
from chartdb.geo.helmert import HelmertFit
from chartdb.rendering.report import Report, Section
from chartdb.text import counted, squash

_PARAMETERS = (
    *((f"t{axis}", "m", 5) for axis in "xyz"),
    *((f"r{axis}", "arcsec", 7) for axis in "xyz"),
    ("scale", "ppm", 6),
)
# No datum is so badly surveyed; a point has been mistyped or mismatched.
_BLUNDER_M = 100.0


def fit_report(pairs: Pairs, fit: HelmertFit, convention: str, saved: Datum | None = None) -> Report:
    """The coordinate-frame convention differs only in the sign of its rotations."""
    turn = -1 if convention == "coordinate-frame" else 1
    rows = [
        (name, round(value * (turn if unit == "arcsec" else 1), places) + 0.0, round(error, places), unit)
        for (name, unit, places), value, error in zip(
            _PARAMETERS, fit.parameters.tolist(), fit.errors.tolist(), strict=False
        )
    ]
    axes = ("east", "north", "up")[: 3 if pairs.has_heights else 2]
    residuals = [
        {"id": id, **metres(miss, axes), "length_m": round(math.hypot(*miss), 4)}
        for id, miss in zip(pairs.ids, fit.residuals[:, : len(axes)], strict=True)
    ]
    notes = [
        f"{counted(len(pairs.ids), 'point')}, equally weighted; one coordinate fits to {fit.sigma_m:.4f} m."
    ]
    notes.append(f"The parameters lead from {pairs.frames[0]} to {pairs.frames[1]}.")
    if len(rows) == 7:
        notes.append(f"Rotations are in the {convention} convention.")
    if not pairs.has_heights:
        notes.append("Heights are lacking, so only the horizontal positions were fitted.")
    if pairs.unmatched:
        notes.append(f"In one table only, so not used: {', '.join(pairs.unmatched)}.")
    if saved:
        notes.append(f"Saved as the datum {saved.name}, good to {saved.accuracy_m} m at these points.")
    data = {
        "from": pairs.frames[0],
        "to": pairs.frames[1],
        "convention": convention,
        "parameters": {f"{name}_{unit}": value for name, value, _, unit in rows},
        "standard_errors": {f"{name}_{unit}": error for name, _, error, unit in rows},
        "sigma_m": round(fit.sigma_m, 5),
        "residuals": residuals,
        "unmatched": pairs.unmatched,
        "saved_as": saved and saved.name,
    }
    headings = ("Point", *map(str.capitalize, axes), "Length")
    sections = [
        Section(f"Parameters ({convention})", ("Parameter", "Estimate", "Standard error", "Unit"), rows),
        Section("Residuals (m): given minus fitted", headings, [list(each.values()) for each in residuals]),
    ]
    return Report(f"Helmert fit from {pairs.frames[0]} to {pairs.frames[1]}", sections, lambda: data, notes)


def datum_from(name: str, pairs: Pairs, fit: HelmertFit, ellipsoid: Ellipsoid, origin: str) -> Datum:
    """The target is taken for WGS 84. The accuracy is the datum's worst miss at the points."""
    source, target = (squash(frame) for frame in pairs.frames)
    if "wgs84" in source and "wgs84" not in target:
        raise ChartdbError(
            f"A datum leads to WGS 84, but this fit starts from {pairs.frames[0]}. Add --reverse."
        )
    tx, ty, tz, rx, ry, rz, scale = np.pad(fit.parameters, (0, 7 - len(fit.parameters))).tolist()
    operation = helmert_operation(ellipsoid, (tx, ty, tz), (rx, ry, rz), scale)
    trial = Datum(name, operation=operation)
    local = [to_geodetic(xyz, ellipsoid).position for xyz in pairs.source]
    world = [to_geodetic(xyz).position for xyz in pairs.target]
    miss_m = max(geodesic(trial.to_wgs84(here), there)[0] for here, there in zip(local, world, strict=True))
    if not miss_m <= _BLUNDER_M:
        raise ChartdbError(
            f"The fit misses a point by {miss_m:,.0f} m, so it was not saved. "
            "Run it without --save-as and check the residuals, or fit 3 parameters."
        )
    lons, lats = [at.lon for at in world], [at.lat for at in world]
    return Datum(
        name,
        operation=operation,
        accuracy_m=math.ceil(miss_m * 100) / 100,
        source=f"{len(fit.parameters)}-parameter fit to {counted(len(world), 'point')} of {origin}",
        area=(min(lons), min(lats), max(lons), max(lats)),
    )

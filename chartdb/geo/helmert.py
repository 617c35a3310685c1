"""The least-squares Helmert transformation between two sets of Earth-centred positions.

The model is X₂ = T + (1 + D)(X₁ + R × X₁): the position-vector convention, as PROJ applies it.
"""

import math
from dataclasses import dataclass

import numpy as np

from chartdb.errors import BadValueError
from chartdb.geo.cartesian import horizon_at
from chartdb.geo.distance import Floats
from chartdb.text import counted

# Rotations and scale are solved as metres at this radius, so that all unknowns are of one size.
_RADIUS_M = 6_378_137.0
_UNITS = np.array([1, 1, 1, *[math.degrees(3600) / _RADIUS_M] * 3, 1e6 / _RADIUS_M])
# A height taken as zero may be 100 m out. It must not bend the fit, only settle what nothing else does.
_UNKNOWN_HEIGHT_WEIGHT = 1e-3
_ONE_PLACE_M = 0.01
_LEAST_BREADTH = 1e-3


@dataclass(frozen=True)
class HelmertFit:
    """`parameters` are three translations in metres, then any three rotations in arcseconds and ppm of scale.

    `residuals` are target minus transformed source: east, north and up. `sigma_m` is for one coordinate.
    """

    parameters: Floats
    errors: Floats
    residuals: Floats
    sigma_m: float


def fit_helmert(source: Floats, target: Floats, unknowns: int = 7, has_heights: bool = True) -> HelmertFit:
    """Every point has the same weight. Without heights, the fit is to the horizontal positions."""
    counted_axes = 3 if has_heights else 2
    _check_spread(source, target, unknowns, least=unknowns // counted_axes + 1)
    horizons = np.stack([horizon_at(point) for point in target])
    design = horizons @ np.stack([_partials(point)[:, :unknowns] for point in source])
    shifts = np.einsum("nij,nj->ni", horizons, target - source)
    weights = np.array([1, 1, 1 if has_heights else _UNKNOWN_HEIGHT_WEIGHT])
    solver = np.linalg.pinv((design * weights[:, None]).reshape(-1, unknowns))
    solution = solver @ (shifts * weights).ravel()
    residuals = shifts - design @ solution
    sigma_m = math.sqrt((residuals[:, :counted_axes] ** 2).sum() / (counted_axes * len(source) - unknowns))
    parameters = solution * _UNITS[:unknowns]
    if unknowns == 7:  # The linear equations give (1 + D)R.
        parameters[3:6] /= 1 + parameters[6] / 1e6
    errors = sigma_m * np.linalg.norm(solver, axis=1) * _UNITS[:unknowns]
    return HelmertFit(parameters, errors, residuals, sigma_m)


def _partials(point: Floats) -> Floats:
    x, y, z = point / _RADIUS_M
    return np.array([[1, 0, 0, 0, z, -y, x], [0, 1, 0, -z, 0, x, y], [0, 0, 1, y, -x, 0, z]])


def _check_spread(source: Floats, target: Floats, unknowns: int, least: int) -> None:
    remedy = ", or fit 3 parameters." if unknowns == 7 else "."
    if len(source) < least:
        raise BadValueError(
            f"A {unknowns}-parameter fit needs {least} points or more, to leave a check, "
            f"but has {counted(len(source), 'point')}. Add points{remedy}"
        )
    for points in (source, target):
        length, breadth, *_ = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
        if length < _ONE_PLACE_M:
            raise BadValueError("The points are all at one place. Add points that lie apart.")
        if unknowns == 7 and breadth < max(_ONE_PLACE_M, length * _LEAST_BREADTH):
            raise BadValueError(
                f"The points lie on one line, so the rotation about it is unknown. Add a point off it{remedy}"
            )

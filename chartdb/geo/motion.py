"""A station that moves in a straight line. Epochs are decimal years."""

from dataclasses import dataclass

import numpy as np

from chartdb.errors import BadValueError
from chartdb.geo.distance import Floats


@dataclass(frozen=True)
class Motion:
    """The position at `epoch` and the velocity a year. Two solutions leave no standard errors."""

    epoch: float
    position: Floats
    velocity: Floats
    position_errors: Floats | None
    velocity_errors: Floats | None
    residuals: Floats


def moved(position: Floats, velocity: Floats, from_epoch: float, to_epoch: float) -> Floats:
    return position + velocity * (to_epoch - from_epoch)


def fit_motion(epochs: Floats, positions: Floats, epoch: float) -> Motion:
    """An unweighted line through each of X, Y and Z."""
    if len(set(epochs.tolist())) < 2:
        raise BadValueError("A velocity needs positions at two epochs or more. Add solutions to the series.")
    design = np.stack([np.ones(len(epochs)), epochs - epoch], axis=1)
    solver = np.linalg.pinv(design)
    offset, velocity = line = solver @ (positions - positions[0])
    residuals = positions - positions[0] - design @ line
    if len(epochs) == 2:
        return Motion(epoch, positions[0] + offset, velocity, None, None, residuals)
    variances = (residuals**2).sum(axis=0) / (len(epochs) - 2)
    errors = np.sqrt(np.outer((solver**2).sum(axis=1), variances))
    return Motion(epoch, positions[0] + offset, velocity, errors[0], errors[1], residuals)

"""Whether a position is by the sea, or by a great lake."""

from functools import cache
from itertools import product

import numpy as np

from chartdb.rendering.maps.coastline import rings_of

# A position counts if a shore is in its cell or the next: that is, within about 10 to 30 km.
_CELLS_IN_A_DEGREE = 10
_LEAST_LAKE_DEGREES = 0.75
_AROUND = 360 * _CELLS_IN_A_DEGREE


def near_a_coast(lat: float, lon: float) -> bool:
    row, column = int((lat + 90) * _CELLS_IN_A_DEGREE), int((lon + 180) * _CELLS_IN_A_DEGREE)
    reach = round(1 / max(0.1, np.cos(np.radians(lat))))
    steps = product((-1, 0, 1), range(-reach, reach + 1))
    return any((row + up) * _AROUND + (column + along) % _AROUND in _cells() for up, along in steps)


@cache
def _cells() -> frozenset[int]:
    shores = rings_of("h")
    west, south, east, north = shores.limits
    is_sea = shores.least_pixels == shores.least_pixels.min()
    is_wide = np.minimum(east - west, north - south) > _LEAST_LAKE_DEGREES
    points = shores.points[: shores.starts[-1]][np.repeat(is_sea | is_wide, np.diff(shores.starts))]
    columns, rows = ((points + np.array([180, 90])) * _CELLS_IN_A_DEGREE).astype(np.int64).T
    return frozenset(np.unique(rows * _AROUND + columns % _AROUND).tolist())

"""A notice's positions as they are to be plotted on one chart: on its datum, rounded to suit its scale."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chartdb.geo.datums import Datum
from chartdb.geo.positions import NAUTICAL_MILE_M, checked_position, format_position
from chartdb.geo.shapes import Shape

_ROUNDING_ON_PAPER_M = 0.0002


class Plot(NamedTuple):
    """One position of the shape with this number."""

    shape: int
    lat: float
    lon: float
    text: str


def decimals_for(scale: int | None) -> int:
    """The decimals of a minute at which rounding moves a position by at most 0.2 mm on the chart."""
    fine_enough = (
        d for d in (1, 2, 3) if NAUTICAL_MILE_M / 10**d / 2 <= _ROUNDING_ON_PAPER_M * (scale or 5000)
    )
    return next(fine_enough, 4)


def plots_of(shapes: Sequence[Shape], datum: Datum, decimals: int) -> list[list[Plot]]:
    """For each shape. Where the datum's shift is undetermined, the figures are those on WGS 84."""
    plots = []
    for number, shape in enumerate(shapes, 1):
        points = datum.points_from_wgs84(
            np.array([(position.lon, position.lat) for position in shape.positions])
        )
        rounded = [checked_position(lat, lon) for lon, lat in (np.round(points * 60, decimals) / 60).tolist()]
        plots.append(
            [Plot(number, round(p.lat, 8), round(p.lon, 8), format_position(p, decimals)) for p in rounded]
        )
    return plots

"""The variation at a place and day: from the World Magnetic Model since its epoch, and from IGRF before."""

import threading
from calendar import isleap
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from chartdb.errors import BadValueError
from chartdb.geo.positions import Position
from chartdb.rendering.language import Phrase

FIRST_YEAR = 1900
_WMM, _WMM_FROM, _WMM_UNTIL = "WMM2025", 2025, 2030
_IGRF = "IGRF-14"
# The horizontal intensities that bound WMM's blackout and caution zones.
_BLACKOUT_NT, _CAUTION_NT = 2000, 6000
# Neither library gives the rate at an instant.
_STEP_YEARS = 0.001
# pygeomag works in arrays that belong to its model.
_wmm_in_use = threading.Lock()


@dataclass(frozen=True, slots=True)
class Variation:
    """Degrees, with east positive. `warnings` say why the figures may not be trusted."""

    variation_deg: float
    annual_change_deg: float
    model: str
    horizontal_nt: float
    warnings: tuple[str, ...] = ()


def variation_at(position: Position, day: date, height_km: float = 0) -> Variation:
    if day.year < FIRST_YEAR:
        raise BadValueError(f"The magnetic models begin in 1900, so there is no variation for {day}.")
    return variation_in(position, decimal_year(day), height_km)


def variation_in(position: Position, year: float, height_km: float = 0) -> Variation:
    model, field = (_WMM, _wmm_field) if year >= _WMM_FROM else (_IGRF, _igrf_field)
    angle, horizontal = field(position, year, height_km)
    later, _ = field(position, year + _STEP_YEARS, height_km)
    warnings = []
    if year >= _WMM_UNTIL:
        warnings.append(
            Phrase("{model} ends with {year}, so this is extrapolated.", model=model, year=_WMM_UNTIL - 1)
        )
    if horizontal < _BLACKOUT_NT:
        warnings.append(Phrase("So near a magnetic pole, the variation and a compass are unreliable."))
    elif horizontal < _CAUTION_NT:
        warnings.append(Phrase("Near a magnetic pole, the variation and a compass are less accurate."))
    return Variation(angle, signed(later - angle) / _STEP_YEARS, model, horizontal, tuple(warnings))


def decimal_year(day: date) -> float:
    return day.year + (day.timetuple().tm_yday - 1) / (365 + isleap(day.year))


def signed(degrees: float) -> float:
    """The same angle within ±180°, which the variation passes between a magnetic and a true pole."""
    return (degrees + 180) % 360 - 180


def _wmm_field(position: Position, year: float, height_km: float) -> tuple[float, float]:
    with _wmm_in_use:
        field = _wmm().calculate(
            position.lat, position.lon, height_km, year, allow_date_outside_lifespan=True
        )
    return field.d, field.h


@cache
def _wmm() -> Any:
    from pygeomag import GeoMag
    from pygeomag.wmm.wmm_2025 import WMM_2025

    return GeoMag(coefficients_data=WMM_2025)


def _igrf_field(position: Position, year: float, height_km: float) -> tuple[float, float]:
    from pyIGRF14 import igrf_value

    angle, _, horizontal, *_ = igrf_value(position.lat, position.lon, height_km, year)
    return float(angle), float(horizontal)

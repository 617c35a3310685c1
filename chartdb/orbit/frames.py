"""Time, the Earth's orientation and the bodies. A time is seconds of TAI since the start of MJD 51544."""

from datetime import date
from functools import cache

import erfa
import numpy as np
from astropy_iers_data import IERS_B_FILE
from scipy.interpolate import CubicSpline

from chartdb.errors import ChartdbError
from chartdb.geo.distance import Floats

DAY = 86400.0
_MJD, _JD = 51544, 2451544.5
_ORDINAL_OF_MJD_0 = 678576
_PLANETS = {"venus": 2, "mars": 4, "jupiter": 5, "saturn": 6}


def mjd_of(day: date) -> int:
    return day.toordinal() - _ORDINAL_OF_MJD_0


def day_of(mjd: float) -> date:
    return date.fromordinal(int(mjd) + _ORDINAL_OF_MJD_0)


@cache
def _series() -> Floats:
    """Rows of MJD, the pole's x and y, and UT1-UTC, from 1972, when UTC took whole leap seconds."""
    rows = np.loadtxt(IERS_B_FILE, usecols=(4, 5, 6, 7))
    return np.array(rows[rows[:, 0] >= mjd_of(date(1972, 1, 1))])


def _leap_seconds(mjd: Floats | int) -> Floats:
    return np.asarray(erfa.dat(*erfa.jd2cal(2400000.5, mjd)[:3], 0.0))


def time_of(mjd: int, utc_seconds: float) -> float:
    first, last = _series()[[0, -1], 0]
    if not first <= mjd + utc_seconds / DAY <= last:
        raise ChartdbError(
            f"{day_of(mjd)} is outside the Earth orientation series, {day_of(first)} to {day_of(last)}. "
            "A newer astropy-iers-data has later days."
        )
    return (mjd - _MJD) * DAY + utc_seconds + float(_leap_seconds(mjd))


def _hours(times: Floats) -> tuple[Floats, Floats]:
    """Hourly nodes for what is slow to compute and slow to change, and the same in days of TT."""
    hours = np.arange(times.min() - 7200, times.max() + 10800, 3600)
    return hours, (hours + 32.184) / DAY


def to_earth(times: Floats) -> Floats:
    """The matrices from the celestial frame to the Earth-fixed one."""
    hours, tt = _hours(times)
    mjd, x, y, ut1_utc = _series().T
    leaps = _leap_seconds(mjd)
    days = (mjd - _MJD) * DAY + leaps
    near = (days > hours[0] - 5 * DAY) & (days < hours[-1] + 5 * DAY)
    x, y, ut1_tai = CubicSpline(days[near], np.c_[x, y, ut1_utc - leaps][near])(times).T
    pole = erfa.pom00(x * erfa.DAS2R, y * erfa.DAS2R, erfa.sp00(_JD, times / DAY))
    angle = erfa.era00(_JD, (times + ut1_tai) / DAY)
    return np.asarray(erfa.c2tcio(CubicSpline(hours, erfa.c2i06a(_JD, tt))(times), angle, pole))


def bodies_at(times: Floats) -> dict[str, Floats]:
    """Celestial metres from the Earth's centre."""
    hours, tt = _hours(times)
    sun = -erfa.epv00(_JD, tt)[0]["p"]
    places = {name: erfa.plan94(_JD, tt, number)["p"] + sun for name, number in _PLANETS.items()}
    places |= {"sun": sun, "moon": erfa.moon98(_JD, tt)["p"]}
    return {name: CubicSpline(hours, place * erfa.DAU)(times) for name, place in places.items()}


def turned(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("nij,nj->ni", matrices, vectors))


def turned_back(matrices: Floats, vectors: Floats) -> Floats:
    return turned(matrices.transpose(0, 2, 1), vectors)


def dot(a: Floats, b: Floats) -> Floats:
    """Row by row, as a column."""
    return np.asarray(np.einsum("ni,ni->n", a, b)[:, None])


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))

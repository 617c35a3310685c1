"""Accelerations in m/s², for rows of positions in metres from the Earth's centre."""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from chartdb.geo.distance import Floats
from chartdb.orbit.frames import dot, length
from chartdb.resources import SEEDS

GM, RADIUS, LIGHT = 3.986004415e14, 6378136.3, 299792458.0
GM_OF = {"sun": 1.32712440041e20, "moon": 4.9028001e12, "venus": 3.24858592e14}
GM_OF |= {"mars": 4.2828375e13, "jupiter": 1.26712765e17, "saturn": 3.7940585e16}
_AU, _SUN_RADIUS, _SOLAR_PRESSURE, _K2 = 149597870700.0, 6.96e8, 4.5605e-6, 0.3
Field = Mapping[tuple[int, int], complex]


@cache
def egm96() -> Field:
    """C - iS by degree and order, no longer normalised."""
    field = {}
    for degree, order, c, s in np.loadtxt(SEEDS / "geodesy" / "egm96.csv", delimiter=",", skiprows=1):
        n, m = int(degree), int(order)
        field[n, m] = complex(c, -s) * math.sqrt((2 if m else 1) * (2 * n + 1) / math.perm(n + m, 2 * m))
    return field


def central(r: Floats) -> Floats:
    return -GM * r / length(r) ** 3


def harmonics(r: Floats, field: Field) -> Floats:
    """In the Earth-fixed frame, by Cunningham's recursion."""
    squared = dot(r, r)[:, 0]
    x, y, z = r.T * RADIUS / squared
    ratio, top = RADIUS**2 / squared, max(n for n, _ in field) + 1
    v = {(0, 0): np.sqrt(ratio) + 0j}
    for m in range(top + 1):
        if m:
            v[m, m] = (2 * m - 1) * (x + 1j * y) * v[m - 1, m - 1]
        for n in range(m + 1, top + 1):
            v[n, m] = (2 * n - 1) / (n - m) * z * v[n - 1, m]
            v[n, m] -= (n + m - 1) / (n - m) * ratio * v.get((n - 2, m), 0)
    across, up = np.zeros(len(r), complex), np.zeros(len(r))
    for (n, m), k in field.items():
        across -= (k / 2 if m else k) * v[n + 1, m + 1]
        if m:
            across += np.conj((n - m + 2) * (n - m + 1) * k / 2 * v[n + 1, m - 1])
        up -= (n - m + 1) * (k * v[n + 1, m]).real
    return np.asarray(GM / RADIUS**2 * np.column_stack([across.real, across.imag, up]))


def third_body(r: Floats, body: Floats, gm: float) -> Floats:
    return gm * ((body - r) / length(body - r) ** 3 - body / length(body) ** 3)


def solid_tide(r: Floats, body: Floats, gm: float) -> Floats:
    out, towards = r / length(r), body / length(body)
    cosine = dot(out, towards)
    size = 1.5 * _K2 * gm * RADIUS**5 / (length(body) ** 3 * length(r) ** 4)
    return size * ((1 - 5 * cosine**2) * out + 2 * cosine * towards)


def sunlight(r: Floats, sun: Floats, area_per_mass: float) -> Floats:
    """The area includes the reflectivity. The light fades evenly across the penumbra."""
    away = r - sun
    apart = np.arccos(np.clip(dot(r, away) / (length(r) * length(away)), -1, 1))
    limb = np.arcsin(np.minimum(RADIUS / length(r), 1))
    lit = np.clip(0.5 + (apart - limb) * length(away) / (2 * _SUN_RADIUS), 0, 1)
    return np.asarray(lit * _SOLAR_PRESSURE * area_per_mass * _AU**2 * away / length(away) ** 3)


def along_track(v: Floats, size: float) -> Floats:
    return size * v / length(v)

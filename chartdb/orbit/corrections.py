"""What lies between a measured range and the distance between two centres, in metres."""

from collections.abc import Mapping

import numpy as np

from chartdb.geo.distance import Floats
from chartdb.orbit.forces import GM, RADIUS
from chartdb.orbit.frames import DAY, dot, length

_H2, _L2 = 0.6090, 0.0852
# Multiples of the time of day, the mean longitudes of the Sun, the Moon and its perigee, and a right angle.
CONSTITUENTS = {
    "M2": (2, 2, -2, 0, 0),
    "S2": (2, 0, 0, 0, 0),
    "N2": (2, 2, -3, 1, 0),
    "K2": (2, 2, 0, 0, 0),
    "K1": (1, 1, 0, 0, 1),
    "O1": (1, 1, -2, 0, -1),
    "P1": (1, -1, 0, 0, -1),
    "Q1": (1, 1, -3, 1, -1),
    "MF": (0, 0, 2, 0, 0),
    "MM": (0, 0, 1, -1, 0),
    "SSA": (0, 2, 0, 0, 0),
}
# For each constituent, rows of east, north and up: centimetres, and degrees of lag on Greenwich.
Loading = Mapping[str, Floats]


def refraction(sine: Floats, weather: Floats, nanometres: Floats, lat: Floats, height_m: Floats) -> Floats:
    """Marini and Murray, 1973, from the elevation's sine and rows of hPa, kelvin and per cent humidity."""
    pressure, kelvin, humidity = weather.T
    vapour = humidity * 0.0611 * 10 ** (7.5 * (kelvin - 273.15) / (kelvin - 35.85))
    cosine, microns = np.cos(np.radians(2 * lat)), nanometres / 1000
    k = 1.163 - 0.00968 * cosine - 0.00104 * kelvin + 0.00001435 * pressure
    a = 0.002357 * pressure + 0.000141 * vapour
    b = 1.084e-8 * pressure * kelvin * k + 4.734e-8 * pressure**2 / kelvin * 2 / (3 - 1 / k)
    colour = 0.9650 + 0.0164 / microns**2 + 0.000228 / microns**4
    site = 1 - 0.0026 * cosine - 0.00031 * height_m / 1000
    return np.asarray(colour / site * (a + b) / (sine + b / (a + b) / (sine + 0.01)))


def station_tide(station: Floats, body: Floats, gm: float) -> Floats:
    up, towards = station / length(station), body / length(body)
    cosine, size = dot(up, towards), gm / GM * RADIUS**4 / length(body) ** 3
    return size * (_H2 * (1.5 * cosine**2 - 0.5) * up + 3 * _L2 * cosine * (towards - cosine * up))


def centre_of_mass(offset_m: float, is_applied: Floats) -> Floats:
    """The reflectors are nearer than the centre, unless the station has allowed for that."""
    return -offset_m * (1 - is_applied)


def ocean_loading(times: Floats, loading: Loading) -> Floats:
    """Rows of east, north and up."""
    days = times / DAY - 0.5
    longitudes = 280.4665 + 0.98564736 * days, 218.3165 + 13.17639648 * days, 83.3532 + 0.11140352 * days
    angles = np.column_stack([360 * times / DAY, *longitudes, np.full_like(days, 90)])
    moved = np.zeros((len(times), 3))
    for name, wave in loading.items():
        phase = angles @ np.array(CONSTITUENTS[name])
        moved += wave[:, 0] / 100 * np.cos(np.radians(phase[:, None] - wave[:, 1]))
    return moved

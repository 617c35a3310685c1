"""What lies between a measured range and the distance between two centres, in metres."""

import numpy as np

from chartdb.geo.cartesian import Floats
from chartdb.orbit.forces import GM, RADIUS
from chartdb.orbit.frames import dot, length

_H2, _L2 = 0.6090, 0.0852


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

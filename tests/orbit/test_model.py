import numpy as np
import pytest

from chartdb.orbit import corrections, forces
from chartdb.orbit.forces import GM, GM_OF, RADIUS

R = np.array([[1.2e7, 0, 0]])
X = np.array([[1.0, 0, 0]])
MOON = 3.844e8 * X


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=1e-20)


def test_central_pull():
    assert forces.central(RADIUS * X) == close(-9.798 * X, 1e-4)


def test_harmonics_are_the_gradient_of_their_potential():
    def potential(x, y, z):
        r = np.linalg.norm([x, y, z])
        return GM * RADIUS**2 / r**5 * (-(3 * z * z - r * r) / 2 + 3 * (2 * (x * x - y * y) + 3 * 2 * x * y))

    at = np.array([7e6, -5e6, 8e6])
    slope = [(potential(*at + step) - potential(*at - step)) / 2 for step in np.eye(3)]
    assert forces.harmonics(at[None], {(2, 0): -1, (2, 2): 2 - 3j})[0] == close(slope)
    assert forces.egm96()[2, 0].real == close(-1.0826267e-3)


def test_a_third_body_stretches():
    assert forces.third_body(R, 1.5e11 * X, 1e20) == close(2e20 * R / 1.5e11**3, 1e-3)


def test_the_tidal_bulge_pulls():
    assert forces.solid_tide(R, MOON, 1e12) == close(-0.9e12 * RADIUS**5 / 3.844e8**3 / 1.2e7**4 * X)


def test_sunlight_pushes_except_in_shadow():
    assert forces.sunlight(R, 1.496e11 * X, 1) == close(-4.5605e-6 * X, 1e-3)
    assert not forces.sunlight(-R, 1.496e11 * X, 1).any()


def test_along_track():
    assert forces.along_track(np.array([[0, 3.0, 4]]), 10)[0] == close([0, 6, 8])


def test_refraction():
    delay = corrections.refraction(np.array([1, 0.5]), np.array([[1013.25, 288, 50]]), 532, 45, 0)
    assert delay == close([2.45, 4.88], 3e-3)


def test_the_ground_rises_under_the_moon():
    assert corrections.station_tide(RADIUS * X, MOON, GM_OF["moon"]) == close(0.218 * X, 3e-3)


def test_ocean_loading_lags():
    waves = {"S2": np.array([[0, 0], [0, 0], [2, 90]])}
    assert corrections.ocean_loading(np.array([3, 9]) * 3600.0, waves)[:, 2] == close([0.02, -0.02])


def test_centre_of_mass_is_taken_off_once():
    assert corrections.centre_of_mass(0.251, np.array([0, 1])).tolist() == [-0.251, 0]

"""The published worked examples, each at its tolerance."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer
from pytest import approx

from chartdb.charts.datums.register import Datums
from chartdb.control.computing import baseline_report, end_at
from chartdb.control.register import published_points
from chartdb.errors import BadValueError
from chartdb.geo.cartesian import WGS84, Geodetic, geodesic, permanent_tide, to_cartesian, to_geodetic
from chartdb.geo.datums import ellipsoid_named
from chartdb.geo.helmert import fit_helmert
from chartdb.geo.motion import fit_motion, moved
from chartdb.geo.positions import Position
from support import read_csv, shared

BESSEL = ellipsoid_named("6377397.155,299.152813")
TAISHO = Geodetic(35 + 39 / 60 + 16.7 / 3600, 139 + 44 / 60 + 43.398 / 3600, 25.404)
SHIMOSATO_1990 = np.array([-3822388.272, 3699363.582, 3507573.187])
PORTS = np.array([to_cartesian(Geodetic(*at)) for at in [(35, 139), (26, 127), (45, 141), (27, 142, 300)]])


def table(name):
    return read_csv(shared(f"geodesy/{name}.csv"))


def vector(row, pattern, parts="xyz"):
    return np.array([float(row[pattern.format(part)]) for part in parts])


def geodetic(row, frame):
    return Geodetic(*vector(row, frame + "_{}", ("lat_deg", "lon_deg", "h_ell_m")))


def test_tokyo_taisho_gives_its_printed_coordinates_and_the_shift_of_2000():
    xyz = to_cartesian(TAISHO, BESSEL)
    assert xyz == approx([-3959250.616, 3352300.155, 3696770.415], abs=0.001)
    shift = np.array([-3959396.999, 3352807.452, 3697450.859]) - xyz
    assert shift == approx([-146.383, 507.298, 680.443], abs=0.002)


def test_shimosato_gives_the_shift_of_1994():
    shift = to_cartesian(Geodetic(33.574304444, 135.939871389, 62.44), BESSEL) - SHIMOSATO_1990
    assert shift == approx([146.229, -507.565, -681.858], abs=0.02)


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(-11_000, 9_000))
def test_conversion_agrees_with_proj_and_comes_back(lat, lon, height):
    xyz = to_cartesian(Geodetic(lat, lon, height))
    assert xyz == approx(
        Transformer.from_pipeline("+proj=cart +ellps=WGS84").transform(lon, lat, height), abs=1e-5
    )
    assert to_cartesian(to_geodetic(xyz)) == approx(xyz, abs=1e-5)


def test_the_shimosato_series_gives_the_printed_position_and_errors():
    rows = table("shimosato_series")
    epochs = np.array([float(row["epoch"]) for row in rows])
    motion = fit_motion(epochs, np.array([vector(row, "{}_m") for row in rows]), 1990.0)
    assert motion.position == approx(SHIMOSATO_1990, abs=0.001)
    assert motion.position_errors == approx([0.019, 0.017, 0.018], abs=0.001)


def test_the_solution_of_2000_moved_to_1990_differs_as_printed():
    at_1997 = end_at(published_points()["F3"], Datums(None)).xyz
    at_1990 = moved(at_1997, np.array([0.0032, 0.0026, -0.0067]), 1997.0, 1990.0)
    assert at_1990 - SHIMOSATO_1990 == approx([-0.105, -0.034, -0.023], abs=0.001)


def test_the_register_gives_the_fourteen_printed_baselines():
    points, datums = published_points(), Datums(None)
    ends = {point.name: end_at(point, datums) for id, point in points.items() if id.startswith("S")}
    printed = [row for row in table("baselines") if row["length_printed_m"]]
    assert len(printed) == 14
    for row in printed:
        facts = baseline_report(end_at(points["F2"], datums), ends[row["to_point"]]).data()
        assert facts["length_m"] == approx(float(row["length_printed_m"]), abs=0.01)
        assert vector(facts, "d{}_m") == approx(vector(row, "d{}_m"), abs=0.01)


def test_the_permanent_tide_at_shimosato():
    assert permanent_tide(SHIMOSATO_1990) == approx([0, -0.0234, 0.0050], abs=0.0005)


@pytest.mark.parametrize(
    ("laser", "doppler"),
    [
        ("S01", "D24"),
        ("S02", "D39"),
        ("S04", "D03"),
        ("S07", "D32"),
        ("S08", "D22"),
        ("S09", "D18"),
        ("S10", "D19"),
    ],
)
def test_laser_and_doppler_corrections_agree(laser, doppler):
    one, other = published_points()[laser], published_points()[doppler]
    assert (one.dlat_arcsec, one.dlon_arcsec) == approx((other.dlat_arcsec, other.dlon_arcsec), abs=0.25)


def test_doppler_points_reach_wgs84_from_tokyo_and_not_from_their_campaign_frames():
    rows = [row for row in table("control_points") if row["world_offset_from_JHD1994_m"]]
    for row in rows:
        at = published_points()[row["id"]].on_wgs84(Datums(None))
        tokyo = geodetic(row, "tokyo")._replace(height_m=0)  # A datum moves positions at no height.
        xyz = to_cartesian(tokyo, BESSEL) - [146.229, -507.565, -681.858]
        assert geodesic(at, to_geodetic(xyz).position)[0] < 0.001
        assert geodesic(at, Position(float(row["world_lat_deg"]), float(row["world_lon_deg"])))[0] > 1
    assert len(rows) > 40 and published_points()["D11"].position is None


def test_a_doppler_point_is_predicted_by_the_others_of_its_campaign():
    rows = [row for row in table("control_points") if row["campaign"] and row["world_h_ell_m"]]
    predicted = 0
    for row in rows:
        world = ellipsoid_named("WGS72") if row["world_ellipsoid"] == "WGS 72" else WGS84
        shifts = [
            to_cartesian(geodetic(other, "world"), world) - to_cartesian(geodetic(other, "tokyo"), BESSEL)
            for other in rows
            if other["campaign"] == row["campaign"] and other is not row
        ]
        if shifts:
            predicted += 1
            at = to_geodetic(to_cartesian(geodetic(row, "tokyo"), BESSEL) + np.mean(shifts, axis=0), world)
            assert at[:2] == approx(geodetic(row, "world")[:2], abs=0.002 / 3600)
            assert at.height_m == approx(float(row["world_h_ell_m"]), abs=0.02)
    assert predicted >= 38


@pytest.mark.parametrize(
    ("name", "sigmas"), [("JHDSC-1", 1), ("JHDSC-2", 1), ("JHDSC-3", 2.5), ("JHDSC-4", 3)]
)
def test_the_four_helmert_sets(name, sigmas):
    rows = [row for row in table("helmert_pairs") if row["set"] == name]
    fit = fit_helmert(*(np.array([vector(row, f + "_{}_m") for row in rows]) for f in ("jhdsc", "itrf89")))
    known = {row["kind"]: row for row in table("helmert_fits") if row["set"] == name}
    columns = ("tx_cm", "ty_cm", "tz_cm", "rx_mas", "ry_mas", "rz_mas", "scale_1e8")
    units = np.array([100, 100, 100, 1000, 1000, 1000, 100])
    assert fit.parameters * units == approx(vector(known["refit"], "{}", columns), abs=0.01)
    assert fit.errors * units == approx(vector(known["refit"], "sigma_{}", columns), abs=0.01)
    misses = abs(fit.parameters * units - vector(known["printed"], "{}", columns))
    assert (misses <= sigmas * vector(known["printed"], "sigma_{}", columns)).all()


def test_a_fit_recovers_what_proj_applied_even_when_it_is_large():
    helmert = "+proj=helmert +x=100 +y=-200 +z=300 +rx=20 +ry=-30 +rz=40 +s=250 +convention=position_vector"
    target = np.array(Transformer.from_pipeline(helmert).transform(*PORTS.T)).T
    assert fit_helmert(PORTS, target).parameters == approx([100, -200, 300, 20, -30, 40, 250], abs=1e-5)


@pytest.mark.parametrize(
    ("points", "unknowns", "words"),
    [
        (PORTS[:2], 7, "needs 3 points"),
        (PORTS[:1], 3, "needs 2 points"),
        (PORTS[[0, 0, 0]], 3, "one place"),
        (PORTS[[0, 1, 1]], 7, "one line"),
        (np.array([to_cartesian(Geodetic(35 + step / 100, 139)) for step in range(4)]), 7, "one line"),
    ],
)
def test_points_that_cannot_fix_the_parameters_are_refused(points, unknowns, words):
    with pytest.raises(BadValueError, match=words):
        fit_helmert(points, points + 1, unknowns)

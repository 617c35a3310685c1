from datetime import date, datetime
from functools import cache

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from chartdb.cli.control import orbit as command
from chartdb.geo.cartesian import Geodetic, horizon_at, to_cartesian, to_geodetic
from chartdb.geo.datums import ellipsoid_named
from chartdb.orbit.fitting import LAGEOS, Ranging
from chartdb.orbit.forces import GM, LIGHT
from chartdb.orbit.frames import mjd_of, time_of, to_earth, turned
from chartdb.orbit.propagation import Arc
from chartdb.orbit.reading import Pass, Range
from support import read_csv, shared

FIT = "control orbit r.npt --prediction p.cpf --stations s.csv"


@cache
def made_up():
    """Twenty minutes across midnight from four stations, by the model itself. Station 1 is 25 m wrong."""
    epoch, offsets = time_of(57431, 86400 - 600), np.arange(0, 1200, 100.0)
    arc = Arc(epoch, offsets, 1.13 * 0.283 / 405.4)
    r = CubicSpline(arc.times, arc.orbit(np.array([1.2e7, 0, 0, 0, 3500, 4500]), {})[:, :3, 0])(offsets)
    fixed = turned(to_earth(epoch + offsets), r)
    cpf = ["H1 CPF 2", "H2 9207002" + " 0" * 20]
    cpf += [f"10 0 57431 {85800 + t} 0 {x + 5} {y} {z}" for t, (x, y, z) in zip(offsets, fixed, strict=True)]
    lat, lon, _ = to_geodetic(fixed[6])
    around = [(12, 0), (-12, 5), (0, 15), (3, -15)]
    sites = {str(n): to_cartesian(Geodetic(lat + a, lon + b, 0)) for n, (a, b) in enumerate(around, 1)}
    crd = []
    for id, site in sites.items():
        flights = 2 * np.linalg.norm(fixed - site, axis=1) / LIGHT
        ranges = [Range(0, None, epoch + t, flight, 532) for t, flight in zip(offsets, flights, strict=True)]
        ranging = Ranging([Pass(id, None, False, False, ranges, [(0, 1000, 290, 50)])], LAGEOS[9207002], ())
        crd += [
            "H1 CRD 2",
            f"H2 X {id}",
            "H3 lageos2 9207002",
            "H4 1 2016 2 13 23 50 0 2016 2 14 0 10 0 0 0 0 0 1 0 2 0",
        ]
        crd += ["C0 0 532 std", "20 85800 1000 290 50 0"]
        for t, metres in zip(offsets, ranging.computed(r, sites)[0], strict=True):
            metres += 9 * (id == "2" and t == 500)
            crd.append(f"11 {(85800 + t) % 86400} {2 * metres / LIGHT:.13f} std 1")
    table = ["id,x,y,z", *(f"{id},{x + 25 * (id == '1')},{y},{z}" for id, (x, y, z) in sites.items())]
    return {"r.npt": "\n".join(crd), "p.cpf": "\n".join(cpf), "s.csv": "\n".join(table)}, sites["1"]


def write(office, old="", new=""):
    for name, text in made_up()[0].items():
        (office.folder / name).write_text(text.replace(old, new))
    return made_up()[1]


def xyz(record):
    return np.array([float(record[axis]) for axis in "xyz"])


def test_a_station_and_its_shift_are_found_and_kept(office):
    truth, shift = write(office), np.array([-146, 507, 681])
    lat, lon, height = to_geodetic(truth - shift, ellipsoid_named("bessel"))
    surveyed = f"--surveyed='{lat:.9f} {lon:.9f}' --height={height} --ellipsoid bessel"
    assert "exists" in office.run(f"{FIT} --solve 1 {surveyed} --save-as Tokyo", status=1).err
    office.run(f"{FIT} --solve 1 --save-points --format geojson", status=2)
    office.run("control show 1", status=1)
    fit = office.json(f"{FIT} --solve 1 {surveyed} --save-as Local --save-points")
    assert (fit["ranges"], [each["line"] for each in fit["rejected"]]) == (47, [30])
    assert xyz(fit["stations"][0]) == pytest.approx(truth, abs=0.02)
    assert xyz(fit["shift_m"]) == pytest.approx(shift, abs=0.02)
    assert "SLR r.npt" in str(office.json("control show 1"))
    moved = office.json(f"datum convert {lat:.9f} {lon:.9f} --from Local --to WGS84")
    assert (moved["lat"], moved["lon"]) == pytest.approx(to_geodetic(truth)[:2], abs=1e-5)


def test_options_reach_the_model(office):
    write(office)
    assert office.json(f"{FIT} --solve 1 --estimate gm")["terms"]["gm"]["value"] == pytest.approx(
        GM, rel=1e-8
    )
    plain = office.json(f"{FIT} --solve 1")
    for part in set(command.SWITCHES) - {
        "planets",
        "sunlight",
        "solid-tide",
    }:  # Too weak for so short an arc.
        assert office.json(f"{FIT} --solve 1 --without {part}")["stations"] != plain["stations"], part
    (office.folder / "l.csv").write_text(
        "constituent,up_cm,up_deg,north_cm,north_deg,east_cm,east_deg\nSsa,50,286,0,0,0,0"
    )
    loaded = office.json(f"{FIT} --solve 1 --loading 1=l.csv")
    apart = xyz(loaded["stations"][0]) - xyz(plain["stations"][0])
    assert horizon_at(made_up()[1]) @ apart == pytest.approx([0, 0, -0.5], abs=0.02)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("11 85900.0", "11 x", "r.npt, line 8"),
        ("H2 X 3", "H2 X 9", "Station 9 is not"),
        ("H4 1 2016", "H4 1 2099", "outside the Earth orientation"),
        ("9207002", "8606101", "--satellite"),
        ("\n11 ", "\n00 ", "no normal points"),
        ("\n11 8", "\n00 8", None),
        ("H2 X 3", "H2 X 4", "given twice"),
        ("10 0 57431", "10 0 57430", "does not converge"),
        ("20 85800", "00 85800", "no weather"),
    ],
)
def test_refusals(office, old, new, cause):
    write(office, old, new)
    if cause is None:
        lines = made_up()[0]["r.npt"].splitlines()
        (office.folder / "r.npt").write_text("\n".join(lines[:10]))
    assert (cause or "Too few") in office.run(f"{FIT} --solve 1 --save-points", status=1).err
    office.run("control show 1", status=1)


def test_without_the_extra(office, monkeypatch):
    monkeypatch.setattr(command, "find_spec", lambda name: None)
    assert "chartdb[orbit]" in office.run(FIT, status=1).err


def real_fit(office, stations, *more):
    ranges, prediction = shared("orbit/lageos2_20160214.npt"), shared("orbit/lageos2_cpf_160213_5441.sgf")
    return office.json("control orbit", ranges, "--prediction", prediction, "--stations", stations, *more)


def test_the_ranges_of_2016(office):
    fit = real_fit(office, shared("orbit/stations-2016.csv"))
    assert fit["ranges"] == 95 and fit["rms_m"] <= 0.05


def test_a_real_station_comes_back(office):
    table = shared("orbit/stations-2016.csv")
    (office.folder / "s.csv").write_text(table.read_text().replace("-2389009.", "-2389034."))
    fit = real_fit(office, "s.csv", "--solve", "7090")
    miss = np.linalg.norm(xyz(fit["stations"][0]) - xyz(read_csv(table)[0]))
    print("miss", miss, "rms", fit["rms_m"])
    assert miss < 0.25


def test_the_orbit_of_1982_is_up_at_its_passes():
    given = {row["name"]: row["value"] for row in read_csv(shared("orbit/constants-1982.csv"))}
    sites = {"1": np.array([float(given[f"simosato_{axis}"]) for axis in "uvw"]) * 1000}
    for row in read_csv(shared("orbit/stations-1982.csv")):
        sites[row["site_id"]] = to_cartesian(
            Geodetic(*(float(row[key]) for key in ("lat", "lon_east", "height_m")))
        )
    passes, day = read_csv(shared("orbit/passes-1982.csv")), mjd_of(date(1982, 4, 8))
    ends = [datetime.fromisoformat(row[end]) for row in passes for end in ("start_utc", "end_utc")]
    epoch = time_of(day, 3 * 3600)  # 03:00:20 TAI
    times = np.array([time_of(day, (end - datetime(1982, 4, 8)).total_seconds()) for end in ends])
    state = np.array([float(given[f"{name}0"]) for name in ("x", "y", "z", "vx", "vy", "vz")]) * 1000
    arc = Arc(epoch, times - epoch, 1.17 * 0.283 / 407.8)
    fixed = turned(to_earth(times), CubicSpline(arc.times, arc.orbit(state, {}, 3)[:, :3, 0])(times - epoch))
    at = [sites[row["site_id"]] for row in passes for _ in range(2)]
    sines = [horizon_at(s)[2] @ (r - s) / np.linalg.norm(r - s) for r, s in zip(fixed, at, strict=True)]
    print("lowest", lowest := np.degrees(np.arcsin(min(sines))))
    assert len(sines) == 48 and lowest > 19.9

"""Iterated least squares for the orbit, the chosen terms and the chosen stations."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline, make_interp_spline

from chartdb.errors import ChartdbError
from chartdb.geo.cartesian import horizon_at, to_geodetic
from chartdb.geo.distance import Floats
from chartdb.orbit import corrections
from chartdb.orbit.forces import GM, GM_OF, LIGHT, egm96
from chartdb.orbit.frames import DAY, bodies_at, dot, length, to_earth, turned, turned_back
from chartdb.orbit.propagation import Arc, unsettled
from chartdb.orbit.reading import Pass, Prediction
from chartdb.progress import tracked

_ITERATIONS, _SETTLED_M, _MOST_DAYS = 20, 0.002, 31
# A fit worse than this has settled on a wrong orbit, and nothing should be derived from it.
_WORST_RMS_M = 100.0
_OUTLIER_SIGMAS, _LEAST_OUTLIER_M = 5.0, 0.3


class Satellite(NamedTuple):
    reflectivity: float
    area_m2: float
    mass_kg: float
    centre_of_mass_m: float


LAGEOS = {7603901: Satellite(1.17, 0.283, 407.8, 0.251), 9207002: Satellite(1.13, 0.283, 405.4, 0.251)}


@dataclass(frozen=True)
class Fit:
    """Stations and terms are each a value and its standard error. Residuals are observed less computed."""

    passes: Sequence[Pass]
    residuals: Floats
    used: NDArray[np.bool_]
    stations: Mapping[str, tuple[Floats, Floats | None]]
    terms: Mapping[str, tuple[float, float]]
    iterations: int

    @property
    def rms_m(self) -> float:
        return rms(self.residuals[self.used])


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


class Ranging:
    """The ranges as arrays, with all that does not change between iterations."""

    def __init__(self, passes: Sequence[Pass], satellite: Satellite, without: Collection[str]):
        rows = [(each, one) for each in passes for one in each.ranges]
        self.ids = np.array([each.station for each, _ in rows])
        self.times, flight, self.colours = np.array([(r.bounce, r.flight_s, r.nanometres) for _, r in rows]).T
        self.loaded = np.zeros((len(rows), 3))
        self.observed = flight * LIGHT / 2
        self.legs = [to_earth(self.times + sign * flight / 2) for sign in (-1, 1)]
        bodies, tidal = bodies_at(self.times), () if "station-tide" in without else ("sun", "moon")
        self.bodies = {name: turned(self.legs[0], bodies[name]) for name in tidal}
        applied = np.array(
            [each.has_centre_of_mass or "centre-of-mass" in without for each, _ in rows], float
        )
        self.offset = corrections.centre_of_mass(satellite.centre_of_mass_m, applied)
        self.bent = np.array([not (each.has_refraction or "refraction" in without) for each, _ in rows])
        weather = []
        for each, one in (rows[index] for index in np.flatnonzero(self.bent)):
            if not each.weather:
                raise ChartdbError(f"The pass of the range on line {one.line} has no weather record.")
            times, *columns = np.array(sorted(each.weather)).T
            weather.append([np.interp(one.bounce, times, column) for column in columns])
        self.weather = np.reshape(weather, (-1, 3))

    def load(self, id: str, xyz: Floats, loading: corrections.Loading) -> None:
        own = self.ids == id
        self.loaded[own] = corrections.ocean_loading(self.times[own], loading) @ horizon_at(xyz)

    def computed(self, r: Floats, stations: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        """The ranges to a satellite at `r`, and the Earth-fixed directions to it."""
        sites = {id: (*xyz, *horizon_at(xyz)[2], *to_geodetic(xyz)) for id, xyz in stations.items()}
        site = np.array([sites[id] for id in self.ids])
        at = site[:, :3] + self.loaded
        at = at + sum(corrections.station_tide(at, body, GM_OF[name]) for name, body in self.bodies.items())
        up, down = (turned(leg, r) - at for leg in self.legs)
        towards = (up + down) / length(up + down)
        ranges = (length(up) + length(down))[:, 0] / 2 + self.offset
        sine, bent = np.maximum(dot(towards, site[:, 3:6])[:, 0], 0.05), self.bent
        ranges[bent] += corrections.refraction(
            sine[bent], self.weather, self.colours[bent], site[bent, 6], site[bent, 8]
        )
        return ranges, towards


def _first_guess(prediction: Prediction, times: Floats) -> tuple[float, Floats]:
    if max(abs(times - np.clip(times.mean(), *prediction.times[[0, -1]]))) > _MOST_DAYS * DAY:
        raise ChartdbError(f"The ranges must lie within {_MOST_DAYS} days of the prediction.")
    epoch = float(np.clip(times.mean(), *prediction.times[[4, -5]]))
    celestial = turned_back(to_earth(prediction.times), prediction.positions)
    curve = make_interp_spline(prediction.times - epoch, celestial, k=9)
    return epoch, np.concatenate([curve(0), curve(0, 1)])


def _solved(design: Floats, residuals: Floats) -> tuple[Floats, Floats]:
    """The corrections, and their standard errors for residuals of 1 m."""
    scale = np.linalg.norm(design, axis=0)
    if len(design) > len(scale) and scale.all():
        u, s, vt = np.linalg.svd(design / scale, full_matrices=False)
        if s[-1] > 1e-9 * s[0]:
            return vt.T @ (u.T @ residuals / s) / scale, np.linalg.norm(vt.T / s, axis=1) / scale
    raise ChartdbError("These ranges cannot tell the unknowns apart. Give more passes, or solve for less.")


def _worst_outlier(design: Floats, residuals: Floats) -> int | None:
    """Judged by the fit of the others, since a blunder drags the fit towards itself."""
    u = np.linalg.qr(design / np.linalg.norm(design, axis=0))[0]
    freedom = np.maximum(1 - (u**2).sum(axis=1), 1e-9)
    squares, spare = residuals**2 / freedom, len(design) - design.shape[1] - 1
    worst = int(squares.argmax())
    others = (residuals @ residuals - squares[worst]) / max(spare, 1)
    return (
        worst
        if spare >= 5 and squares[worst] > max(_OUTLIER_SIGMAS**2 * others, _LEAST_OUTLIER_M**2)
        else None
    )


def fit_orbit(
    passes: Sequence[Pass],
    prediction: Prediction,
    stations: Mapping[str, Floats],
    satellite: Satellite,
    solve: Sequence[str] = (),
    estimate: Sequence[str] = (),
    without: Collection[str] = (),
    loading: Mapping[str, corrections.Loading] | None = None,
) -> Fit:
    ranged = sorted({each.station for each in passes})
    count, unknowns = sum(len(each.ranges) for each in passes), 6 + len(estimate) + 3 * len(solve)
    if count <= unknowns:
        raise ChartdbError(f"Too few ranges: {count} for {unknowns} unknowns.")
    for id in (*ranged, *solve, *(loading or ())):
        if id not in stations:
            raise ChartdbError(f"Station {id} is not in the table of stations.")
        if id not in ranged:
            raise ChartdbError(f"Station {id} has no ranges.")
    if set(solve) == set(ranged):
        raise ChartdbError("One station must stay fixed, or longitude cannot be told from the orbit's node.")
    ranging, places = Ranging(passes, satellite, without), {id: stations[id] for id in ranged}
    for id, waves in (loading or {}).items():
        ranging.load(id, places[id], waves)
    epoch, state = _first_guess(prediction, ranging.times)
    times, terms = ranging.times - epoch, dict.fromkeys(estimate, 0.0)
    arc = Arc(epoch, times, satellite.reflectivity * satellite.area_m2 / satellite.mass_kg, without)
    orbit, used, iterations = arc.orbit(state, terms, 2), np.ones(count, bool), 0
    for _ in tracked(range(_ITERATIONS), "Fitting the orbit"):
        iterations += 1
        orbit = arc.improved(state, terms, orbit)
        at = CubicSpline(arc.times, orbit[:, :3])(times)
        computed, towards = ranging.computed(at[:, :, 0], places)
        by_orbit = np.einsum("ni,nij->nj", turned_back(ranging.legs[0], towards), at[:, :, 1:])
        design = np.hstack([by_orbit, *(-towards * (ranging.ids == id)[:, None] for id in solve)])
        misses, used = ranging.observed - computed, np.ones(count, bool)
        if not rms(misses) < 1e6:
            raise unsettled()
        while True:
            step, errors = _solved(design[used], misses[used])
            residuals = misses - design @ step
            if (worst := _worst_outlier(design[used], residuals[used])) is None:
                break
            used[np.flatnonzero(used)[worst]] = False
        state = state + step[:6]
        terms = {term: value + step[index] for index, (term, value) in enumerate(terms.items(), 6)}
        for id, move in zip(solve, step[6 + len(terms) :].reshape(-1, 3), strict=True):
            places[id] = places[id] + move
        if rms(design @ step) < _SETTLED_M:
            break
    if rms(design @ step) >= _SETTLED_M or rms(residuals[used]) > _WORST_RMS_M:
        raise unsettled()
    errors = errors * np.sqrt(np.sum(residuals[used] ** 2) / (used.sum() - unknowns))
    doubts = dict(zip(solve, errors[6 + len(terms) :].reshape(-1, 3), strict=True))
    nominal = {"gm": GM, "j2": -egm96()[2, 0].real, "sunlight": 1.0, "along-track": 0.0}
    found = {term: (float(nominal[term] + terms[term]), float(errors[i])) for i, term in enumerate(terms, 6)}
    return Fit(
        passes, residuals, used, {id: (places[id], doubts.get(id)) for id in ranged}, found, iterations
    )

"""An orbit and its partial derivatives.

The small forces and their gradients are tabulated, all at once, along the previous orbit. The integrator
then has only the central pull to compute, and repeating this converges on the true orbit.
"""

from collections.abc import Collection, Mapping

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

from chartdb.errors import ChartdbError
from chartdb.geo.distance import Floats
from chartdb.orbit import forces
from chartdb.orbit.frames import bodies_at, to_earth, turned, turned_back

_NODE_S = 30.0
# A longer step can jump over the edge of the Earth's shadow.
_STEP_S = 60.0
_IDENTITY = np.eye(3)


def unsettled() -> ChartdbError:
    return ChartdbError(
        "The fit does not converge. Check the prediction and the stations, or solve for less."
    )


class Arc:
    """Its times are seconds from `epoch`. `terms` are additions to the forces, by name."""

    def __init__(self, epoch: float, span: Floats, area_per_mass: float, without: Collection[str] = ()):
        self.epoch, self.area_per_mass, self.without = epoch, area_per_mass, without
        before, after = (int(max(seconds, 0) / _NODE_S) + 4 for seconds in (-span.min(), span.max()))
        self.times = np.arange(-before, after + 1, dtype=float) * _NODE_S
        self.frames, self.bodies = to_earth(epoch + self.times), bodies_at(epoch + self.times)

    def _field(self, r: Floats, field: forces.Field) -> Floats:
        return turned_back(self.frames, forces.harmonics(turned(self.frames, r), field))

    def _small_forces(self, r: Floats) -> Floats:
        total = np.zeros_like(r)
        if "harmonics" not in self.without:
            total += self._field(r, forces.egm96())
        if "sunlight" not in self.without:
            total += forces.sunlight(r, self.bodies["sun"], self.area_per_mass)
        for name, place in self.bodies.items():
            is_planet = name not in ("sun", "moon")
            if ("planets" if is_planet else name) not in self.without:
                total += forces.third_body(r, place, forces.GM_OF[name])
            if not is_planet and "solid-tide" not in self.without:
                total += forces.solid_tide(r, place, forces.GM_OF[name])
        return total

    def _per_unit(self, term: str, r: Floats, v: Floats) -> Floats:
        if term == "gm":
            return forces.central(r) / forces.GM
        if term == "j2":
            return self._field(r, {(2, 0): -1})
        if term == "sunlight":
            return forces.sunlight(r, self.bodies["sun"], self.area_per_mass)
        return forces.along_track(v, 1)

    def _table(self, previous: Floats | None, terms: Mapping[str, float]) -> Floats:
        """Columns: the gradient, the force less the gradient times the position, and each term's force."""
        table = np.zeros((len(self.times), 3, 4 + len(terms)))
        if previous is not None:
            r, v = previous[:, :3, 0], previous[:, 3:, 0]
            force = self._small_forces(r)
            table[:, :, :3] = np.stack([self._small_forces(r + metre) - force for metre in _IDENTITY], -1)
            for column, (term, value) in enumerate(terms.items(), 4):
                table[:, :, column] = self._per_unit(term, r, v)
                force += 0 if term == "gm" else value * table[:, :, column]
            table[:, :, 3] = force - turned(table[:, :, :3], r)
        return table

    def improved(self, state: Floats, terms: Mapping[str, float], previous: Floats | None) -> Floats:
        """At each time, six rows: the state, then its partials by the first state and by the terms."""
        table = CubicSpline(self.times, self._table(previous, terms))
        gm = forces.GM + terms.get("gm", 0)

        def rates(time: float, flat: Floats) -> Floats:
            y, row = flat.reshape(6, -1), table(time)
            r = y[:3, 0]
            squared = r @ r
            pull = gm / squared**1.5
            change = (row[:, :3] - pull * _IDENTITY) @ y[:3]
            change[:, 1:] += r[:, None] * (3 * pull / squared * (r @ y[:3, 1:]))
            change[:, 0] += row[:, 3]
            change[:, 7:] += row[:, 4:]
            return np.concatenate((y[3:], change), axis=None)

        start = np.column_stack([state, np.eye(6, 6 + len(terms))]).ravel()
        halves = []
        for times in (self.times[self.times <= 0][::-1], self.times[self.times >= 0]):
            # The bound on the step sets the accuracy; equal steps keep iterations free of noise.
            steps = {"first_step": _STEP_S, "max_step": _STEP_S, "rtol": 1e-6, "atol": 1e3}
            run = solve_ivp(rates, (0, times[-1]), start, "DOP853", times, **steps)
            if not run.success:
                raise unsettled()
            halves.append(run.y.T)
        return np.concatenate([halves[0][:0:-1], halves[1]]).reshape(len(self.times), 6, -1)

    def orbit(self, state: Floats, terms: Mapping[str, float], rounds: int = 4) -> Floats:
        orbit = self.improved(state, terms, None)
        for _ in range(rounds - 1):
            orbit = self.improved(state, terms, orbit)
        return orbit

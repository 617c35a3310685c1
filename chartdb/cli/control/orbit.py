import math
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.datums.names import Datums
from chartdb.charts.datums.register import plan_datum
from chartdb.cli.common import FileOptions, Writer, argument, command, option, tell_problems, warn
from chartdb.control.solved import plan_station, shift_between, shifted_datum
from chartdb.errors import ChartdbError, UsageError, check_choice
from chartdb.formats.source import read_source
from chartdb.geo.cartesian import Geodetic, to_cartesian
from chartdb.geo.datums import ellipsoid_named
from chartdb.geo.positions import parse_position
from chartdb.rendering.output import render

commands = typer.Typer()
_GOOD_RMS_M = 1.0
TERMS = ("gm", "j2", "sunlight", "along-track")
SWITCHES = (
    "harmonics",
    "sun",
    "moon",
    "planets",
    "sunlight",
    "solid-tide",
    "station-tide",
    "refraction",
    "centre-of-mass",
)


def _constants(text: str) -> list[float]:
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) != 4 or not all(0 <= number < math.inf for number in numbers) or not all(numbers[:3]):
        raise UsageError(
            "--satellite takes reflectivity, area, mass and offset, like 1.13,0.283,405.4,0.251."
        )
    return numbers


@command(commands, "orbit")
def orbit(
    call: Writer,
    reading: FileOptions,
    file: Annotated[Path, argument("Normal points in CRD 1 or 2.", "RANGES")],
    prediction: Annotated[Path, option("A CPF, for the first guess.", metavar="FILE")],
    stations: Annotated[Path, option("A table of id, name, x, y and z.", metavar="FILE")],
    solve: Annotated[list[str] | None, option("Find this station's position.", metavar="ID")] = None,
    estimate: Annotated[list[str] | None, option(f"Solve for: {', '.join(TERMS)}.", metavar="TERM")] = None,
    without: Annotated[list[str] | None, option(f"Turn off: {', '.join(SWITCHES)}.", metavar="PART")] = None,
    loading: Annotated[
        list[str] | None, option("A station's table of ocean loading.", metavar="ID=FILE")
    ] = None,
    satellite: Annotated[
        str | None, option("Reflectivity, m², kg and the centre of mass offset in m.", metavar="R,A,M,C")
    ] = None,
    surveyed: Annotated[
        str | None, option("The solved station on a local datum.", metavar="POSITION")
    ] = None,
    height: Annotated[float | None, option("Its height above that ellipsoid.", metavar="METRES")] = None,
    ellipsoid: Annotated[str | None, option("That datum's: bessel, GRS80, or a,1/f.", metavar="NAME")] = None,
    save_points: Annotated[
        bool, option("Keep the solved stations as control points.", "--save-points")
    ] = False,
    save_as: Annotated[str | None, option("Keep the shift as a datum.", metavar="NAME")] = None,
) -> None:
    """Fit an orbit, and stations' positions, to laser ranges."""
    if not all(map(find_spec, ("scipy", "erfa", "astropy_iers_data"))):
        raise ChartdbError("Fitting an orbit needs an extra: pip install 'chartdb[orbit]'")
    from chartdb.orbit.fitting import LAGEOS, Satellite, fit_orbit
    from chartdb.orbit.reading import read_loading, read_prediction, read_ranges, read_stations
    from chartdb.orbit.report import orbit_report

    solve, estimate, without = (list(dict.fromkeys(given or ())) for given in (solve, estimate, without))
    for term in estimate:
        check_choice("--estimate", term, TERMS)
    for part in without:
        check_choice("--without", part, SWITCHES)
    if ("sunlight" in estimate and "sunlight" in without) or ("j2" in estimate and "harmonics" in without):
        raise UsageError("A force that is turned off cannot be estimated.")
    tables = {id: Path(path) for id, _, path in (each.partition("=") for each in loading or ()) if path}
    if len(tables) != len(loading or ()):
        raise UsageError("--loading takes ID=FILE, once for each station.")
    if call.out and call.out.resolve() in map(Path.resolve, (prediction, stations, *tables.values())):
        raise UsageError(f"--out names the input file, {call.out}; give another.")
    if save_points and not solve:
        raise UsageError("--save-points needs --solve.")
    if save_as is not None and not (surveyed and save_as.strip()):
        raise UsageError("--save-as needs a name and --surveyed.")
    local = None
    if (surveyed, height, ellipsoid) != (None, None, None):
        if not (surveyed and ellipsoid and len(solve) == 1) or height is None or not math.isfinite(height):
            raise UsageError("A shift needs --surveyed, --height, --ellipsoid and one --solve.")
        at = parse_position(surveyed)
        local = to_cartesian(Geodetic(at.lat, at.lon, height), ellipsoid_named(ellipsoid))
    given = None if satellite is None else Satellite(*_constants(satellite))

    if save_points or save_as:
        with call.reading() as session:
            if save_as and Datums(session).of_chart(save_as).is_determined:
                raise ChartdbError(
                    f"The datum {save_as} exists, and its charts would move. Give another name."
                )

    number, passes, unused = read_ranges(source := read_source(file))
    guess, unused_guess = read_prediction(read_source(prediction))
    places, names, problems = read_stations(read_source(stations), reading.options)
    waves = {}
    for id, path in tables.items():
        waves[id], doubts = read_loading(read_source(path))
        problems += doubts
    warn(*unused, *unused_guess)
    tell_problems(problems)
    if not passes:
        raise ChartdbError(f"{source.name} holds no normal points.")
    if guess.satellite != number:
        raise ChartdbError(
            f"The ranges are to satellite {number}, but the prediction is of {guess.satellite}."
        )
    if not (constants := given or LAGEOS.get(number)):
        raise ChartdbError(f"Satellite {number} is not LAGEOS 1 or 2. Give its constants with --satellite.")
    fit = fit_orbit(passes, guess, places, constants, solve, estimate, without, waves)
    shift = None if local is None else shift_between(local, fit.stations[solve[0]][0])

    notes = [f"Turned off: {', '.join(without)}."] if without else []
    if idle := [id for id in places if id not in fit.stations]:
        notes.append(f"Stations with no ranges: {', '.join(idle)}.")
    if local is not None:
        notes.append(
            "The shift is added to the local figures. "
            f"It rests on the surveyed position {surveyed}, {height} m above {ellipsoid}."
        )
    if solve:
        notes.append("The standard errors leave out the model's own faults, so they are optimistic.")
    if fit.rms_m > _GOOD_RMS_M:
        doubt = f"The fit is poor, at {fit.rms_m:.2f} m RMS. Check the fixed stations' positions."
        if save_points or save_as:
            raise ChartdbError(doubt)
        warn(doubt)
    if save_points or save_as:
        # A format that the report lacks is refused before anything is stored.
        render(orbit_report(fit, names, shift, notes), call.chosen_format)
        origin, day = f"SLR {source.name}", passes[len(passes) // 2].start
        epoch = round(day.year + (day.timetuple().tm_yday - 0.5) / 365.25, 3)
        with call.writing() as session:
            for id in solve:
                xyz, error = fit.stations[id]
                if save_points:
                    plan_station(session, id, names[id], xyz, epoch, origin).apply(session, "control orbit")
                    notes.append(f"Saved as the control point {id}.")
                if save_as and ellipsoid and shift is not None and error is not None:
                    datum = shifted_datum(save_as.strip(), ellipsoid_named(ellipsoid), shift, error, origin)
                    tell_problems(plan_datum(session, datum).apply(session, "control orbit").problems)
                    notes.append(f"Saved as the datum {datum.name}.")
    call.show(orbit_report(fit, names, shift, notes))

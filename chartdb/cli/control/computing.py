import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from chartdb.charts.datums.register import Datums
from chartdb.cli.common import Call, FileOptions, argument, command, option, position_text, tell_problems
from chartdb.cli.control.register import office_if_any
from chartdb.control.cells import EPOCHS, HEIGHTS_M
from chartdb.control.computing import End, baseline_report, coordinates, end_at, facts_report, tide_report
from chartdb.control.register import all_points, point_called
from chartdb.control.series import read_series, series_report
from chartdb.errors import BadValueError, NotFoundError, UsageError
from chartdb.formats import values
from chartdb.formats.source import read_source
from chartdb.geo.cartesian import Geodetic, on_earth, to_cartesian, to_geodetic
from chartdb.geo.datums import ellipsoid_named
from chartdb.geo.distance import Floats
from chartdb.geo.motion import moved
from chartdb.geo.positions import parse_position

commands = typer.Typer()


@dataclass
class Station:
    """A place, as typed."""

    position: Annotated[list[str], argument("X Y Z in metres, or a latitude and longitude.")]
    height: Annotated[float | None, option("Metres above the ellipsoid; else 0.", metavar="METRES")] = None
    ellipsoid: Annotated[str, option("WGS84 (the default), bessel, GRS80, or a,1/f.", metavar="NAME")] = (
        "WGS84"
    )

    @property
    def xyz(self) -> Floats:
        text = position_text(self.position)
        if figures := _three_figures(text):
            if self.height is not None:
                raise UsageError("X, Y and Z fix the height; leave out --height.")
            return on_earth(*figures)
        where, height = parse_position(text), _within(self.height or 0.0, HEIGHTS_M, "--height")
        return to_cartesian(Geodetic(where.lat, where.lon, height), ellipsoid_named(self.ellipsoid))


@command(commands, "convert", signed=True)
def convert(call: Call, station: Station) -> None:
    """Geodetic coordinates to Cartesian, or back, on one ellipsoid."""
    facts = coordinates(station.xyz, ellipsoid_named(station.ellipsoid))
    call.show(facts_report(f"Coordinates on {station.ellipsoid}", facts))


@command(commands, "epoch", signed=True)
def epoch(
    call: Call,
    station: Station,
    velocity: Annotated[str, option("Metres a year along X, Y and Z.", metavar="VX,VY,VZ")],
    start: Annotated[float, option("The position's epoch, such as 1997.0.", "--from", metavar="YEAR")],
    end: Annotated[float, option("The epoch wanted.", "--to", metavar="YEAR")],
) -> None:
    """Move a position to another epoch."""
    rates = _three_figures(velocity)
    if not rates or math.hypot(*rates) > 1:
        raise UsageError("--velocity takes three figures in metres a year, like 0.0032,0.0026,-0.0067.")
    xyz = moved(station.xyz, np.array(rates), _within(start, EPOCHS, "--from"), _within(end, EPOCHS, "--to"))
    facts = coordinates(xyz, ellipsoid_named(station.ellipsoid))
    call.show(facts_report(f"Position at {end}", {"epoch": end, **facts}))


@command(commands, "tide", signed=True)
def tide(
    call: Call,
    station: Station,
    apply: Annotated[bool, option("From a tide-free position to the mean one.", "--apply")] = False,
    remove: Annotated[bool, option("From a mean position to the tide-free one.", "--remove")] = False,
) -> None:
    """Apply or remove the permanent tide of the solid Earth."""
    if apply == remove:
        raise UsageError("Give either --apply or --remove.")
    call.show(tide_report(station.xyz, ellipsoid_named(station.ellipsoid), remove))


@command(commands, "series")
def series(
    call: Call,
    reading: FileOptions,
    file: Annotated[Path, argument("One station's epoch, x, y and z; or epoch, lat, lon and height.")],
    epoch: Annotated[float | None, option("The position's epoch; else the mean.", metavar="YEAR")] = None,
) -> None:
    """Fit a station's position and velocity to a series of solutions."""
    epochs, positions, warnings = read_series(read_source(file), reading.options)
    tell_problems(warnings)
    call.show(series_report(epochs, positions, None if epoch is None else _within(epoch, EPOCHS, "--epoch")))


@command(commands, "baseline", signed=True)
def baseline(
    call: Call, ends: Annotated[list[str], argument("Each a point, X,Y,Z or a position.", "FROM TO")]
) -> None:
    """The vector, length and bearing between two places."""
    position_text(ends)
    if len(ends) != 2:
        raise UsageError('Give two ends, with quotes round any that has spaces: F2 "35-27.0N 139-39.0E".')
    call.show(baseline_report(_end(call, ends[0]), _end(call, ends[1])))


def _end(call: Call, words: str) -> End:
    if figures := _three_figures(words):
        xyz = on_earth(*figures)
        return End(words, to_geodetic(xyz).position, xyz)
    with office_if_any(call) as session:
        try:
            return end_at(point_called(all_points(session), words), Datums(session))
        except NotFoundError as unknown:
            try:
                return End(words, parse_position(words))
            except BadValueError:
                raise unknown from None


def _three_figures(text: str) -> tuple[float, float, float] | None:
    try:
        x, y, z = map(float, re.split(r"[\s,;]+", values.narrow(text).strip("() ")))
    except ValueError:
        return None
    return (x, y, z) if math.isfinite(x + y + z) else None


def _within(value: float, limits: tuple[float, float], name: str) -> float:
    if not limits[0] <= value <= limits[1]:
        raise UsageError(f"{name} is {value}; give a figure between {limits[0]} and {limits[1]}.")
    return value

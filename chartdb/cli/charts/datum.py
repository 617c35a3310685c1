from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

from sqlalchemy.orm import Session

from chartdb.charts.datums.chart_notes import notes_report
from chartdb.charts.datums.conversion import area_warnings, conversion_report
from chartdb.charts.datums.register import Datums, datums_report, plan_datum, remove_datum
from chartdb.cli.common import (
    Call,
    FileOptions,
    On,
    Writer,
    argument,
    command,
    day_of,
    group,
    option,
    position_text,
    tell_problems,
    warn,
)
from chartdb.cli.updates import run_edit
from chartdb.db.database import Database
from chartdb.errors import NotFoundError, UsageError
from chartdb.formats.positions import Positions, read_positions
from chartdb.formats.source import read_source
from chartdb.geo.datums import Datum, ellipsoid_named, helmert_operation
from chartdb.geo.outlines import rectangle
from chartdb.geo.positions import parse_position

app, datum = group("datum", "Datums, conversions between them, and chart notes.")

Text = str | None


@dataclass
class Definition:
    same_as: Annotated[Text, option("It is another name for this datum.", metavar="DATUM")] = None
    correction: Annotated[
        Text, option("With --same-as: seconds to add first, north and east.", metavar="N,E")
    ] = None
    epsg: Annotated[Text, option("It is this EPSG system.", metavar="CODE")] = None
    operation: Annotated[Text, option("With --epsg: the operation to use.", metavar="CODE")] = None
    ellipsoid: Annotated[Text, option("Its ellipsoid, such as bessel.", metavar="NAME")] = None
    shift: Annotated[Text, option("With --ellipsoid: metres towards WGS 84.", metavar="X,Y,Z")] = None
    rotation: Annotated[Text, option("With --shift: seconds of arc.", metavar="X,Y,Z")] = None
    convention: Annotated[
        Literal["position-vector", "coordinate-frame"] | None, option("That of --rotation.")
    ] = None
    scale_ppm: Annotated[float, option("With --shift: the change of scale.")] = 0.0
    accuracy: Annotated[float | None, option("In metres.")] = None
    source: Annotated[Text, option("Where the figures come from.")] = None
    area: Annotated[Text, option("Where it holds, in degrees.", metavar="W,S,E,N")] = None

    def datum(self, name: str) -> Datum:
        ways = {
            "same_as": ["correction"],
            "epsg": ["operation"],
            "shift": ["ellipsoid", "rotation", "scale_ppm"],
        }
        if sum(bool(getattr(self, way)) for way in ways) != 1:
            raise UsageError("Give one of --same-as, --epsg, or --ellipsoid with --shift.")
        for way, details in ways.items():
            if not getattr(self, way) and (stray := [each for each in details if getattr(self, each)]):
                raise UsageError(f"--{stray[0]} goes with --{way}.".replace("_", "-"))
        made = replace(self._transformation(), name=name.strip())
        return replace(
            made,
            accuracy_m=made.accuracy_m if self.accuracy is None else abs(self.accuracy),
            source=self.source or made.source or "The office's own",
            area=rectangle(*_figures(self.area, "--area", 4)).extent if self.area else made.area,
            regions=tuple(
                each if self.accuracy is None else each._replace(accuracy_m=abs(self.accuracy))
                for each in made.regions
            ),
        )

    def _transformation(self) -> Datum:
        if self.same_as:
            north, east = _figures(self.correction or "0,0", "--correction", 2)
            return Datum("", same_as=self.same_as, correction_arcsec=(north, east))
        if self.epsg:
            from chartdb.geo.epsg import epsg_datum, epsg_name

            if (proper := epsg_name(self.epsg)) is None:
                raise NotFoundError(f"{self.epsg} is no geographic system in the EPSG register.")
            return epsg_datum(proper, self.operation)
        if not self.ellipsoid or (self.rotation and not self.convention):
            raise UsageError("--shift needs --ellipsoid, and --rotation needs --convention.")
        sign = -1 if self.convention == "coordinate-frame" else 1
        rotation = [sign * angle for angle in _figures(self.rotation or "0,0,0", "--rotation", 3)]
        shift = _figures(self.shift or "", "--shift", 3)
        return Datum("", helmert_operation(ellipsoid_named(self.ellipsoid), shift, rotation, self.scale_ppm))


@command(datum, "list")
def list_datums(call: Call) -> None:
    """The datums, with their sources and accuracy. Any EPSG geographic datum is known too."""
    with office_if_any(call) as session:
        call.show(datums_report(session))


@command(datum, "add")
def add(
    call: Writer, name: Annotated[str, argument("As the charts spell it.")], definition: Definition
) -> None:
    """Add a datum or say what a name means. The charts on it move in the index at once."""
    made = definition.datum(name)
    run_edit(call, f"datum add {name}", lambda session: plan_datum(session, made))


@command(datum, "remove")
def remove(call: Writer, name: Annotated[str, argument("One of the office's own.")]) -> None:
    """Remove a datum, or give a built-in name its first meaning back."""
    run_edit(call, f"datum remove {name}", lambda session: remove_datum(session, name))


@command(datum, "convert", signed=True)
def convert(
    call: Call,
    reading: FileOptions,
    position: Annotated[list[str] | None, argument("Such as 35-27.0N 139-39.0E.")] = None,
    file: Annotated[
        Path | None, option("A table with lat and lon, and id.", "--file", metavar="FILE")
    ] = None,
    source: Annotated[str, option("The datum given; WGS84 by default.", "--from", metavar="NAME")] = "WGS84",
    target: Annotated[str, option("The datum wanted; WGS84 by default.", "--to", metavar="NAME")] = "WGS84",
) -> None:
    """Convert a position, or a table of them, between two datums."""
    text = position_text(position)
    if bool(text) == bool(file):
        raise UsageError("Give either a position, like 35-27.0N 139-39.0E, or --file FILE.")
    with office_if_any(call) as session:
        datums = Datums(session)
    ends = datums.require(source), datums.require(target)
    positions = (
        read_positions(read_source(file), reading.options) if file else Positions.of(parse_position(text))
    )
    tell_problems(positions.warnings)
    warn(*area_warnings(ends[bool(positions.datums) :], positions.lats, positions.lons))
    if source != "WGS84" and {datums.of_chart(name) for name in set(positions.datums) if name} - {ends[0]}:
        warn(f"rows that name another datum were converted from that, and not from {source}.")
    call.show(conversion_report(positions, datums, *ends, is_single=not file))


@command(datum, "notes")
def notes(
    call: Call, numbers: Annotated[list[str] | None, argument("Only these charts.")] = None, on: On = None
) -> None:
    """For each large-scale chart not on WGS 84, how far to move a satellite fix."""
    with call.reading() as session:
        call.show(notes_report(session, day_of(on), numbers or ()))


@contextmanager
def office_if_any(call: Call) -> Iterator[Session | None]:
    with Database(call.db) as database:
        if database.schema_revision() is None:
            yield None
        else:
            with database.require_current().reading() as session:
                yield session


def _figures(text: str, name: str, count: int) -> list[float]:
    try:
        figures = [float(figure) for figure in text.split(",")]
        if len(figures) == count and all(abs(figure) < 1e4 for figure in figures):
            return figures
    except ValueError:
        pass
    raise UsageError(f"{name} takes {count} numbers, each under 10,000, parted by commas; not {text}.")

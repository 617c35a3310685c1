from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.conversion import area_warnings, on_wgs84
from chartdb.charts.datum_table import Datums
from chartdb.charts.found_report import found_report, positions_report
from chartdb.charts.lookup import Lookup
from chartdb.cli.common import (
    Call,
    DatumName,
    FileOptions,
    On,
    argument,
    command,
    day_of,
    option,
    position_text,
    tell_problems,
    warn,
)
from chartdb.errors import UsageError
from chartdb.formats.positions import read_positions
from chartdb.formats.source import read_source
from chartdb.geo.datums import WGS84
from chartdb.geo.positions import parse_position

app = typer.Typer()


@command(app, "find", signed=True)
def find(
    call: Call,
    reading: FileOptions,
    position: Annotated[list[str] | None, argument("Such as 35-27.0N 139-39.0E, or -33.85 151.2.")] = None,
    file: Annotated[
        Path | None, option("A table with lat and lon (or position), and id.", "--file", metavar="FILE")
    ] = None,
    datum: DatumName = None,
    on: On = None,
) -> None:
    """The charts at a position, or at each position of a table."""
    text = position_text(position)
    if bool(text) == bool(file):
        raise UsageError("Give either a position, like 35-27.0N 139-39.0E, or --file FILE.")
    with call.reading() as session:
        lookup = Lookup(session, day_of(on))
        warn_if_empty(lookup)
        given = Datums(session).require(datum) if datum else WGS84
        if file:
            positions = read_positions(read_source(file), reading.options)
            tell_problems(positions.warnings)
            warn(*area_warnings([given], positions.lats, positions.lons))
            report = positions_report(lookup, on_wgs84(positions, given))
        else:
            where = given.to_wgs84(parse_position(text))
            warn(*area_warnings([given], [where.lat], [where.lon]))
            report = found_report(where, lookup.at(where))
    call.show(report)


def warn_if_empty(lookup: Lookup) -> None:
    if not lookup.has_outlines():
        warn("this office has no chart with an outline; load a catalogue with `chartdb import`.")

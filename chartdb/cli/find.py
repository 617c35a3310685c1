from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.found_report import found_report, positions_report
from chartdb.charts.lookup import Lookup
from chartdb.cli.common import (
    Call,
    FileOptions,
    On,
    argument,
    command,
    day_of,
    option,
    position_text,
    tell,
    tell_problems,
)
from chartdb.errors import UsageError
from chartdb.formats.positions import read_positions
from chartdb.formats.source import read_source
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
    on: On = None,
) -> None:
    """The charts at a position, or at each position of a table."""
    text = position_text(position)
    if bool(text) == bool(file):
        raise UsageError("Give either a position, like 35-27.0N 139-39.0E, or --file FILE.")
    with call.reading() as session:
        lookup = Lookup(session, day_of(on))
        warn_if_empty(lookup)
        if file:
            positions = read_positions(read_source(file), reading.options)
            tell_problems(positions.warnings)
            report = positions_report(lookup, positions)
        else:
            where = parse_position(text)
            report = found_report(where, lookup.at(where))
    call.show(report)


def warn_if_empty(lookup: Lookup) -> None:
    if not lookup.has_outlines():
        tell("warning: this office has no chart with an outline; load a catalogue with `chartdb import`.")

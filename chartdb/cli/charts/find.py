from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.datums.conversion import area_warnings, on_wgs84
from chartdb.charts.datums.names import Datums
from chartdb.charts.retrieval.found_report import found_report, positions_report
from chartdb.charts.retrieval.lookup import Lookup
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
from chartdb.errors import ChartdbError, UsageError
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
    place: Annotated[str | None, option("A name in the gazetteer, or its id.", metavar="NAME")] = None,
    datum: DatumName = None,
    on: On = None,
) -> None:
    """The charts at a position, at a named place, or at each position of a table."""
    text = position_text(position)
    if bool(text) + bool(file) + (place is not None) != 1:
        raise UsageError("Give either a position, like 35-27.0N 139-39.0E, or --file FILE, or --place NAME.")
    if place is not None:
        if datum:
            raise UsageError("Places are kept on WGS 84; leave out --datum.")
        _find_place(call, place, day_of(on))
        return
    with call.reading() as session:
        lookup = Lookup(session, day_of(on))
        warn_if_empty(lookup)
        given = Datums(session).require(datum) if datum else WGS84
        if file:
            positions = on_wgs84(read_positions(read_source(file), reading.options), Datums(session), given)
            tell_problems(positions.warnings)
            report = positions_report(lookup, positions)
        else:
            where = given.to_wgs84(parse_position(text))
            warn(*area_warnings([given], [where.lat], [where.lon]))
            report = found_report(where, lookup.at(where))
    call.show(report)


def _find_place(call: Call, name: str, day: date) -> None:
    # Loaded here, so that finding a position does not wait for the gazetteer.
    from chartdb.places.search import search_places
    from chartdb.places.search_report import advice, candidates_report, place_report

    with call.reading() as session:
        search, lookup = search_places(session, name), Lookup(session, day)
        warn_if_empty(lookup)
        report = place_report(lookup, search.place) if search.place else candidates_report(search)
    call.show(report)
    if not search.place:
        raise ChartdbError(advice(search))


def warn_if_empty(lookup: Lookup) -> None:
    if not lookup.has_outlines():
        warn("this office has no chart with an outline; load a catalogue with `chartdb import`.")

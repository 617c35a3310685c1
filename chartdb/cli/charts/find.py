import codecs
import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.datums.conversion import area_warnings, on_wgs84
from chartdb.charts.datums.names import Datums
from chartdb.charts.retrieval.found_csv import Block, blocks_of, found_csv
from chartdb.charts.retrieval.found_report import found_report, positions_report
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.retrieval.plain_positions import plain_blocks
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
    tell,
    tell_problems,
    warn,
)
from chartdb.errors import ChartdbError, UsageError
from chartdb.formats.options import ReadOptions
from chartdb.formats.positions import Positions, read_positions
from chartdb.formats.source import Source, read_source
from chartdb.geo.datums import WGS84, Datum
from chartdb.geo.positions import parse_position
from chartdb.rendering.output import replace_file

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
    near: Annotated[
        bool, option("Add near misses to the CSV of --file; other forms have them.", "--near")
    ] = False,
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
    if file and call.chosen_format == "csv":
        _find_as_csv(call, file, reading, datum, day_of(on), near)
        return
    with call.reading() as session:
        lookup = Lookup(session, day_of(on))
        warn_if_empty(lookup)
        given = Datums(session).require(datum) if datum else WGS84
        if file:
            report = positions_report(
                lookup, _positions(read_source(file), reading.options, Datums(session), given)
            )
        else:
            where = given.to_wgs84(parse_position(text))
            warn(*area_warnings([given], [where.lat], [where.lon]))
            report = found_report(where, lookup.at(where))
    call.show(report)


def _find_as_csv(
    call: Call, file: Path, reading: FileOptions, datum: str | None, day: date, near: bool
) -> None:
    """The whole file is checked before a row is written, and the office is not held while they are."""
    with ExitStack() as stack:
        with call.reading() as session:
            lookup, datums = Lookup(session, day), Datums(session)
            warn_if_empty(lookup)
            given = datums.require(datum) if datum else WGS84
            blocks = stack.enter_context(_blocks(file, reading.options, datums, given))
            panels = lookup.panels()
        _write_csv(call, found_csv(blocks, panels, day, near))


@contextmanager
def _blocks(file: Path, options: ReadOptions, datums: Datums, given: Datum) -> Iterator[Iterable[Block]]:
    # A pipe can be read only once, so it is kept for the general reader.
    is_on_disk = str(file) != "-" and os.access(file, os.R_OK) and file.is_file()
    piped = None if is_on_disk else read_source(file)
    if options == ReadOptions() and given == WGS84:
        with (
            io.BytesIO(piped.content) if piped else file.open("rb") as rows,
            plain_blocks(str(file), rows) as blocks,
        ):
            if blocks:
                yield blocks
                return
    yield blocks_of(_positions(piped or read_source(file), options, datums, given))


def _positions(source: Source, options: ReadOptions, datums: Datums, given: Datum) -> Positions:
    positions = on_wgs84(read_positions(source, options), datums, given)
    tell_problems(positions.warnings)
    return positions


def _write_csv(call: Call, rows: Iterable[bytes]) -> None:
    if call.out:
        replace_file(call.out, chain([codecs.BOM_UTF8], rows))
        tell(f"Wrote {call.out}")
    else:
        sys.stdout.writelines(map(bytes.decode, rows))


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

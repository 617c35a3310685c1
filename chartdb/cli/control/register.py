from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from sqlalchemy.orm import Session

from chartdb.charts.datums.register import Datums
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.cli.common import (
    Call,
    FileOptions,
    On,
    Writer,
    argument,
    command,
    day_of,
    option,
    position_text,
    tell,
)
from chartdb.cli.updates import Loading, run_edit, run_load
from chartdb.control.computing import correction_report, point_report
from chartdb.control.nearby import near_chart, near_position
from chartdb.control.points import ControlPoint, read_point_tables
from chartdb.control.register import all_points, own_points, plan_points, plan_removal, point_called
from chartdb.control.register_report import export_report, list_report, nearby_report, unplaced_notes
from chartdb.db.database import Database
from chartdb.errors import UsageError
from chartdb.formats.source import read_source
from chartdb.geo.positions import parse_position
from chartdb.rendering.output import Format

commands = typer.Typer()

Which = Annotated[str, argument("The point's id or name.", "POINT")]
Own = Annotated[bool, option("Leave out the published points.", "--own")]


@contextmanager
def office_if_any(call: Call) -> Iterator[Session | None]:
    """The published points need no office."""
    with Database(call.db) as database:
        exists = database.schema_revision() is not None
    if exists:
        with call.reading() as session:
            yield session
    else:
        tell("warning: there is no office here, so only the published points are known.")
        yield None


@command(commands, "list")
def list_points(call: Call, own: Own = False) -> None:
    """The register, with each position on WGS 84."""
    with office_if_any(call) as session:
        call.show(list_report(_chosen(session, own), Datums(session)))


@command(commands, "map")
def map_points(call: Call, own: Own = False) -> None:
    """The register on a map, as a web page."""
    with office_if_any(call) as session:
        _by_default(call, "html").show(list_report(_chosen(session, own), Datums(session)))


@command(commands, "export")
def export(call: Call, own: Own = False) -> None:
    """Every column of the register, as CSV, a workbook or GeoJSON that `control import` reads."""
    with office_if_any(call) as session:
        _by_default(call, "csv").show(export_report(_chosen(session, own), Datums(session)))


@command(commands, "show")
def show(call: Call, which: Which) -> None:
    """One point, with its source."""
    with office_if_any(call) as session:
        call.show(point_report(point_called(all_points(session), which), Datums(session)))


@command(commands, "correction")
def correction(call: Call, which: Which) -> None:
    """A point's local correction, and its position before and after."""
    with office_if_any(call) as session:
        call.show(correction_report(point_called(all_points(session), which), Datums(session)))


@command(commands, "near", signed=True)
def near(
    call: Call,
    position: Annotated[list[str] | None, argument("A position on WGS 84.")] = None,
    chart: Annotated[str | None, option("A chart, with its plans.", metavar="NUMBER")] = None,
    count: Annotated[int, typer.Option(min=0, help="How many of the nearest to add to those on it.")] = 3,
    on: On = None,
) -> None:
    """The points on a chart and nearest to it, or nearest to a position."""
    text = position_text(position)
    if bool(text) == bool(chart):
        raise UsageError("Give either a position, like 35-27.0N 139-39.0E, or --chart NUMBER.")
    with call.reading() if chart else office_if_any(call) as session:
        points, datums = all_points(session), Datums(session)
        if chart and session:
            lookup = Lookup(session, day_of(on))
            found = near_chart(points, datums, lookup, chart, count)
            title, grounds = f"Control points on and near chart {chart}", lookup.grounds
        else:
            where = parse_position(text)
            found = near_position(points, datums, where, count)
            title, grounds = f"Control points near {where}", {}
        call.show(nearby_report(title, found, datums, grounds, unplaced_notes(points, datums)))


@command(commands, "import")
def import_points(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    file: Annotated[Path, argument("A table of id, name, lat, lon and datum, or GeoJSON.")],
    datum: Annotated[str | None, option("The datum of rows that name none.", metavar="NAME")] = None,
) -> None:
    """Load or update the office's own points."""
    source = read_source(file)
    # Rows keep their problems, so a plan that is made twice needs its tables afresh.
    run_load(
        call,
        loading,
        f"control import {file.name}",
        lambda session: plan_points(session, read_point_tables(source, reading.options, datum), datum),
    )


@command(commands, "remove")
def remove(call: Writer, which: Which) -> None:
    """Remove one of the office's own points."""
    run_edit(call, f"control remove {which}", lambda session: plan_removal(session, which))


def _chosen(session: Session | None, own: bool) -> list[ControlPoint]:
    return list(own_points(session).values() if session else ()) if own else all_points(session)


def _by_default(call: Call, format: Format) -> Call:
    return call if call.format or (call.out and call.out.suffix) else replace(call, format=format)

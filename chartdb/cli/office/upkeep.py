from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.retrieval.search import Query, search_numbers
from chartdb.cli.common import Call, Writer, argument, command, option, tell, warn
from chartdb.db.database import Database
from chartdb.errors import BadValueError, UsageError
from chartdb.geo.coordinates import parse_coordinate
from chartdb.geo.plane import Box
from chartdb.office.upkeep.backup import back_up
from chartdb.office.upkeep.checking import check_office, check_report
from chartdb.office.upkeep.reindexing import reindex
from chartdb.office.upkeep.restore import restore, tried
from chartdb.text import counted

app = typer.Typer()


@dataclass
class BackupCall(Call):
    """`--out` names the backup here, and not a report."""

    out: Annotated[Path | None, option("Write the backup here, under any name.", metavar="FILE")] = None

    def __post_init__(self) -> None:
        pass


@command(app, "check")
def check(
    call: Call,
    file: Annotated[Path | None, argument("A backup to check, in place of the database.")] = None,
    head: Annotated[
        str | None, option("The chain's head on an earlier ledger.", "--head", metavar="HEAD")
    ] = None,
) -> None:
    """Prove the index, the balances, the notices, the chain of hashes and the database itself."""
    with tried(file) if file else call.reading() as session:
        found = check_office(session, head)
    report = check_report(found)
    call.show(
        replace(report, notes=[f"This is the office in the backup {file}.", *report.notes])
        if file
        else report
    )
    if any(found.values()):
        raise typer.Exit(1)


@command(app, "reindex")
def reindex_office(
    call: Writer,
    box: Annotated[str | None, option("Only the panels that touch this box.", metavar="W,S,E,N")] = None,
    area: Annotated[str | None, option("Only the charts of this sea area.", "--area", "--sea-area")] = None,
) -> None:
    """Rebuild the coordinate index from the chart file, whole or for an area."""
    limits = None if box is None else _box(box)
    with call.writing() as session:
        query = Query(area=area, every_status=True)
        numbers = search_numbers(session, query, date.today()) if area else None
        done = reindex(session, numbers, limits)
    call.say(f"Reindexed {counted(done.panels, 'panel')}.", panels=done.panels)
    for finding in done.unreadable:
        tell(f"Not reindexed: {finding}")
    if done.unreadable:
        raise typer.Exit(1)


@command(app, "backup")
def backup(call: BackupCall) -> None:
    """Write a consistent copy of the whole office to --out FILE. Others may go on working."""
    if call.out is None or str(call.out) == "-":
        raise UsageError("Name the backup's file, such as --out office.backup.")
    with Database(call.db) as database:
        manifest = back_up(database, call.out)
    Call(call.db, call.format).say(
        f"Backed up {counted(manifest.rows, 'row')} of {database.name} to {call.out}.",
        file=str(call.out),
        rows=manifest.rows,
        schema_revision=manifest.schema_revision,
    )


@command(app, "restore")
def restore_office(
    call: Call,
    file: Annotated[Path, argument("A file that `chartdb backup` wrote.")],
    replace: Annotated[bool, option("Overwrite the office that the database holds.", "--replace")] = False,
    no_copy: Annotated[bool, option("Keep no backup of what is replaced.", "--no-copy")] = False,
) -> None:
    """Load a backup into a new database, SQLite or PostgreSQL, and check it."""
    with Database(call.db) as database:
        manifest, copy = restore(database, file, replace, not no_copy)
        with database.reading() as session:
            findings = sum(map(len, check_office(session).values()))
    call.say(
        f"Restored {counted(manifest.rows, 'row')} to {database.name}, "
        f"as of {manifest.made_at:%Y-%m-%d %H:%M} UTC."
        + f" What it replaced is kept in {copy}."
        * bool(copy),
        database=database.name,
        replaced=copy and str(copy),
        rows=manifest.rows,
        findings=findings,
    )
    if findings:
        warn(f"The office was backed up with faults: `chartdb check` has {counted(findings, 'finding')}.")


def _box(text: str) -> Box:
    try:
        west, south, east, north = (
            parse_coordinate(limit, "lat" if at % 2 else "lon").degrees
            for at, limit in enumerate(text.split(","))
        )
    except ValueError as error:
        cause = str(error) if isinstance(error, BadValueError) else "It needs four limits."
        raise UsageError(f"--box: {cause} Write west,south,east,north, like 139,35,140,36.") from error
    if south >= north or west == east:
        raise UsageError("--box has no area. Write west,south,east,north, like 139,35,140,36.")
    return Box(west, south, east + 360 if east < west else east, north)

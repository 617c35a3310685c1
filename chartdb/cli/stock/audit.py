from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from chartdb.cli.common import Call, FileOptions, Writer, argument, command, day_of, group, option
from chartdb.cli.stock.options import OfRoom, Period
from chartdb.cli.updates import Loading, run_posting
from chartdb.formats import values
from chartdb.formats.source import read_source
from chartdb.formats.tables import read_tables
from chartdb.stock.approvals import decide
from chartdb.stock.counts.posting import COUNT_SHEET, Given, Order, post_counts, variance_report
from chartdb.stock.counts.records import approvals_report, approve
from chartdb.stock.counts.sheet import count_sheet
from chartdb.stock.reports.ledger import counts_report
from chartdb.text import counted

app, audit = group("audit", "Count the shelves: export a sheet, load it filled in, then post it.")

Sheet = Annotated[Path, argument("The count sheet, filled in.")]
commands = typer.Typer()
RequestId = Annotated[int, argument("Its number in `stock approvals`.")]


@dataclass
class Defaults:
    when: Annotated[str | None, option("The day of counts that have none.", "--date", metavar="DATE")] = None
    room: Annotated[str | None, option("The room of counts that name none.", metavar="CODE")] = None
    counted_by: Annotated[str | None, option("Who counted; by default you.", metavar="NAME")] = None
    taken: Annotated[
        Order | None, option("Where copies moved after the export: the count came before or after.")
    ] = None


@command(audit, "export")
def export(
    call: Call,
    show_book: Annotated[bool, option("Print the book quantity too.", "--show-book")] = False,
    room: OfRoom = None,
) -> None:
    """A count sheet, such as --out count.xlsx. It is blind: it has no book quantity."""
    with call.reading() as session:
        call.show(count_sheet(session, show_book, room))


@command(audit, "load")
def load(call: Writer, reading: FileOptions, defaults: Defaults, file: Sheet) -> None:
    """Show a count's variances with their value. Nothing is posted."""
    _run(call, reading, Loading(dry_run=True), defaults, file)


@command(audit, "post")
def post(call: Writer, reading: FileOptions, loading: Loading, defaults: Defaults, file: Sheet) -> None:
    """Post a count's variances. Posting a sheet twice adjusts once."""
    _run(call, reading, loading, defaults, file)


@command(audit, "list")
def list_counts(call: Call, period: Period) -> None:
    """The counts of a period: who counted, each variance with its reason, and who approved it."""
    with call.reading() as session:
        call.show(counts_report(session, *period.days(session)))


@command(commands, "approvals")
def approvals(call: Call) -> None:
    """The write-offs and variances that wait for a second person."""
    with call.reading() as session:
        call.show(approvals_report(session))


@command(commands, "approve")
def approve_request(call: Writer, request: RequestId) -> None:
    """Post what another person has asked for."""
    with call.writing() as session:
        ids = [line.id for line in approve(session, request)]
    call.say(
        f"Request {request} is approved: {counted(len(ids), 'movement')} posted.",
        request=request,
        movements=ids,
    )


@command(commands, "reject")
def reject_request(call: Writer, request: RequestId) -> None:
    """Turn a request down, or take back your own."""
    with call.writing() as session:
        decide(session, request, "rejected")
    call.say(f"Request {request} is rejected.", request=request)


def _run(call: Writer, reading: FileOptions, loading: Loading, defaults: Defaults, file: Path) -> None:
    tables = read_tables(read_source(file), COUNT_SHEET, reading.options)
    day = day_of(defaults.when, "--date") if defaults.when else None
    given = Given(day, defaults.room, values.text(defaults.counted_by) or None, defaults.taken)
    run_posting(call, loading, lambda session: post_counts(session, tables, given), variance_report)

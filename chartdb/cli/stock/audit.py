from pathlib import Path
from typing import Annotated

from chartdb.cli.common import Call, FileOptions, Writer, argument, command, day_of, group, option
from chartdb.cli.updates import Loading, run_posting
from chartdb.formats.source import read_source
from chartdb.formats.tables import read_tables
from chartdb.stock.audit import COUNT_SHEET, count_sheet, post_counts, variance_report

app, audit = group("audit", "Count the shelves: export a sheet, load it filled in, then post it.")

Sheet = Annotated[Path, argument("The count sheet, filled in.")]
When = Annotated[str | None, option("The day of counts that have none.", "--date", metavar="DATE")]


@command(audit, "export")
def export(
    call: Call, show_book: Annotated[bool, option("Print the book quantity too.", "--show-book")] = False
) -> None:
    """A count sheet, such as --out count.xlsx. It is blind: it has no book quantity."""
    with call.reading() as session:
        call.show(count_sheet(session, show_book))


@command(audit, "load")
def load(call: Writer, reading: FileOptions, file: Sheet, when: When = None) -> None:
    """Show a count's variances with their value. Nothing is posted."""
    _run(call, reading, Loading(dry_run=True), file, when)


@command(audit, "post")
def post(call: Writer, reading: FileOptions, loading: Loading, file: Sheet, when: When = None) -> None:
    """Post a count's variances. Posting a sheet twice adjusts once."""
    _run(call, reading, loading, file, when)


def _run(call: Writer, reading: FileOptions, loading: Loading, file: Path, when: str | None) -> None:
    tables = read_tables(read_source(file), COUNT_SHEET, reading.options)
    day = day_of(when, "--date") if when else None
    run_posting(call, loading, lambda session: post_counts(session, tables, day), variance_report)

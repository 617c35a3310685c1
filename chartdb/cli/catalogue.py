from typing import Annotated

import typer

from chartdb.catalogue.book import book_of
from chartdb.catalogue.report import catalogue_report
from chartdb.cli.common import Call, On, command, day_of, option, warn

app = typer.Typer()


@command(app, "catalogue")
def catalogue(
    call: Call,
    page: Annotated[str | None, option("Only this index page.")] = None,
    since: Annotated[
        str | None,
        option("List new and withdrawn charts from this day; by default a year's.", metavar="DATE"),
    ] = None,
    on: On = None,
) -> None:
    """The chart catalogue, such as --out catalogue.pdf, .html or .xlsx."""
    with call.reading() as session:
        book = book_of(session, day_of(on), day_of(since, "--since") if since else None, page)
    warn(*book.warnings)
    call.show(catalogue_report(book))

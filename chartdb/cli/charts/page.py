from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated

from chartdb.catalogue.placement import differences_report, placement
from chartdb.charts.areas.index_pages import (
    PAGE_LAYOUT,
    PAGES,
    add_page,
    edit_page,
    load_pages,
    pages_report,
    plan_pages,
)
from chartdb.cli.charts.chart import Limits
from chartdb.cli.common import Call, FileOptions, On, Writer, argument, command, day_of, group, option
from chartdb.cli.updates import Loading, run_edit, run_load, typed
from chartdb.db.journal import Change
from chartdb.db.updates import Update
from chartdb.formats.source import read_source
from chartdb.formats.tables import read_tables

app, page = group("page", "Maintain the catalogue's index pages.")

Which = Annotated[str, argument("The page's number.", "PAGE")]


@dataclass
class PageFields(Limits):
    name: Annotated[str | None, option("Its name.")] = None
    name_ja: Annotated[str | None, option("Its name in Japanese.")] = None
    largest_scale: Annotated[str | None, option("The largest scale on it, such as 1:10,000.")] = None
    smallest_scale: Annotated[str | None, option("The smallest scale on it, such as 1:300,000.")] = None


@command(page, "list")
def list_pages(call: Call) -> None:
    """The index pages, in the columns that `page import` reads."""
    with call.reading() as session:
        call.show(pages_report(list(load_pages(session).values())))


@command(page, "import")
def import_pages(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    file: Annotated[Path, argument("A table of page, name, four limits, largest_scale and smallest_scale.")],
) -> None:
    """Load or update index pages."""
    tables = read_tables(read_source(file), PAGE_LAYOUT, reading.options)
    run_load(call, loading, f"page import {file.name}", lambda session: plan_pages(session, tables))


@command(page, "add")
def add(call: Writer, which: Which, fields: PageFields) -> None:
    """Add an index page."""
    run_edit(call, f"page add {which}", lambda session: add_page(session, typed(fields, page=which)))


@command(page, "edit")
def edit(call: Writer, which: Which, fields: PageFields) -> None:
    """Change an index page."""
    run_edit(call, f"page edit {which}", lambda session: edit_page(session, which, typed(fields)))


@command(page, "remove")
def remove(call: Writer, which: Which) -> None:
    """Remove an index page."""
    run_edit(call, f"page remove {which}", lambda session: edit_page(session, which, None))


@command(page, "propose")
def propose(
    call: Writer, save: Annotated[bool, option("Keep them as the office's own.", "--save")] = False
) -> None:
    """Index pages for the charts that have none, as `catalogue` would use them."""
    if save:
        run_edit(
            call,
            "page propose",
            lambda session: Update(
                PAGES, [Change(p.page, None, p) for p in placement(session, date.today()).proposed]
            ),
        )
    else:
        with call.reading() as session:
            call.show(pages_report(placement(session, date.today()).proposed))


@command(page, "differences")
def differences(call: Call, on: On = None) -> None:
    """The charts whose pages are overridden, beside their computed pages."""
    with call.reading() as session:
        call.show(differences_report(placement(session, day_of(on))))

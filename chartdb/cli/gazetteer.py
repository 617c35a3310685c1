from pathlib import Path
from typing import Annotated

import typer

from chartdb.cli.common import Call, FileOptions, On, Writer, argument, command, day_of, option, warn
from chartdb.cli.updates import Loading, run_edit, run_load
from chartdb.errors import UsageError
from chartdb.formats.source import read_source
from chartdb.formats.tables import read_tables
from chartdb.places.gazetteer import compile_gazetteer
from chartdb.places.gazetteer_report import gazetteer_report
from chartdb.places.importing import PLACE_LAYOUT, plan_places
from chartdb.places.names import remove_place

app, gazetteer = typer.Typer(), typer.Typer()
app.add_typer(gazetteer, name="gazetteer")


@command(gazetteer, "write")
def write(
    context: typer.Context,
    call: Call,
    on: On = None,
    uncharted: Annotated[bool, option("Also list the places on no chart.", "--uncharted")] = False,
) -> None:
    """The coastal gazetteer: each place with its charts. Its commands maintain the place names."""
    if name := context.invoked_subcommand:
        if call != Call() or on or uncharted:
            raise UsageError(f"Put the options after `gazetteer {name}`.")
        return
    with call.reading() as session:
        book = compile_gazetteer(session, day_of(on))
    if not book.entries:
        warn("this office has no place names; load them with `chartdb gazetteer import FILE`.")
    elif book.uncharted and not uncharted:
        warn(f"places on no chart are left out ({len(book.uncharted):,}); --uncharted lists them.")
    call.show(gazetteer_report(book, uncharted, call.lang))


# `gazetteer` alone writes the book, so that command becomes the group's own.
gazetteer.callback(invoke_without_command=True)(gazetteer.registered_commands.pop().callback)  # type: ignore[type-var]


@command(gazetteer, "import")
def import_places(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    files: Annotated[list[Path], argument("Tables of name, kanji, kana, kind, lat, lon and sea_area.")],
) -> None:
    """Load or update place names."""
    tables = [t for file in files for t in read_tables(read_source(file), PLACE_LAYOUT, reading.options)]
    action = f"gazetteer import {' '.join(file.name for file in files)}"
    run_load(call, loading, action, lambda session: plan_places(session, tables))


@command(gazetteer, "remove")
def remove(call: Writer, place_id: Annotated[str, argument("The place's id, such as P12.", "ID")]) -> None:
    """Remove a place name."""
    run_edit(call, f"gazetteer remove {place_id}", lambda session: remove_place(session, place_id))

from typing import Annotated

import typer

from chartdb.cli.common import Call, Writer, argument, command, option
from chartdb.db.journal import undo
from chartdb.office.history import KEEPERS, history_report

app = typer.Typer()


@command(app, "history")
def history(
    call: Call,
    number: Annotated[str | None, argument("Only this chart, field by field.")] = None,
    change: Annotated[int | None, option("Only this change, field by field.", metavar="ID")] = None,
    limit: Annotated[
        int | None, typer.Option(help="Only the last so many.", min=1, max=10**9, metavar="N")
    ] = None,
) -> None:
    """Who changed what and when, newest first."""
    with call.reading() as session:
        report = history_report(session, number, change, limit)
    call.show(report)


@command(app, "undo")
def undo_change(
    call: Writer,
    change: Annotated[int | None, argument("Its number in `history`; by default your own last.")] = None,
) -> None:
    """Take back a whole import or edit, unless a later change depends on it."""
    with call.writing() as session:
        entry = undo(session, KEEPERS, change)
    call.say(f"Done: {entry.action}.", change=entry.id, undone=entry.undoes_id)

from typing import Annotated

import typer

from chartdb.cli.common import Call, Writer, argument, command, day_of, option
from chartdb.cli.stock.options import OfRoom, Period
from chartdb.errors import UsageError
from chartdb.notices.register.workflow import notice_named
from chartdb.stock.depot.recalls import recall_progress, recalls_report, start_recall
from chartdb.stock.reports import lists
from chartdb.stock.reports.ledger import ledger_report, movements_report
from chartdb.stock.reports.statements import sales_report, statement_report

commands = typer.Typer()

Number = Annotated[str | None, argument("Only this chart.")]
AsOf = Annotated[str | None, option("At the close of this day.", metavar="DATE")]


@command(commands, "balance")
def balance(call: Call, number: Number = None, on: AsOf = None, room: OfRoom = None) -> None:
    """The copies on hand of each edition, with their value."""
    with call.reading() as session:
        call.show(lists.balance_report(session, number, day_of(on), room))


@command(commands, "ledger")
def ledger(call: Call, period: Period) -> None:
    """The stock ledger of a period. As CSV it is the balances; `stock movements` gives the rest."""
    with call.reading() as session:
        call.show(ledger_report(session, *period.days(session)))


@command(commands, "movements")
def movements(call: Call, period: Period, number: Number = None) -> None:
    """Every movement of a period."""
    with call.reading() as session:
        call.show(movements_report(session, number, *period.days(session)))


@command(commands, "prices")
def prices(call: Call, number: Number = None) -> None:
    """The prices, with their dates."""
    with call.reading() as session:
        call.show(lists.prices_report(session, number))


@command(commands, "obsolete")
def obsolete(call: Call, on: AsOf = None) -> None:
    """The copies of replaced and withdrawn editions, with their value for write-off."""
    with call.reading() as session:
        call.show(lists.obsolete_report(session, day_of(on)))


@command(commands, "owed")
def owed(call: Call, number: Number = None, room: OfRoom = None) -> None:
    """The published notices that the copies on the shelf still lack."""
    with call.reading() as session:
        call.show(lists.owed_report(session, number, room))


@command(commands, "recall")
def recall(
    call: Writer,
    number: Number = None,
    notice: Annotated[str | None, option("Copies that were issued without this notice.")] = None,
    start: Annotated[bool, option("Put it on record, to send letters and track returns.", "--start")] = False,
) -> None:
    """Who holds copies that lack a notice, or copies of a replaced edition, and how many."""
    with call.writing() if start else call.reading() as session:
        lacked = notice_named(session, notice) if notice else None
        report = (
            recall_progress(session, start_recall(session, lacked, number).id)
            if start
            else lists.recall_report(session, lacked, number)
        )
    call.show(report)


@command(commands, "recalls")
def recalls(
    call: Call, id: Annotated[int | None, argument("Only this recall; as a PDF, its letters.")] = None
) -> None:
    """The recalls on record, and what has come back."""
    with call.reading() as session:
        call.show(recalls_report(session) if id is None else recall_progress(session, id))


@command(commands, "statement")
def statement(
    call: Call,
    period: Period,
    code: Annotated[str | None, argument("The recipient's code.")] = None,
    chart: Annotated[str | None, option("This chart, by recipient.", metavar="NUMBER")] = None,
) -> None:
    """One recipient's quantities and sales by chart, or one chart's by recipient."""
    if not (code or chart):
        raise UsageError("Give a recipient's code, or --chart NUMBER.")
    with call.reading() as session:
        call.show(statement_report(session, code, chart, *period.days(session)))


@command(commands, "sales")
def sales(call: Call, period: Period) -> None:
    """Every sale and credit of a period; as CSV, for an accounts package."""
    with call.reading() as session:
        call.show(sales_report(session, *period.days(session)))


@command(commands, "reprint")
def reprint(
    call: Call,
    recent: Annotated[int, typer.Option(help="The days that give the rate of issue.", min=1, max=9999)] = 180,
    within: Annotated[int, typer.Option(help="The days ahead to look.", min=0, max=9999)] = 180,
) -> None:
    """The charts that will run out, at their recent rate of issue."""
    with call.reading() as session:
        call.show(lists.reprint_report(session, recent, within))

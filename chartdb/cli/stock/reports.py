from dataclasses import dataclass
from datetime import date
from typing import Annotated

import typer
from sqlalchemy.orm import Session

from chartdb.cli.common import Call, argument, command, day_of, option, partial_day_of
from chartdb.notices.register.workflow import notice_named
from chartdb.stock import lists
from chartdb.stock.ledger_report import ledger_report, movements_report
from chartdb.stock.years import period_of

commands = typer.Typer()

Number = Annotated[str | None, argument("Only this chart.")]
AsOf = Annotated[str | None, option("At the close of this day.", metavar="DATE")]


@dataclass
class Period:
    year: Annotated[int | None, option("This fiscal year; by default the current one.")] = None
    first: Annotated[str | None, option("From this day.", "--from", metavar="DATE")] = None
    last: Annotated[str | None, option("To this day.", "--to", metavar="DATE")] = None

    def days(self, session: Session) -> tuple[date, date]:
        first = day_of(self.first, "--from") if self.first else None
        last = partial_day_of(self.last, "--to").last_date if self.last else None
        return period_of(session, self.year, first, last)


@command(commands, "balance")
def balance(call: Call, number: Number = None, on: AsOf = None) -> None:
    """The copies on hand of each edition, with their value."""
    with call.reading() as session:
        call.show(lists.balance_report(session, number, day_of(on)))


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
def owed(call: Call, number: Number = None) -> None:
    """The published notices that the copies on the shelf still lack."""
    with call.reading() as session:
        call.show(lists.owed_report(session, number))


@command(commands, "recall")
def recall(
    call: Call,
    number: Number = None,
    notice: Annotated[str | None, option("Copies that were issued without this notice.")] = None,
) -> None:
    """Who holds copies that lack a notice, or copies of a replaced edition, and how many."""
    with call.reading() as session:
        call.show(lists.recall_report(session, notice_named(session, notice) if notice else None, number))


@command(commands, "reprint")
def reprint(
    call: Call,
    recent: Annotated[int, typer.Option(help="The days that give the rate of issue.", min=1, max=9999)] = 180,
    within: Annotated[int, typer.Option(help="The days ahead to look.", min=0, max=9999)] = 180,
) -> None:
    """The charts that will run out, at their recent rate of issue."""
    with call.reading() as session:
        call.show(lists.reprint_report(session, recent, within))

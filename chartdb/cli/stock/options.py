"""The arguments and options that the stock's commands share."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

from sqlalchemy.orm import Session

from chartdb.cli.common import argument, day_of, option, partial_day_of
from chartdb.stock.years import period_of

Number = Annotated[str, argument("The chart's number.")]
Quantity = Annotated[int, argument("How many copies.")]
When = Annotated[str | None, option("Its day; today by default.", "--date", "--on", metavar="DATE")]
OfOverprint = Annotated[str | None, option("This overprint of the chart.", metavar="CODE")]
InRoom = Annotated[str | None, option("The stock room; main by default.", metavar="CODE")]
OfRoom = Annotated[str | None, option("Only this stock room.", metavar="CODE")]
Cost = Annotated[str | None, option("What one copy cost to print.", metavar="AMOUNT")]


@dataclass
class Period:
    year: Annotated[int | None, option("This fiscal year; by default the current one.")] = None
    first: Annotated[str | None, option("From this day.", "--from", metavar="DATE")] = None
    last: Annotated[str | None, option("To this day.", "--to", metavar="DATE")] = None

    def days(self, session: Session) -> tuple[date, date]:
        first = day_of(self.first, "--from") if self.first else None
        last = partial_day_of(self.last, "--to").last_date if self.last else None
        return period_of(session, self.year, first, last)

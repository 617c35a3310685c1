"""A table of the ledger with its totals, which the report and the workbook share."""

from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Section, Value


@dataclass(frozen=True)
class Totalled:
    """A section, and the total of each column that has one, by its heading."""

    section: Section
    totals: dict[str, int | Decimal]

    @property
    def total_row(self) -> list[Value]:
        return [Phrase("Total"), *map(self.totals.get, self.section.headings[1:])] if self.totals else []

    def with_total(self) -> Section:
        return (
            replace(self.section, rows=chain(self.section.rows, [self.total_row]))
            if self.totals
            else self.section
        )


class Carried(NamedTuple):
    """What came before a period.

    `closed_at` has the copies and the cost that were kept, if a year closed then.
    """

    copies: int
    cost: int | Decimal
    closed_at: tuple[int, int | Decimal] | None = None

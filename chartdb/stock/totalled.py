"""A table of the ledger with its totals, which the report and the workbook share."""

from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain

from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Section, Value


@dataclass(frozen=True)
class Totalled:
    """A section, and the total of each column that has one, by its heading."""

    section: Section
    totals: dict[str, int | Decimal]

    @property
    def total_row(self) -> list[Value]:
        return [Phrase("Total"), *map(self.totals.get, self.section.headings[1:])]

    def with_total(self) -> Section:
        return replace(self.section, rows=chain(self.section.rows, [self.total_row]))

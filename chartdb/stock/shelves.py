"""Which edition a request means, and what it costs."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cached_property

from sqlalchemy import func, select, union
from sqlalchemy.orm import Session

from chartdb.charts.publications import PublishedEdition, published_editions
from chartdb.db.settings import setting
from chartdb.errors import NotFoundError
from chartdb.stock.models import Movement, Price
from chartdb.stock.money import WHOLE_CURRENCIES, money


def edition_name(edition: PublishedEdition) -> str:
    """What to call an edition so that `Shelves.edition` finds it again."""
    own = edition.edition
    if own.label and sum(other.label == own.label for other in edition.owner.editions) == 1:
        return own.label
    return own.name or "unnumbered"


def is_obsolete(edition: PublishedEdition, day: date) -> bool:
    return edition.status_on(day) not in ("in force", "forthcoming")


class Shelves:
    """The editions of these charts, or of all, with their prices."""

    def __init__(self, session: Session, numbers: Iterable[str] | None = None) -> None:
        self._session = session
        self.editions = {edition.id: edition for edition in published_editions(session, numbers)}
        self._of_kind = defaultdict(list)
        for edition in self.editions.values():
            self._of_kind[edition.chart.number, edition.overprint].append(edition)
        self.prices: dict[int, list[tuple[date, int]]] = defaultdict(list)
        for kind_id, day, amount in session.execute(
            select(Price.kind_id, Price.valid_from, Price.amount).order_by(Price.valid_from)
        ):
            self.prices[kind_id].append((day, amount))

    def edition(self, number: str, overprint: str | None, name: str | None, day: date) -> PublishedEdition:
        """The edition with this number or date, or else the one that stood on `day`."""
        sheets = self._of_kind.get((number, None))
        if not sheets or sheets[0].chart.deleted:
            raise NotFoundError(f"There is no chart {number}; `chartdb list` shows the catalogue.")
        is_own = overprint in (None, sheets[0].chart.lattice)
        if not (editions := sheets if is_own else self._of_kind.get((number, overprint))):
            raise NotFoundError(f"Chart {number} has no overprint {overprint}.")
        if name is None:
            return editions[editions[0].owner.sequence_on(day)]
        for each in reversed(editions):
            if name in (
                edition_name(each),
                each.edition.label,
                str(each.edition.published),
                each.edition.name,
            ):
                return each
        known = ", ".join(map(edition_name, editions))
        raise NotFoundError(f"Chart {editions[0].name} has no edition {name}; it has {known}.")

    def money(self, parts: int | None, quantity: int = 1) -> Decimal | None:
        """With as many decimals as any of the office's amounts has, so that columns line up."""
        return None if parts is None else money(parts * quantity).quantize(self._smallest_coin)

    @cached_property
    def _smallest_coin(self) -> Decimal:
        columns = Price.amount, Movement.unit_price, Movement.unit_cost
        fractions = set(
            self._session.scalars(union(*(select(func.coalesce(column, 0) % 1000) for column in columns)))
        ) - {
            None,
            0,
        }
        if any(fraction % 10 for fraction in fractions):
            return Decimal("0.001")
        return Decimal(
            "0.01" if fractions or setting(self._session, "currency") not in WHOLE_CURRENCIES else "1"
        )

    def price(self, edition: PublishedEdition, day: date) -> int | None:
        prices = self.prices[edition.kind_id]
        begun = bisect_right(prices, day, key=lambda price: price[0])
        return prices[begun - 1][1] if begun else None

"""The clerk's single entries: a movement, a reversal or a price."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.models import Chart, Publication
from chartdb.charts.publications import PublishedEdition
from chartdb.charts.store import load_chart
from chartdb.db.chain import seal
from chartdb.db.journal import note
from chartdb.errors import ChartdbError
from chartdb.notices.register.corrections import chains
from chartdb.notices.register.workflow import notice_named
from chartdb.stock.ledger import Ledger, Request
from chartdb.stock.lines import Line, balances
from chartdb.stock.lots import lots_of
from chartdb.stock.models import Movement, Price
from chartdb.stock.money import money, money_or_none, thousandths
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete
from chartdb.stock.years import closed_through


@dataclass(frozen=True)
class Receipt:
    line: Line
    edition: PublishedEdition
    on_hand: int
    is_new: bool = True
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        line, edition = self.line, self.edition
        what = f"reversal of movement {line.reverses_id}" if line.reverses_id else line.kind
        copies = f", {abs(line.quantity):,} of" if line.quantity else " of"
        again = "" if self.is_new else " (posted before)"
        return (
            f"Movement {line.id}{again}: {what}{copies} chart {edition.name}, "
            f"edition {edition_name(edition)}. On hand: {self.on_hand:,}."
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.line.id,
            "kind": self.line.kind,
            "date": self.line.day,
            "number": self.edition.chart.number,
            "overprint": self.edition.overprint,
            "edition": edition_name(self.edition),
            "quantity": abs(self.line.quantity),
            "unit_price": money_or_none(self.line.unit_price),
            "sales": money(self.line.sales),
            "on_hand": self.on_hand,
            "repeated": not self.is_new,
            "warnings": list(self.warnings),
        }


def post_movement(session: Session, request: Request, corrected_to: str | None = None) -> Receipt:
    """`corrected_to` is a notice on the edition, or `latest`."""
    request = replace(request, number=load_chart(session, request.number).number)
    ledger, day = Ledger(session, [request.number]), request.day or date.today()
    if corrected_to:
        edition = ledger.shelves.edition(request.number, request.overprint, request.edition, day)
        request = replace(request, notice_id=_notice_on(session, edition, corrected_to, day))
    line, is_new = ledger.post(request)
    ledger.commit(f"stock {request.kind}, movement {line.id}")
    edition, warnings = ledger.shelves.editions[line.publication_id], []
    if line.kind == "issue":
        lots = lots_of(session, [edition.id])[edition.id]
        if lacking := lots.lacking(min(lots.by_movement.get(line.id) or [len(lots.notices)]), line.day):
            warnings.append(f"Copies issued are not corrected for {', '.join(n.label for n in lacking)}.")
        if line.unit_price is None and not line.is_free:
            warnings.append(f"Chart {edition.name} has no price on {line.day}, so the issue has no value.")
        if is_obsolete(edition, line.day):
            warnings.append("The copies are obsolete: mark them as not for navigation.")
    return Receipt(line, edition, balances(session, date.max)[edition.id], is_new, tuple(warnings))


def reverse_movement(session: Session, movement_id: int, reason: str, day: date | None = None) -> Receipt:
    chart = select(Chart.number).join(Publication, Publication.chart_id == Chart.id).join(Movement)
    ledger = Ledger(
        session, session.scalars(chart.where(Movement.id == min(abs(movement_id), 2**31 - 1))).all()
    )
    line = ledger.reverse(movement_id, reason, day)
    ledger.commit(f"stock reversal of movement {movement_id}")
    return Receipt(
        line, ledger.shelves.editions[line.publication_id], balances(session, date.max)[line.publication_id]
    )


def write_off_obsolete(session: Session) -> list[Line]:
    ledger, today = Ledger(session), date.today()
    for id, on_hand in balances(session, today).items():
        if on_hand and is_obsolete(edition := ledger.shelves.editions[id], today):
            where = {"overprint": edition.overprint, "edition": edition_name(edition)}
            ledger.post(Request("write-off", edition.chart.number, on_hand, note="obsolete", **where))  # type: ignore[arg-type]
    ledger.commit("stock write-off of obsolete copies")
    return ledger.posted


def set_price(session: Session, number: str, overprint: str | None, amount: Decimal, day: date) -> None:
    number = load_chart(session, number).number
    shelves = Shelves(session, [number])
    if record_price(session, shelves, shelves.edition(number, overprint, None, day), amount, day):
        note(session, f"stock price {amount} from {day}", [number])


def record_price(
    session: Session, shelves: Shelves, edition: PublishedEdition, amount: Decimal, day: date
) -> bool:
    """Whether anything changed. Issues already made keep their price."""
    prices, parts = dict(shelves.prices[edition.kind_id]), thousandths(amount)
    if prices.get(day) == parts:
        return False
    if (closed := closed_through(session)) and day <= closed:
        raise ChartdbError(
            f"The ledger is closed up to {closed}; a price from {day} would change its values."
        )
    session.merge(Price(kind_id=edition.kind_id, valid_from=day, amount=parts))
    seal(session, "price list", [edition.kind_id])
    shelves.prices[edition.kind_id] = sorted((prices | {day: parts}).items())
    return True


def _notice_on(session: Session, edition: PublishedEdition, name: str, day: date) -> int:
    notices = [n for n, _ in chains(session, [edition.id])[edition.id] if (n.published_on or day) <= day]
    notice = notice_named(session, name) if name != "latest" else notices[-1] if notices else None
    if notice is None or notice not in notices:
        known = ", ".join(each.label for each in notices[-10:]) or "none"
        raise ChartdbError(
            f"That is no notice of this edition of chart {edition.name} on {day}. It has {known}."
        )
    return notice.id

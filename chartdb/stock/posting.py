"""The clerk's single entries: a movement, a reversal or a price."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.models import Chart, Publication
from chartdb.charts.publications import PublishedEdition
from chartdb.charts.store import load_chart
from chartdb.db.chain import seal
from chartdb.db.journal import note
from chartdb.db.settings import setting
from chartdb.errors import ChartdbError
from chartdb.notices.models import Notice
from chartdb.notices.register.corrections import chains
from chartdb.notices.register.workflow import notice_named
from chartdb.rendering.language import Phrase
from chartdb.stock.approvals import hold, needs_approval
from chartdb.stock.ledger import Ledger, Request
from chartdb.stock.lines import Line, balances, balances_by_room
from chartdb.stock.lots import lots_of
from chartdb.stock.models import MAIN, Movement, Price, StockRequest
from chartdb.stock.money import amount_in, money, money_or_none, thousandths
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete
from chartdb.stock.years import closed_through

# A run is printed some months before its edition's date, but not years.
_PRINTED_AHEAD = timedelta(days=365)


@dataclass(frozen=True)
class Receipt:
    """`parts` are the act's movements of the same kind as its first. `on_hand` is over all rooms."""

    parts: Sequence[Line]
    edition: PublishedEdition
    on_hand: int
    is_new: bool = True
    warnings: tuple[str, ...] = ()

    @property
    def line(self) -> Line:
        return self.parts[0]

    @property
    def change(self) -> int:
        return (
            self.line.quantity if self.line.kind == "transfer" else sum(each.quantity for each in self.parts)
        )

    def __str__(self) -> str:
        line, edition = self.line, self.edition
        what = f"reversal of movement {line.reverses_id}" if line.reverses_id else line.kind
        copies = f", {abs(self.change):,} of" if line.quantity else " of"
        again = "" if self.is_new else " (posted before)"
        details = ""
        if line.kind == "transfer":
            details = " From {} to {}.".format(
                *(each.room or MAIN for each in sorted(self.parts, key=lambda each: each.quantity))
            )
        elif line.kind == "return" and self.parts[1:]:
            terms = (
                f"{abs(each.quantity):,} free"
                if each.is_free
                else f"{abs(each.quantity):,} × {money(each.unit_price or 0):,}"
                for each in self.parts
            )
            details = f" Credited {' + '.join(terms)}."
        return (
            f"Movement {line.id}{again}: {what}{copies} chart {edition.name}, "
            f"edition {edition_name(edition)}.{details} On hand: {self.on_hand:,}."
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.line.id,
            "kind": self.line.kind,
            "date": self.line.day,
            "number": self.edition.chart.number,
            "overprint": self.edition.overprint,
            "edition": edition_name(self.edition),
            "quantity": abs(self.change),
            "unit_price": money_or_none(self.line.unit_price),
            "sales": money(sum(each.sales for each in self.parts)),
            "on_hand": self.on_hand,
            "repeated": not self.is_new,
            "warnings": list(self.warnings),
            "room": self.line.room or MAIN,
            "movements": [each.id for each in self.parts],
        }


def post_movement(
    session: Session, request: Request, corrected_to: str | None = None, on_demand: bool = False
) -> Receipt:
    """`corrected_to` is a notice on the edition, or `latest`.

    An issue `on_demand` is printed as it is made.
    """
    request = replace(request, number=load_chart(session, request.number).number)
    ledger, day = Ledger(session, [request.number]), request.day or date.today()
    if corrected_to:
        edition = ledger.shelves.edition(request.number, request.overprint, request.edition, day)
        request = replace(request, notice_id=_notice_on(session, edition, corrected_to, day))
    line, is_new = print_and_issue(ledger, request, request.quantity) if on_demand else ledger.post(request)
    ledger.commit(f"stock {request.kind}, movement {line.id}")
    return _receipt(ledger, line, is_new)


def post_or_hold(session: Session, requests: Sequence[Request], action: str) -> list[Line] | StockRequest:
    """Write-offs and adjustments. Where they need approval, they are only tried out now."""
    ledger = Ledger(session, {request.number for request in requests})
    dated = [replace(each, day=each.day or date.today()) for each in requests]
    if new := [each for each, asked in zip(dated, requests, strict=True) if ledger.post(asked)[1]]:
        if needs_approval(session):
            return hold(session, "movements", new, list(map(str, new)))
        ledger.commit(action)
    return ledger.posted


def write_off(session: Session, request: Request) -> Receipt | StockRequest:
    if needs_approval(session):
        held = post_or_hold(
            session, [replace(request, number=load_chart(session, request.number).number)], ""
        )
        if isinstance(held, StockRequest):
            return held
    return post_movement(session, request)


def cost_in(session: Session, typed: str | None) -> int | None:
    return thousandths(amount_in(setting(session, "currency"), typed)) if typed else None


def print_and_issue(
    ledger: Ledger, issue: Request, printed: int, part_of: Line | None = None
) -> tuple[Line, bool]:
    """The new copies carry every notice out by then, so they are the first to leave."""
    bare, day = replace(issue, unit_cost=None), issue.day or date.today()
    if earlier := ledger.repeated(bare):
        return earlier, False
    edition = ledger.shelves.edition(issue.number, issue.overprint, issue.edition, day)
    notices = _notices_out(ledger.session, edition, day)
    run = Request(
        "production",
        issue.number,
        printed,
        day,
        issue.overprint,
        issue.edition,
        room=issue.room,
        unit_cost=issue.unit_cost,
        note="printed on demand",
        notice_id=notices[-1].id if notices else None,
    )
    first, _ = ledger.post(run, part_of)
    return ledger.post(bare, part_of or first)


def reverse_movement(session: Session, movement_id: int, reason: str, day: date | None = None) -> Receipt:
    chart = select(Chart.number).join(Publication, Publication.chart_id == Chart.id).join(Movement)
    ledger = Ledger(
        session, session.scalars(chart.where(Movement.id == min(abs(movement_id), 2**31 - 1))).all()
    )
    line = ledger.reverse(movement_id, reason, day)
    ledger.commit(f"stock reversal of movement {movement_id}")
    return _receipt(ledger, line, True)


def write_off_obsolete(session: Session, day: date) -> list[Line] | StockRequest:
    editions = Shelves(session).editions
    requests = [
        Request(
            "write-off",
            edition.chart.number,
            on_hand,
            day,
            edition.overprint,
            edition_name(edition),
            note="obsolete",
            room=room,
        )
        for (id, room), on_hand in sorted(balances_by_room(session, day).items())
        if on_hand and is_obsolete(edition := editions[id], day)
    ]
    return post_or_hold(session, requests, "stock write-off of obsolete copies")


def count_stands(adjustment: Line) -> str:
    return Phrase(
        "The shelf was counted after this, and the count stands: "
        "movement {id} adjusts the book by {change} ({remark}).",
        id=adjustment.id,
        change=f"{adjustment.quantity:+,}",
        remark=adjustment.note,
    )


def count_waits() -> str:
    return Phrase(
        "The shelf was counted after this. That makes the count's variance larger, "
        "so its adjustment waits for another person to approve."
    )


def warnings_on(ledger: Ledger, line: Line) -> list[str]:
    """Those that need nothing but the ledger."""
    edition, warnings = ledger.shelves.editions[line.publication_id], list[str]()
    for each in ledger.act_of(line):
        if each.kind == "adjustment" and each.part_of and each.publication_id == line.publication_id:
            warnings.append(count_stands(each))
    if ledger.held.get(line.part_of or line.id):
        warnings.append(count_waits())
    begins = edition.edition.in_force_from
    if line.kind == "production" and not line.reverses_id and begins and begins - line.day > _PRINTED_AHEAD:
        warnings.append(
            Phrase(
                "The run is dated {day}, long before its edition of {begins}. "
                "Check the date and the edition.",
                day=line.day,
                begins=begins,
            )
        )
    return warnings


def _receipt(ledger: Ledger, line: Line, is_new: bool) -> Receipt:
    edition, warnings = ledger.shelves.editions[line.publication_id], warnings_on(ledger, line)
    if line.kind == "issue" and not line.reverses_id:
        lots = lots_of(ledger.session, [edition.id])[edition.id]
        if lacking := lots.lacking(min(lots.by_movement.get(line.id) or [len(lots.notices)]), line.day):
            warnings.append(f"Copies issued are not corrected for {', '.join(n.label for n in lacking)}.")
        if line.unit_price is None and not line.is_free:
            warnings.append(f"Chart {edition.name} has no price on {line.day}, so the issue has no value.")
        if is_obsolete(edition, line.day):
            warnings.append("The copies are obsolete: mark them as not for navigation.")
    parts = (
        [each for each in ledger.act_of(line) if each.kind == line.kind]
        if line.kind in ("return", "transfer")
        else [line]
    )
    return Receipt(parts, edition, balances(ledger.session, date.max)[edition.id], is_new, tuple(warnings))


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


def _notices_out(session: Session, edition: PublishedEdition, day: date) -> list[Notice]:
    return [n for n, _ in chains(session, [edition.id])[edition.id] if (n.published_on or day) <= day]


def _notice_on(session: Session, edition: PublishedEdition, name: str, day: date) -> int:
    notices = _notices_out(session, edition, day)
    notice = notice_named(session, name) if name != "latest" else notices[-1] if notices else None
    if notice is None or notice not in notices:
        known = ", ".join(each.label for each in notices[-10:]) or "none"
        raise ChartdbError(
            f"That is no notice of this edition of chart {edition.name} on {day}. It has {known}."
        )
    return notice.id

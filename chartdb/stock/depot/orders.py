"""Orders of several lines, standing orders and minimum stocks. What an order has had is in the ledger."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.charts.publications import PublishedEdition
from chartdb.charts.store import load_chart
from chartdb.db.journal import note, user_of
from chartdb.errors import BadValueError, ChartdbError, NotFoundError, RefusedError, errors_among
from chartdb.formats import values
from chartdb.formats.tables import Layout, Table
from chartdb.stock.approvals import waiting
from chartdb.stock.files import MOVEMENT_LAYOUT, shelf_named
from chartdb.stock.ledger import MOST_COPIES, Ledger, Request
from chartdb.stock.lines import Line, read_lines
from chartdb.stock.lots import lots_of
from chartdb.stock.models import Minimum, Movement, Order, OrderLine, StandingOrder
from chartdb.stock.posting import count_stands, count_waits, print_and_issue
from chartdb.stock.recipients import recipient_named
from chartdb.stock.rooms import room_named
from chartdb.stock.shelves import Shelves

ORDER_LAYOUT = Layout(
    {name: MOVEMENT_LAYOUT.fields[name] for name in ("chart", "overprint", "quantity")},
    [("chart", "quantity")],
    beside=("title",),
)


class Wanted(NamedTuple):
    number: str
    quantity: int
    overprint: str | None = None


class Offer(NamedTuple):
    """What a room can do for a line. `lacking` has the notices that those copies are not corrected for."""

    line: OrderLine
    edition: PublishedEdition
    outstanding: int
    ready: int
    lacking: list[str]


def order_named(session: Session, id: int) -> Order:
    if order := session.get(Order, min(abs(id), 2**31 - 1)):
        return order
    raise NotFoundError(f"There is no order {id}; `chartdb stock order list` shows them.")


def add_order(
    session: Session,
    code: str,
    wanted: Iterable[Wanted],
    day: date | None = None,
    key: str | None = None,
    is_free: bool = False,
) -> Order:
    """Lines for one chart are added together. A known key gives the earlier order."""
    recipient, copies = recipient_named(session, code), Counter[tuple[str, str]]()
    for each in wanted:
        edition = _current(session, each.number, each.overprint)
        if (status := edition.status_on(date.today())) not in ("in force", "forthcoming"):
            raise ChartdbError(f"Chart {edition.name} is {status}, and cannot be ordered.")
        copies[_shelf(edition)] += _checked(each.quantity)
    if not copies:
        raise BadValueError("An order needs a line, such as 101=5.")
    if day and day > date.today():
        raise BadValueError(f"{day} is in the future; an order is entered once it has come.")
    if key and (earlier := session.scalar(select(Order).filter_by(key=key))):
        if (
            earlier.recipient_code,
            earlier.is_free,
            {(each.number, each.overprint): each.quantity for each in earlier.lines},
        ) != (recipient.code, is_free, copies):
            raise ChartdbError(f"The key {key} belongs to order {earlier.id}, which differs. Use a new key.")
        return earlier
    lines = [
        OrderLine(number=number, overprint=overprint, quantity=count)
        for (number, overprint), count in copies.items()
    ]
    order = Order(
        recipient_code=recipient.code,
        day=day or date.today(),
        is_free=is_free,
        key=key or None,
        user_name=user_of(session),
        lines=lines,
    )
    session.add(order)
    session.flush()
    note(session, f"order {order.id} for {recipient.code}")
    return order


def delivered(session: Session) -> Counter[int]:
    """By order line. A reversal opens the line again; a return does not."""
    query = select(Movement.order_line_id, func.sum(Movement.quantity)).where(
        Movement.order_line_id.is_not(None)
    )
    return Counter(
        {id or 0: -int(copies) for id, copies in session.execute(query.group_by(Movement.order_line_id))}
    )


def on_order(session: Session) -> Counter[tuple[str, str]]:
    sent, owed = delivered(session), Counter[tuple[str, str]]()
    for line in session.scalars(select(OrderLine).join(Order).where(Order.cancelled_on.is_(None))):
        owed[line.number, line.overprint] += line.quantity - sent[line.id]
    return owed


def offers(ledger: Ledger, order: Order, room: str | None, day: date) -> list[Offer]:
    sent, code, found = delivered(ledger.session), room_named(ledger.rooms, room), []
    editions = [
        ledger.shelves.edition(line.number, line.overprint or None, None, day) for line in order.lines
    ]
    all_lots = lots_of(ledger.session, [edition.id for edition in editions])
    for line, edition in zip(order.lines, editions, strict=True):
        outstanding, lots = 0 if order.cancelled_on else line.quantity - sent[line.id], all_lots[edition.id]
        ready = (
            min(outstanding, ledger.available(edition, room, day))
            if edition.status_on(day) == "in force"
            else 0
        )
        lacking = lots.lacking(min(lots.next_out(code, ready) or [len(lots.notices)]), day)
        found.append(Offer(line, edition, outstanding, ready, [notice.label for notice in lacking]))
    return found


def fill(
    session: Session,
    order: Order,
    room: str | None = None,
    day: date | None = None,
    in_part: bool = False,
    on_demand: bool = False,
    unit_cost: int | None = None,
) -> Line:
    """One delivery, which is known by its first movement. `on_demand` prints what the room lacks."""
    ledger, day = Ledger(session, [line.number for line in order.lines]), day or date.today()
    if day < order.day:
        raise BadValueError(f"Order {order.id} is of {order.day}, and cannot be filled before that.")
    if not (due := [each for each in offers(ledger, order, room, day) if each.outstanding]):
        raise ChartdbError(f"Order {order.id} has nothing left to deliver.")
    copies = {
        each.line.id: each.outstanding
        if on_demand and each.edition.status_on(day) == "in force"
        else each.ready
        for each in due
    }
    if short := [
        f"{each.edition.name}: {each.ready:,} of {each.outstanding:,}"
        for each in due
        if copies[each.line.id] < each.outstanding
    ]:
        if not any(copies.values()):
            raise ChartdbError(f"Nothing of order {order.id} can be sent ({'; '.join(short)}).")
        if not in_part:
            raise ChartdbError(
                f"Not enough stock to fill order {order.id} ({'; '.join(short)}). "
                "To send what there is and keep a back order, give --part."
            )
    for line, _, _, ready, _ in due:
        if quantity := copies[line.id]:
            request = Request(
                "issue",
                line.number,
                quantity,
                day,
                line.overprint or None,
                recipient=order.recipient_code,
                is_free=order.is_free,
                note=f"order {order.id}",
                room=room,
                order_line_id=line.id,
            )
            first = ledger.posted[0] if ledger.posted else None
            if quantity > ready:
                print_and_issue(ledger, replace(request, unit_cost=unit_cost), quantity - ready, first)
            else:
                ledger.post(request, first)
    ledger.commit(f"stock delivery {ledger.posted[0].id} of order {order.id}")
    return ledger.posted[0]


def cancel(session: Session, order: Order) -> int:
    """Drop what is still owed, and say how many copies that was."""
    sent = delivered(session)
    if order.cancelled_on or not (left := sum(line.quantity - sent[line.id] for line in order.lines)):
        raise ChartdbError(f"Order {order.id} has nothing left to deliver.")
    order.cancelled_on = date.today()
    note(session, f"order {order.id} cancelled")
    return left


def set_standing(session: Session, code: str, wanted: Wanted, is_free: bool = False) -> None:
    """From the next edition on. No copies ends it."""
    edition, recipient = _current(session, wanted.number, wanted.overprint), recipient_named(session, code)
    number, overprint = _shelf(edition)
    known = session.get(StandingOrder, (recipient.code, number, overprint))
    served = (
        known.served_sequence
        if known
        else edition.sequence - (edition.status_on(date.today()) == "forthcoming")
    )
    if wanted.quantity:
        session.merge(
            StandingOrder(
                recipient_code=recipient.code,
                number=number,
                overprint=overprint,
                quantity=_checked(wanted.quantity),
                is_free=is_free,
                served_sequence=served,
            )
        )
    elif known:
        session.delete(known)
    note(session, f"standing order of {recipient.code}: {wanted.quantity} of {edition.name}", [number])


def standing_orders(session: Session) -> list[tuple[StandingOrder, PublishedEdition | None]]:
    """Each with the new edition that is due under it, if any."""
    standing = session.scalars(select(StandingOrder).order_by(*StandingOrder.__table__.primary_key)).all()
    editions = Shelves(session, {each.number for each in standing}).editions.values()
    in_force = {_shelf(each): each for each in editions if each.status_on(date.today()) == "in force"}
    return [
        (each, edition if edition and edition.sequence > each.served_sequence else None)
        for each in standing
        for edition in [in_force.get((each.number, each.overprint))]
    ]


def order_what_is_due(session: Session) -> Sequence[Order]:
    by_recipient: dict[tuple[str, bool], list[Wanted]] = {}
    for each, edition in standing_orders(session):
        if edition:
            each.served_sequence = edition.sequence
            by_recipient.setdefault((each.recipient_code, each.is_free), []).append(
                Wanted(each.number, each.quantity, each.overprint or None)
            )
    return [
        add_order(session, code, wanted, is_free=is_free) for (code, is_free), wanted in by_recipient.items()
    ]


def set_minimum(session: Session, wanted: Wanted) -> None:
    number, overprint = _shelf(edition := _current(session, wanted.number, wanted.overprint))
    if wanted.quantity:
        session.merge(Minimum(number=number, overprint=overprint, quantity=_checked(wanted.quantity)))
    elif known := session.get(Minimum, (number, overprint)):
        session.delete(known)
    note(session, f"minimum stock of {edition.name}: {wanted.quantity}", [number])


def wanted_in(text: str) -> Wanted:
    """`101=5`, or `101/L=5` for an overprint if no chart has that number."""
    number, _, quantity = text.rpartition("=")
    if not number.strip():
        raise BadValueError(
            f"'{text[:60]}' is no line of an order; write the chart and the copies, like 101=5."
        )
    return Wanted(number.strip(), values.integer(quantity))


def wanted_by(tables: Sequence[Table]) -> list[Wanted]:
    rows = [
        (shelf_named(row), row.read("quantity", values.integer, required=True))
        for table in tables
        for row in table
    ]
    if errors_among(problems := [problem for table in tables for problem in table.problems]):
        raise RefusedError(problems)
    return [Wanted(number, quantity or 0, overprint) for (number, overprint, _), quantity in rows]


def delivery_warnings(session: Session, first: Line) -> list[str]:
    lines = list(read_lines(session, (Movement.id == first.id) | (Movement.part_of == first.id)))
    numbers = {
        line.id: line.number
        for line in session.scalars(
            select(OrderLine).where(OrderLine.id.in_([each.order_line_id for each in lines]))
        )
    }
    return (
        [
            f"Chart {numbers[line.order_line_id]} has no price on {line.day}, so the issue has no value."
            for line in lines
            if line.order_line_id and line.unit_price is None and not line.is_free
        ]
        + [count_stands(line) for line in lines if line.kind == "adjustment"]
        + [count_waits() for request in waiting(session) if f"by movement {first.id})" in request.summary]
    )


def _current(session: Session, number: str, overprint: str | None) -> PublishedEdition:
    try:
        number = load_chart(session, number).number
    except NotFoundError:
        if overprint or "/" not in number:
            raise
        return _current(session, *number.rsplit("/", 1))
    return Shelves(session, [number]).edition(number, overprint, None, date.today())


def _shelf(edition: PublishedEdition) -> tuple[str, str]:
    return edition.chart.number, edition.overprint or ""


def _checked(quantity: int) -> int:
    if not 0 < quantity <= MOST_COPIES:
        raise BadValueError(f"{quantity:,} is no quantity; give 1 to {MOST_COPIES:,} copies.")
    return quantity

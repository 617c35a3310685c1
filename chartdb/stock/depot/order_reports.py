"""Orders as lists, one order before it is filled, and its delivery notes."""

from dataclasses import replace
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.errors import NotFoundError
from chartdb.rendering.language import Phrase
from chartdb.rendering.papers import Paper, papers_as_pdf
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.depot.orders import delivered, offers, order_named, standing_orders
from chartdb.stock.ledger import Ledger
from chartdb.stock.lines import Line, read_lines
from chartdb.stock.lots import lots_of
from chartdb.stock.models import Movement, Order
from chartdb.stock.recipients import RecipientRecord, recipient_named
from chartdb.stock.reports.ledger import records_of
from chartdb.stock.reports.lists import listing
from chartdb.stock.shelves import Shelves, edition_name


def orders_report(session: Session, with_closed: bool = False) -> Report:
    sent, listed = delivered(session), []
    for order in session.scalars(select(Order).order_by(Order.id)):
        ordered, had = sum(line.quantity for line in order.lines), sum(sent[line.id] for line in order.lines)
        state = (
            "cancelled"
            if order.cancelled_on
            else "filled"
            if had == ordered
            else "back order"
            if had
            else "open"
        )
        if with_closed or state in ("open", "back order"):
            listed.append(
                {
                    "id": order.id,
                    "date": order.day,
                    "recipient": order.recipient_code,
                    "voucher": order.key,
                    "state": Phrase(state),
                    "ordered": ordered,
                    "delivered": had,
                }
            )
    return listing(session, "Orders", "orders", listed, "No order is open.")


def order_report(session: Session, id: int, room: str | None = None) -> Report:
    order, sent = order_named(session, id), delivered(session)
    ledger = Ledger(session, [line.number for line in order.lines])
    listed = [
        {
            "number": each.edition.name,
            "edition": edition_name(each.edition),
            "title": each.edition.chart.title_on(date.today()),
        }
        | {
            "ordered": each.line.quantity,
            "delivered": sent[each.line.id],
            "outstanding": each.outstanding,
            "ready": each.ready,
            "lacking": each.lacking,
        }
        for each in offers(ledger, order, room, date.today())
    ]
    deliveries = list(_deliveries(session, order))
    notes = [
        Phrase(
            "Ordered on {day} by {name}.",
            day=order.day,
            name=_name(recipient_named(session, order.recipient_code)),
        )
    ]
    notes += [Phrase("The rest was cancelled on {day}.", day=order.cancelled_on)] * bool(order.cancelled_on)
    notes += [Phrase("Deliveries: {numbers}.", numbers=", ".join(map(str, deliveries)))] * bool(deliveries)
    report = listing(session, Phrase("Order {id}", id=order.id), "lines", listed, "", notes)
    return replace(
        report,
        data=lambda: {
            "id": order.id,
            "recipient": order.recipient_code,
            "lines": listed,
            "deliveries": deliveries,
        },
    )


def delivery_note(session: Session, id: int, delivery: int | None = None) -> Report:
    """The last, by default. It is as things stood that day, whenever it is printed."""
    order = order_named(session, id)
    deliveries, shelves = _deliveries(session, order), Shelves(session, [line.number for line in order.lines])
    if (delivery := delivery or max(deliveries, default=0)) not in deliveries:
        raise NotFoundError(
            f"Order {order.id} has no such delivery. It has: {', '.join(map(str, deliveries)) or 'none'}."
        )
    lines = {line.order_line_id: line for line in deliveries[delivery]}
    day, lots = (
        deliveries[delivery][0].day,
        lots_of(session, [line.publication_id for line in lines.values()]),
    )
    rows: list[list[Value]] = []
    owed = []
    for wanted in order.lines:
        line = lines.get(wanted.id)
        edition = (
            shelves.editions[line.publication_id]
            if line
            else shelves.edition(wanted.number, wanted.overprint or None, None, day)
        )
        so_far = -sum(
            each.quantity
            for number, its in deliveries.items()
            for each in its
            if number <= delivery and each.order_line_id == wanted.id
        )
        if line or so_far < wanted.quantity:
            rows.append(
                [
                    edition.name,
                    edition_name(edition),
                    edition.chart.title_on(day),
                    wanted.quantity,
                    -line.quantity if line else 0,
                    wanted.quantity - so_far,
                ]
            )
        for carried, copies in sorted(lots[edition.id].by_movement.get(line.id, {}).items()) if line else ():
            if lacking := lots[edition.id].lacking(carried, day):
                owed.append(
                    Phrase(
                        "Chart {chart}, {copies} copies: not corrected for {notices}.",
                        chart=edition.name,
                        copies=copies,
                        notices=", ".join(each.label for each in lacking),
                    )
                )
    section, office = (
        Section("Delivery note", ("Chart", "Edition", "Title", "Ordered", "Delivered", "Back order"), rows),
        office_name(session),
    )
    recipient, title = (
        recipient_named(session, order.recipient_code),
        Phrase("Delivery note {number}", number=delivery),
    )
    about = [
        *address_of(recipient),
        Phrase(
            "Delivered on {day}, for order {id} of {ordered}.",
            day=day,
            id=f"{order.id}" + f" ({order.key})" * bool(order.key),
            ordered=order.day,
        ),
    ]
    after = owed or [Phrase("All copies are corrected to date.")]
    paper = Paper(title, about, section, after, ("Issued by", "Received by", "Date"))
    return Report(
        title,
        [section],
        lambda: {
            "order": order.id,
            "delivery": delivery,
            "date": day,
            "lines": records_of(section),
            "corrections_owed": owed,
        },
        [*about, *after],
        own={"pdf": lambda: papers_as_pdf(office, [paper])},
        office=office,
    )


def standing_report(session: Session, only_due: bool = False) -> Report:
    listed = [
        {
            "recipient": each.recipient_code,
            "number": each.number,
            "overprint": each.overprint or None,
            "copies": each.quantity,
            "edition_due": edition and edition_name(edition),
        }
        for each, edition in standing_orders(session)
        if edition or not only_due
    ]
    return listing(
        session,
        "Deliveries due under standing orders" if only_due else "Standing orders",
        "standing",
        listed,
        "None.",
    )


def address_of(recipient: RecipientRecord) -> list[str]:
    return [_name(recipient), *(recipient.contact or "").splitlines()]


def _name(recipient: RecipientRecord) -> str:
    return f"{recipient.name} ({recipient.code})"


def _deliveries(session: Session, order: Order) -> dict[int, list[Line]]:
    """Without the lines that were reversed."""
    lines = list(read_lines(session, Movement.order_line_id.in_([line.id for line in order.lines])))
    mistaken, found = {line.reverses_id for line in lines}, dict[int, list[Line]]()
    for line in sorted(lines):
        if not line.reverses_id and line.id not in mistaken:
            found.setdefault(line.part_of or line.id, []).append(line)
    return found

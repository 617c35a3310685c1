"""Orders, recalls, statements, and the counts with what waits for approval."""

import re
from datetime import date

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.db.journal import JournalEntry
from chartdb.errors import BadValueError
from chartdb.formats import values
from chartdb.notices.register.workflow import notice_named
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import shown
from chartdb.stock.approvals import decide, held_words, waiting
from chartdb.stock.counts.records import approve
from chartdb.stock.depot import orders, recalls
from chartdb.stock.depot.order_reports import delivery_note, order_report, orders_report, standing_report
from chartdb.stock.models import StockRequest
from chartdb.stock.posting import cost_in, write_off_obsolete
from chartdb.stock.recipients import load_recipients
from chartdb.stock.reports.ledger import counts_report
from chartdb.stock.reports.statements import sales_report, statement_report
from chartdb.stock.rooms import load_rooms
from chartdb.stock.years import period_of
from chartdb.web.access import Auditor, Clerk
from chartdb.web.downloads import Format
from chartdb.web.listing import typed_day
from chartdb.web.since_shown import changes_since, fingerprint, last_change, stale
from chartdb.web.stock.lists import lists_page
from chartdb.web.visit import Done, Visit

router = APIRouter(include_in_schema=False)


@router.get("/stock/orders")
def orders_page(visit: Auditor) -> Response:
    with visit.reading() as session:
        shown_here = {
            "orders": orders_report(session, with_closed=True).data()["orders"][::-1][:200],
            "standing": standing_report(session),
            "recalls": recalls.recalls_report(session).data()["recalls"],
            "recipients": [
                (code, f"{code} · {each.name}") for code, each in load_recipients(session).items()
            ],
        }
    return visit.page("stock/orders.html", **shown_here)


@router.post("/stock/orders")
def change_orders(visit: Clerk) -> Response:
    def act(session: Session) -> Done:
        code, is_free = visit.field("recipient"), "free" in visit.form
        match visit.field("_form"):
            case "due":
                orders.order_what_is_due(session)
            case "standing":
                for each in _lines(visit):
                    orders.set_standing(session, code, each, is_free)
            case _:
                order = orders.add_order(
                    session, code, _lines(visit), None, values.text(visit.field("key")), is_free
                )
                return Done(f"/stock/orders/{order.id}", Phrase("Saved."))
        return Done("/stock/orders", Phrase("Saved."))

    return visit.submit(act, lambda: orders_page(visit))


@router.get("/stock/orders/{id}")
def order_page(visit: Auditor, id: int, room: str = "") -> Response:
    with visit.reading() as session:
        report, since = order_report(session, id, room or None), last_change(session)
        rooms = [(code, f"{code} · {shown(name)}") for code, name in load_rooms(session).items()]
    return visit.page(
        "stock/order.html",
        report=report,
        order=report.data(),
        rooms=rooms,
        room=room or "main",
        since=since,
        offered=fingerprint(report.data()["lines"]),
    )


@router.post("/stock/orders/{id}")
def change_order(visit: Clerk, id: int) -> Response:
    room = visit.field("room")

    def act(session: Session) -> Done:
        order = orders.order_named(session, id)
        if visit.field("_form") == "cancel":
            orders.cancel(session, order)
            return Done(f"/stock/orders/{id}", Phrase("Saved."))
        if fingerprint(order_report(session, id, room or None).data()["lines"]) != visit.field("shown"):
            raise stale(
                "What can be sent is no longer as shown.",
                changes_since(visit, session, JournalEntry.action.startswith("stock ")),
            )
        first = orders.fill(
            session,
            order,
            room or None,
            None,
            "part" in visit.form,
            "on_demand" in visit.form,
            cost_in(session, visit.field("cost")),
        )
        owed = delivery_note(session, id, first.id).data()["corrections_owed"]
        return Done(
            f"/stock/orders/{id}",
            Phrase("Delivery note {number}", number=first.id),
            [*owed, *orders.delivery_warnings(session, first)],
        )

    return visit.submit(act, lambda: order_page(visit, id, room))


@router.get("/stock/orders/{id}/{delivery}.{format}")
def note_file(visit: Auditor, id: int, delivery: int, format: Format) -> Response:
    return visit.download(f"delivery-note-{delivery}", format, delivery_note, id, delivery)


@router.post("/stock/lists")
def act_on_lists(visit: Clerk) -> Response:
    def act(session: Session) -> Done:
        chart, notice = visit.field("chart"), visit.field("notice")
        match visit.field("_form"):
            case "recall":
                recalls.start_recall(
                    session, notice_named(session, notice) if notice else None, chart or None
                )
                return Done("/stock/orders", Phrase("Saved."))
            case "obsolete":
                if isinstance(
                    held := write_off_obsolete(session, typed_day(visit.field("date")) or date.today()),
                    StockRequest,
                ):
                    return Done("/stock/counts", held_words(held.id))
            case _:
                orders.set_minimum(session, orders.Wanted(chart, values.integer(visit.field("quantity"))))
        return Done("/stock/lists", Phrase("Saved."))

    return visit.submit(act, lambda: lists_page(visit))


@router.get("/stock/recalls/{id}.{format}")
def recall_letters(visit: Auditor, id: int, format: Format) -> Response:
    return visit.download(f"recall-{id}", format, recalls.recall_progress, id)


@router.get("/stock/counts")
def counts_page(visit: Auditor) -> Response:
    with visit.reading() as session:
        return visit.page(
            "stock/counts.html",
            counts=counts_report(session, date.min, date.today()),
            requests=waiting(session),
        )


@router.get("/stock/counts.{format}")
def counts_file(visit: Auditor, format: Format) -> Response:
    return visit.download("counts", format, counts_report, date.min, date.today())


@router.post("/stock/counts")
def decide_request(visit: Clerk) -> Response:
    def act(session: Session) -> Done:
        id = values.integer(visit.field("request"))
        if visit.field("outcome") == "approved":
            approve(session, id)
        else:
            decide(session, id, "rejected")
        return Done("/stock/counts", Phrase("Saved."))

    return visit.submit(act, lambda: counts_page(visit))


@router.get("/stock/statement.{format}")
def statement_file(
    visit: Auditor, format: Format, recipient: str = "", chart: str = "", first: str = "", last: str = ""
) -> Response:
    """With neither a recipient nor a chart, every sale."""
    with visit.reading() as session:
        period = period_of(session, None, typed_day(first), typed_day(last))
    if recipient or chart:
        return visit.download(
            "statement", format, statement_report, recipient or None, chart or None, *period
        )
    return visit.download("sales", format, sales_report, *period)


def _lines(visit: Visit) -> list[orders.Wanted]:
    """As typed, or pasted from two columns of a spreadsheet."""
    lines = [
        re.sub(r"[\s,;=]+(?=[\d,]+$)", "=", line.strip(), count=1)
        for line in visit.field("lines").splitlines()
        if line.strip()
    ]
    if not lines:
        raise BadValueError("An order needs a line, such as 101=5.")
    return list(map(orders.wanted_in, lines))

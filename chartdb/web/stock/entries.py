"""The balances and the movements, with the forms that post to the ledger."""

from dataclasses import replace
from datetime import date
from typing import Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Response
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import short_code
from chartdb.charts.store import load_chart
from chartdb.db.journal import JournalEntry
from chartdb.db.settings import setting
from chartdb.errors import BadValueError, ChartdbError
from chartdb.formats import values
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import shown
from chartdb.stock.approvals import held_words
from chartdb.stock.ledger import Request
from chartdb.stock.models import Kind, Movement, StockRequest
from chartdb.stock.money import amount_in
from chartdb.stock.posting import Receipt, cost_in, post_movement, reverse_movement, set_price, write_off
from chartdb.stock.recipients import load_recipients
from chartdb.stock.reports import lists
from chartdb.stock.reports.ledger import movements_section, records_of
from chartdb.stock.rooms import load_rooms
from chartdb.stock.shelves import edition_name
from chartdb.web.access import Auditor, Clerk
from chartdb.web.listing import PAGE_ROWS, paged, typed_day
from chartdb.web.since_shown import changes_since, concerning, last_change, stale
from chartdb.web.visit import Done, Visit

router = APIRouter(include_in_schema=False)


@router.get("/stock")
def balances_page(visit: Auditor, chart: str = "", page: int = 1, room: str = "") -> Response:
    with visit.reading() as session:
        report = lists.balance_report(session, known_chart(visit, session, chart), date.today(), room or None)
        rooms = [(code, f"{code} · {shown(name)}") for code, name in load_rooms(session).items()]
        recipients = [(code, f"{code} · {each.name}") for code, each in load_recipients(session).items()]
        since = last_change(session)
    return visit.page(
        "stock/balances.html",
        chart=chart,
        notes=report.notes,
        page=paged(report.data()["balances"], page),
        recipients=recipients,
        rooms=rooms,
        room=room,
        since=since,
    )


@router.post("/stock/entries/{kind}")
def post_entry(
    visit: Clerk, kind: Literal["production", "issue", "return", "write-off", "transfer"], chart: str = ""
) -> Response:
    def act(session: Session) -> Done:
        has_recipient = kind in ("issue", "return")
        if has_recipient and not visit.field("recipient"):
            raise BadValueError("Choose the recipient.")
        request = replace(
            typed_request(visit, kind, values.integer(visit.field("quantity"))),
            recipient=short_code(visit.field("recipient")) if has_recipient else None,
            is_free=kind == "issue" and "free" in visit.form,
            as_obsolete=kind == "issue" and "obsolete" in visit.form,
            to_room=_optional(visit, "to_room") if kind == "transfer" else None,
            unit_cost=cost_in(session, visit.field("cost")),
        )
        carried = visit.field("corrected_to") if kind == "production" else None
        on_demand = kind == "issue" and "on_demand" in visit.form
        receipt = (
            write_off(session, request)
            if kind == "write-off"
            else post_movement(session, request, carried, on_demand)
        )
        if isinstance(receipt, StockRequest):
            return Done(of_chart("/stock", chart), held_words(receipt.id))
        return receipted(of_chart("/stock", chart), receipt)

    return visit.submit(act, lambda: balances_page(visit, chart))


@router.post("/stock/price")
def post_price(visit: Clerk, chart: str = "") -> Response:
    def act(session: Session) -> Done:
        number = load_chart(session, visit.field("chart")).number
        if changes := changes_since(
            visit, session, concerning("chart", number), JournalEntry.action.contains("price")
        ):
            raise stale("The price has changed since this page was shown.", changes)
        price = amount_in(setting(session, "currency"), visit.field("price"))
        day = typed_day(visit.field("date")) or date.today()
        set_price(session, number, _optional(visit, "overprint"), price, day)
        told = Phrase("Chart {chart} costs {price} from {day}.", chart=number, price=f"{price:,}", day=day)
        return Done(of_chart("/stock", chart), told)

    return visit.submit(act, lambda: balances_page(visit, chart))


@router.get("/stock/movements")
def movements_page(visit: Auditor, chart: str = "", page: int = 1) -> Response:
    with visit.reading() as session:
        shelves = lists.shelves_of(session, number := known_chart(visit, session, chart))
        scope = [Movement.publication_id.in_(shelves.editions)] if number else []
        places = paged(range(session.scalar(select(func.count(Movement.id)).where(*scope)) or 0), page)
        newest = select(Movement.id).where(*scope).order_by(Movement.id.desc())
        ids = session.scalars(newest.offset((places.number - 1) * PAGE_ROWS).limit(PAGE_ROWS)).all()
        rows = records_of(movements_section(session, shelves, Movement.id.in_(ids)))
        undone = set(session.scalars(select(Movement.reverses_id).where(Movement.reverses_id.in_(ids))))
    by_id = {row["id"]: row for row in rows}
    listed = places._replace(rows=[by_id[id] for id in ids])
    return visit.page("stock/movements.html", chart=chart, page=listed, undone=undone)


@router.post("/stock/reversal")
def post_reversal(visit: Clerk, chart: str = "", page: int = 1) -> Response:
    def act(session: Session) -> Done:
        id, reason = values.integer(visit.field("movement")), _optional(visit, "reason") or "a mistake"
        return receipted(of_chart("/stock/movements", chart), reverse_movement(session, id, reason))

    return visit.submit(act, lambda: movements_page(visit, chart, page))


def known_chart(visit: Visit, session: Session, typed: str) -> str | None:
    """The chart that a list is narrowed to. For an unknown one the page says so, above the whole list."""
    try:
        return load_chart(session, typed).number if typed.strip() else None
    except ChartdbError as error:
        visit.errors.append(str(error))
        visit.status = 400
        return None


def of_chart(path: str, chart: str) -> str:
    return f"{path}?{urlencode({'chart': chart})}" if chart else path


def typed_request(visit: Visit, kind: Kind, quantity: int) -> Request:
    shelf = _optional(visit, "overprint"), _optional(visit, "edition")
    day = typed_day(visit.field("date"))
    return Request(
        kind,
        visit.field("chart"),
        quantity,
        day,
        *shelf,
        note=_optional(visit, "note"),
        key=_optional(visit, "key"),
        room=_optional(visit, "room"),
    )


def receipted(location: str, receipt: Receipt) -> Done:
    line = receipt.line
    told = Phrase(
        "Movement {id}: {kind}, chart {chart}, edition {edition}. Change: {change}. On hand: {on_hand}.",
        id=line.id,
        kind=Phrase("reversal" if line.reverses_id else line.kind),
        chart=receipt.edition.name,
        edition=edition_name(receipt.edition),
        change=f"{receipt.change:+,}" if line.quantity else 0,
        on_hand=f"{receipt.on_hand:,}",
    )
    return Done(location, told, receipt.warnings)


def _optional(visit: Visit, name: str) -> str | None:
    return values.text(visit.field(name)) or None

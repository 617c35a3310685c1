"""The clerk's working lists: balances, obsolete copies, corrections owed, recalls and reprints."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.charts.publications import PublishedEdition
from chartdb.charts.store import load_chart
from chartdb.db.settings import setting
from chartdb.errors import ChartdbError
from chartdb.notices.models import Correction, Notice
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section
from chartdb.stock.depot.orders import on_order
from chartdb.stock.lines import balances, balances_by_room, read_lines
from chartdb.stock.lots import lots_of
from chartdb.stock.models import Minimum, Movement
from chartdb.stock.recipients import load_recipients
from chartdb.stock.rooms import load_rooms, room_named
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete
from chartdb.text import natural_key

REPRINT_DAYS = 180
Listed = dict[str, Any]


def shelves_of(session: Session, number: str | None) -> Shelves:
    return Shelves(session, [load_chart(session, number).number] if number else None)


def balance_report(session: Session, number: str | None, day: date, room: str | None = None) -> Report:
    """A row for each edition that holds copies, and for a current one that has held any or is asked for."""
    shelves, on_hand = (
        shelves_of(session, number),
        balances(session, day, room and room_named(load_rooms(session), room)),
    )
    editions = [
        edition
        for id, edition in shelves.editions.items()
        if on_hand.get(id)
        or (
            edition.sequence == edition.owner.sequence_on(day)
            and (id in on_hand or (number and not edition.overprint))
        )
    ]
    place = {chart: at for at, chart in enumerate(dict.fromkeys(edition.name for edition in editions))}
    editions.sort(key=lambda edition: (place[edition.name], edition.status_on(day) != "in force"))
    title = Phrase("Stock balances in room {room}", room=room) if room else "Stock balances"
    return _valued(session, title, "balances", shelves, editions, on_hand, day)


def obsolete_report(session: Session, day: date) -> Report:
    shelves, on_hand = Shelves(session), balances(session, day)
    editions = [
        edition for id, edition in shelves.editions.items() if on_hand.get(id) and is_obsolete(edition, day)
    ]
    return _valued(session, "Obsolete copies", "obsolete", shelves, editions, on_hand, day)


def owed_report(session: Session, number: str | None, room: str | None = None) -> Report:
    today, shelves = date.today(), shelves_of(session, number)
    on_hand = balances(session, today)
    current = {id: e for id, e in shelves.editions.items() if on_hand.get(id) and not is_obsolete(e, today)}
    listed: list[Listed] = []
    known = load_rooms(session)
    rooms = [room_named(known, room)] if room else list(known)
    for id, lots in lots_of(session, current).items():
        copies: Counter[tuple[str, tuple[str, ...]]] = Counter()
        for code in rooms:
            for carried, count in sorted((+lots.by_room[code]).items()):
                copies[code, tuple(notice.label for notice in lots.lacking(carried, today))] += count
        listed += [
            shelf_facts(current[id], today) | {"copies": n, "lacking": list(ids), "room": code}
            for (code, ids), n in copies.items()
            if ids
        ]
    return listing(session, "Corrections owed", "owed", listed, "No corrections are owed.")


def recall_report(session: Session, notice: Notice | None = None, number: str | None = None) -> Report:
    """Who holds copies that were issued without a notice, or copies of a chart's replaced editions."""
    today, shelves, recipients = date.today(), shelves_of(session, number), load_recipients(session)
    if notice is None:
        ids = [
            id
            for id, e in shelves.editions.items()
            if is_obsolete(e, today) or e.owner.in_force_until(e.sequence)
        ]
    elif notice.only_cancels:
        ids = []
    elif notice.state == "published":
        corrected = set(
            session.scalars(select(Correction.publication_id).where(Correction.notice_id == notice.id))
        )
        ids = [id for id in shelves.editions if id in corrected]
    else:
        raise ChartdbError(f"Notice {notice.id} is not published, so no copies lack it yet.")
    listed: list[Listed] = []
    for id, lots in lots_of(session, ids).items():
        for code, lot in lots.by_recipient.items():
            if held := sum(
                n for carried, n in lot.items() if notice is None or notice in lots.notices[carried:]
            ):
                who = {"recipient": code, "name": recipients[code].name, "contact": recipients[code].contact}
                listed.append(who | shelf_facts(shelves.editions[id], today) | {"copies": held})
    listed.sort(key=lambda each: natural_key(each["recipient"]))
    title = (
        Phrase("Recall for notice {notice}", notice=notice.label) if notice else "Recall of replaced editions"
    )
    return listing(session, title, "recall", listed, "Nobody holds affected copies.")


def reprint_report(session: Session, recent_days: int, horizon_days: int) -> Report:
    """The editions in force that will run out within the horizon, at the rate of the recent days."""
    today, shelves = date.today(), Shelves(session)
    on_hand, issued = balances(session, today), Counter[int]()
    minimums = {(each.number, each.overprint): each.quantity for each in session.scalars(select(Minimum))}
    ordered = on_order(session)
    since = Movement.day > today - timedelta(days=recent_days)
    for line in read_lines(session, since, Movement.recipient_code.is_not(None)):
        # Demand is for the chart, so that for an earlier edition counts too.
        issued[shelves.editions[line.publication_id].kind_id] -= line.quantity
    listed: list[Listed] = []
    for id, edition in shelves.editions.items():
        shelf, copies, demand = (
            (edition.chart.number, edition.overprint or ""),
            on_hand.get(id, 0),
            max(0, issued[edition.kind_id]),
        )
        days_left = min(copies * recent_days // demand, 36_500) if demand else None
        is_short = copies - ordered[shelf] < minimums.get(shelf, 0)
        if edition.status_on(today) == "in force" and (
            is_short or (days_left is not None and days_left <= horizon_days)
        ):
            figures = {
                "on_hand": copies,
                "issued": demand,
                "runs_out": None if days_left is None else today + timedelta(days_left),
            }
            listed.append(
                shelf_facts(edition, today)
                | figures
                | {"minimum": minimums.get(shelf), "on_order": ordered[shelf]}
            )
    listed.sort(key=lambda each: each["runs_out"] or date.max)
    note = Phrase(
        "At the rate of the last {recent} days, these run out within {horizon} days.",
        recent=recent_days,
        horizon=horizon_days,
    )
    return listing(
        session,
        "Reprint list",
        "reprints",
        listed,
        "No chart is running out.",
        [note, Phrase("Charts below their minimum, once back orders are filled, are listed too.")],
    )


def prices_report(session: Session, number: str | None) -> Report:
    shelves = shelves_of(session, number)
    kinds = {edition.kind_id: edition for edition in shelves.editions.values()}
    listed = [
        {
            "number": edition.chart.number,
            "overprint": edition.overprint,
            "from": day,
            "price": shelves.money(amount),
        }
        for kind_id, edition in kinds.items()
        for day, amount in shelves.prices[kind_id]
    ]
    return listing(session, "Prices", "prices", listed, "No prices are set.")


def shelf_facts(edition: PublishedEdition, day: date) -> Listed:
    return {
        "number": edition.chart.number,
        "overprint": edition.overprint,
        "edition": edition_name(edition),
        "title": edition.chart.title_on(day),
    }


def _valued(
    session: Session,
    title: str,
    key: str,
    shelves: Shelves,
    editions: Iterable[PublishedEdition],
    on_hand: dict[int, int],
    day: date,
) -> Report:
    listed: list[Listed] = []
    total = 0
    for edition in editions:
        copies, price = on_hand.get(edition.id, 0), shelves.price(edition, day)
        total += copies * (price or 0)
        figures = {"on_hand": copies, "price": shelves.money(price), "value": shelves.money(price, copies)}
        listed.append(shelf_facts(edition, day) | {"status": Phrase(edition.status_on(day))} | figures)
    note = Phrase(
        "{copies} copies, worth {value} {currency}, on {day}.",
        copies=f"{sum(each['on_hand'] for each in listed):,}",
        value=f"{shelves.money(total):,}",
        currency=setting(session, "currency"),
        day=day,
    )
    unpriced = any(each["on_hand"] and each["price"] is None for each in listed)
    notes = [note, *[Phrase("That value leaves out charts with no price.")] * unpriced]
    return listing(session, title, key, listed, "", notes)


def listing(
    session: Session, title: str, key: str, listed: Sequence[Listed], empty: str, notes: Sequence[str] = ()
) -> Report:
    keys = list(listed[0] if listed else ["number"])
    rows = [
        [", ".join(cell) if isinstance(cell, list) else cell for cell in each.values()] for each in listed
    ]
    headings = ["Chart" if name == "number" else name.replace("_", " ").capitalize() for name in keys]
    return Report(
        title,
        [Section(title, headings, rows, empty)],
        lambda: {key: listed},
        notes,
        Section("", keys, rows),
        office=office_name(session),
    )


def rooms_report(session: Session) -> Report:
    on_hand = balances_by_room(session, date.today())
    listed = [
        {
            "code": code,
            "name": name,
            "on_hand": sum(copies for (_, room), copies in on_hand.items() if room == code),
        }
        for code, name in load_rooms(session).items()
    ]
    return listing(session, "Stock rooms", "rooms", listed, "")

"""The stock ledger for a period: balances, movements, totals by recipient and issues by month."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, get_args

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.db.chain import head
from chartdb.db.journal import local
from chartdb.db.settings import setting
from chartdb.errors import BadValueError
from chartdb.rendering.bars import bar_chart
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.costs import Costs, costs_to, has_costs
from chartdb.stock.counts.records import counts_section
from chartdb.stock.lines import read_lines
from chartdb.stock.models import MAIN, Kind, Movement, Order, OrderLine
from chartdb.stock.recipients import load_recipients
from chartdb.stock.reports.at_cost import at_cost, by_room, by_status
from chartdb.stock.reports.lists import shelves_of
from chartdb.stock.reports.totalled import Carried, Totalled
from chartdb.stock.reports.totals import FLOWS, Totals, totals_of
from chartdb.stock.rooms import load_rooms
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete
from chartdb.stock.years import closed_through, closing_figures

_BALANCE_HEADINGS = (
    "Chart",
    "Overprint",
    "Edition",
    "Title",
    *(flow.capitalize() for flow in FLOWS),
    "Closing",
    "Price",
    "Value",
    "Status",
)
_MOVEMENT_HEADINGS = (
    "No",
    "Date",
    "Chart",
    "Edition",
    "Kind",
    "Quantity",
    "Recipient",
    "Price",
    "Sales",
    "Reverses",
    "By",
    "Note",
    "Voucher",
    "Entered",
    "Back-dated",
    "Room",
    "Cost",
    "Approved by",
)
_DAY = timedelta(days=1)
_RECIPIENT_HEADINGS = ("Recipient", "Name", "Sold", "Free", "Returned", "Sales")


def ledger_report(session: Session, first: date, last: date) -> Report:
    """Its movements are streamed, so it must be written while the session is open."""
    if first > last:
        raise BadValueError(f"The period runs backwards, from {first} to {last}.")
    shelves, totals = Shelves(session), totals_of(session, first, last)
    balances, recipients, months = (
        _balances(shelves, totals, last),
        _recipients(session, shelves, totals),
        _months(totals),
    )
    change = balances.totals["Closing"] - totals.brought_forward
    period = Movement.day.between(first, last)
    costs = costs_to(session, last) if has_costs(session) else Costs()
    costed = at_cost(session, shelves, totals, costs, first, last)
    cost_before = (
        shelves.money(
            sum(
                costs.by_movement.get(id, 0)
                for id in session.scalars(select(Movement.id).where(Movement.day < first))
            )
            if costs.by_movement
            else 0
        )
        or 0
    )
    sums = {
        "Quantity": change,
        "Sales": recipients.totals["Sales"],
        "Cost": costed.totals["Closing"] - cost_before,
    }
    parts = {
        "editions": balances,
        "closing_stock": by_status(balances, costed),
        "at_cost": costed,
        "rooms": by_room(session, shelves, last),
        "recipients": recipients,
        "months": months,
        "counts": Totalled(counts_section(session, shelves, first, last), {}),
        "movements": Totalled(movements_section(session, shelves, period, costs=costs), sums),
    }
    closed, kept = closed_through(session), closing_figures(session, max(first, date.min + _DAY) - _DAY)
    carried = Carried(totals.brought_forward, cost_before)
    if kept is not None:
        carried = carried._replace(
            closed_at=(
                sum(each.quantity for each in kept),
                shelves.money(sum(each.cost for each in kept)) or 0,
            )
        )
    uncosted = costed.totals["Copies with no cost"]
    chain_head = head(session)
    notes = [
        Phrase(
            "From {first} to {last}. Amounts are in {currency}.",
            first=first,
            last=last,
            currency=setting(session, "currency"),
        ),
        Phrase("Value is the closing stock at the price of the period's last day. Reversals are netted."),
        Phrase(
            "Cost is first in, first out, for each edition. "
            "Copies that come back have the cost that they left at."
        ),
        *[
            Phrase(
                "No cost is known for {copies} of the closing copies, so they are not in the value at cost.",
                copies=f"{uncosted:,}",
            )
        ]
        * bool(uncosted),
        *[Phrase("The ledger is closed up to {day}.", day=closed)] * bool(closed),
        Phrase("Chain head: {head}. `chartdb check --head` holds the office against it.", head=chain_head),
    ]

    def data() -> dict[str, Any]:
        listed = {name: records_of(part.section) for name, part in parts.items()}
        return {
            "from": first,
            "to": last,
            "chain_head": chain_head,
            **listed,
            "totals": {_key(h): v for h, v in (balances.totals | recipients.totals).items()},
            "totals_at_cost": {_key(h): v for h, v in costed.totals.items()},
        }

    def as_workbook() -> bytes:
        from chartdb.stock.reports.ledger_workbook import ledger_workbook

        return ledger_workbook(report, parts, carried)

    report = Report(
        "Stock ledger",
        [
            part.with_total()
            for name, part in parts.items()
            if (name != "at_cost" or costs.by_movement) and (name != "rooms" or len(load_rooms(session)) > 1)
        ],
        data,
        notes,
        flat=replace(balances.section, headings=list(map(_key, _BALANCE_HEADINGS))),
        own={"xlsx": as_workbook},
        office=office_name(session),
    )
    return report


def movements_report(session: Session, number: str | None, first: date, last: date) -> Report:
    shelves = shelves_of(session, number)
    of_chart = [Movement.publication_id.in_(shelves.editions)] if number else []
    costs = costs_to(session, last) if has_costs(session) else None
    section = movements_section(session, shelves, Movement.day.between(first, last), *of_chart, costs=costs)
    return Report(section.title, [section], lambda: {"movements": records_of(section)})


def movements_section(
    session: Session, shelves: Shelves, *conditions: ColumnElement[bool], costs: Costs | None = None
) -> Section:
    names = {id: (edition.name, edition_name(edition)) for id, edition in shelves.editions.items()}
    kinds = {kind: Phrase(kind) for kind in (*get_args(Kind), "free issue")}

    def rows() -> Iterator[Sequence[Value]]:
        vouchers: dict[int | None, str | None] = {}
        orders = dict(session.execute(select(OrderLine.id, Order.key).join(Order)).all())
        for line in read_lines(session, *conditions):
            entered = line.entered_at and local(line.entered_at).replace(tzinfo=None, microsecond=0)
            voucher = (
                _voucher(line.key, shelves.editions[line.publication_id].chart.number)
                if line.key
                else vouchers.get(line.part_of) or orders.get(line.order_line_id or 0)
            )
            if voucher:
                vouchers[line.id] = voucher
            kind = kinds["free issue" if line.is_free and line.kind == "issue" else line.kind]
            sales = shelves.money(line.sales) if line.recipient_code else None
            yield (
                *(line.id, line.day, *names[line.publication_id], kind, line.quantity, line.recipient_code),
                *(shelves.money(line.unit_price), sales, line.reverses_id, line.user_name, line.note),
                *(voucher, entered, bool(entered and entered.date() > line.day) or None, line.room or MAIN),
                *(shelves.money(costs.by_movement.get(line.id)) if costs else None, line.approved_by),
            )

    return Section("Movements", _MOVEMENT_HEADINGS, rows(), "There are no movements.")


def counts_report(session: Session, first: date, last: date) -> Report:
    section = counts_section(session, Shelves(session), first, last)
    return Report("Counts", [section], lambda: {"counts": records_of(section)}, office=office_name(session))


def _voucher(key: str, number: str) -> str | None:
    """An import adds the chart to a voucher's number, and makes up a key for a row with none."""
    return None if re.fullmatch(r"row [0-9a-f]{20} \d+", key) else key.rpartition(f" / {number}")[0] or key


def records_of(section: Section) -> list[dict[str, Value]]:
    keys = list(map(_key, section.headings))
    return [dict(zip(keys, row, strict=True)) for row in section.rows]


def _key(heading: str) -> str:
    return {"Chart": "number", "No": "id"}.get(heading) or re.sub("[ -]", "_", heading.lower())


def _balances(shelves: Shelves, totals: Totals, last: date) -> Totalled:
    rows, value = [], 0
    for id, edition in shelves.editions.items():
        if any((flows := totals.by_edition.get(id) or Counter()).values()):
            price, names = (
                shelves.price(edition, last),
                (edition.chart.number, edition.overprint, edition_name(edition)),
            )
            figures = [flows[flow] for flow in (*FLOWS, "closing")]
            value += flows["closing"] * (price or 0)
            rows.append(
                [
                    *names,
                    edition.chart.title_on(last),
                    *figures,
                    shelves.money(price),
                    shelves.money(price, flows["closing"]),
                    Phrase("obsolete" if is_obsolete(edition, last) else "current"),
                ]
            )
    sums = {
        flow.capitalize(): sum(each[flow] for each in totals.by_edition.values())
        for flow in (*FLOWS, "closing")
    }
    return Totalled(
        Section("Balances", _BALANCE_HEADINGS, rows), {**sums, "Value": shelves.money(value) or 0}
    )


def _recipients(session: Session, shelves: Shelves, totals: Totals) -> Totalled:
    counts, known = ("sold", "free", "returned"), load_recipients(session)
    rows: list[list[Value]] = [
        [code, known[code].name, *(theirs[name] for name in counts), shelves.money(theirs["sales"])]
        for code in known
        if (theirs := totals.by_recipient.get(code)) is not None
    ]
    sums = {name: sum(theirs[name] for theirs in totals.by_recipient.values()) for name in (*counts, "sales")}
    figures = {
        name.capitalize(): (shelves.money(total) or 0) if name == "sales" else total
        for name, total in sums.items()
    }
    return Totalled(Section("Recipients", _RECIPIENT_HEADINGS, rows), figures)


def _months(totals: Totals) -> Totalled:
    """From the first month with an issue to the last, with the empty ones between."""
    issued = totals.issued_by_month
    years = range(int(min(issued)[:4]), int(max(issued)[:4]) + 1) if issued else ()
    every = (f"{year:04}-{month:02}" for year in years for month in range(1, 13))
    rows = [(month, issued[month]) for month in every if min(issued) <= month <= max(issued)]
    return Totalled(
        Section("Issues by month", ("Month", "Issued"), rows, figure=bar_chart(rows)),
        {"Issued": issued.total()},
    )

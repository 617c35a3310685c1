"""The stock ledger for a period: balances, movements, totals by recipient and issues by month."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, get_args

from sqlalchemy import ColumnElement
from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.db.chain import head
from chartdb.db.settings import setting
from chartdb.errors import BadValueError
from chartdb.rendering.bars import bar_chart
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.lines import read_lines
from chartdb.stock.lists import shelves_of
from chartdb.stock.models import Kind, Movement
from chartdb.stock.money import money, money_or_none
from chartdb.stock.recipients import load_recipients
from chartdb.stock.shelves import Shelves, edition_name
from chartdb.stock.totalled import Totalled
from chartdb.stock.totals import FLOWS, Totals, totals_of
from chartdb.stock.years import closed_through

_BALANCE_HEADINGS = (
    "Chart",
    "Overprint",
    "Edition",
    "Title",
    *(flow.capitalize() for flow in FLOWS),
    "Closing",
    "Price",
    "Value",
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
)
_RECIPIENT_HEADINGS = ("Recipient", "Name", "Sold", "Free", "Returned", "Sales")


def ledger_report(session: Session, first: date, last: date) -> Report:
    """Its movements are streamed, so it must be written while the session is open."""
    if first > last:
        raise BadValueError(f"The period runs backwards, from {first} to {last}.")
    shelves, totals = Shelves(session), totals_of(session, first, last)
    balances, recipients, months = (
        _balances(shelves, totals, last),
        _recipients(session, totals),
        _months(totals),
    )
    change = balances.totals["Closing"] - totals.brought_forward
    period = Movement.day.between(first, last)
    movements = Totalled(
        movements_section(session, shelves, period), {"Quantity": change, "Sales": recipients.totals["Sales"]}
    )
    parts, closed = [balances, recipients, months, movements], closed_through(session)
    chain_head = head(session)
    notes = [
        Phrase(
            "From {first} to {last}. Amounts are in {currency}.",
            first=first,
            last=last,
            currency=setting(session, "currency"),
        ),
        Phrase("Value is the closing stock at the price of the period's last day. Reversals are netted."),
        *[Phrase("The ledger is closed up to {day}.", day=closed)] * bool(closed),
        Phrase("Chain head: {head}. `chartdb check --head` holds the office against it.", head=chain_head),
    ]

    def data() -> dict[str, Any]:
        names = ("editions", "recipients", "months", "movements")
        listed = {name: records_of(part.section) for name, part in zip(names, parts, strict=True)}
        return {
            "from": first,
            "to": last,
            "chain_head": chain_head,
            **listed,
            "totals": {_key(h): v for h, v in (balances.totals | recipients.totals).items()},
        }

    def as_workbook() -> bytes:
        from chartdb.stock.ledger_workbook import ledger_workbook

        return ledger_workbook(report, balances, recipients, months, movements, totals.brought_forward)

    report = Report(
        "Stock ledger",
        [part.with_total() for part in parts],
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
    section = movements_section(session, shelves, Movement.day.between(first, last), *of_chart)
    return Report(section.title, [section], lambda: {"movements": records_of(section)})


def movements_section(session: Session, shelves: Shelves, *conditions: ColumnElement[bool]) -> Section:
    names = {id: (edition.name, edition_name(edition)) for id, edition in shelves.editions.items()}
    kinds = {kind: Phrase(kind) for kind in (*get_args(Kind), "free issue")}

    def rows() -> Iterator[Sequence[Value]]:
        for line in read_lines(session, *conditions):
            kind = kinds["free issue" if line.is_free and line.kind == "issue" else line.kind]
            sales = money(line.sales) if line.recipient_code else None
            yield (
                *(line.id, line.day, *names[line.publication_id], kind, line.quantity, line.recipient_code),
                *(money_or_none(line.unit_price), sales, line.reverses_id, line.user_name, line.note),
            )

    return Section("Movements", _MOVEMENT_HEADINGS, rows(), "There are no movements.")


def records_of(section: Section) -> list[dict[str, Value]]:
    keys = list(map(_key, section.headings))
    return [dict(zip(keys, row, strict=True)) for row in section.rows]


def _key(heading: str) -> str:
    return {"Chart": "number", "No": "id"}.get(heading) or heading.lower().replace(" ", "_")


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
                    money_or_none(price),
                    money_or_none(price, flows["closing"]),
                ]
            )
    sums = {
        flow.capitalize(): sum(each[flow] for each in totals.by_edition.values())
        for flow in (*FLOWS, "closing")
    }
    return Totalled(Section("Balances", _BALANCE_HEADINGS, rows), {**sums, "Value": money(value)})


def _recipients(session: Session, totals: Totals) -> Totalled:
    counts, known = ("sold", "free", "returned"), load_recipients(session)
    rows: list[list[Value]] = [
        [code, known[code].name, *(theirs[name] for name in counts), money(theirs["sales"])]
        for code in known
        if (theirs := totals.by_recipient.get(code)) is not None
    ]
    sums = {name: sum(theirs[name] for theirs in totals.by_recipient.values()) for name in (*counts, "sales")}
    figures = {name.capitalize(): money(total) if name == "sales" else total for name, total in sums.items()}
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

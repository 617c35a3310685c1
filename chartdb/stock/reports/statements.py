"""Quantities and sales for one recipient or one chart, and every sale for an accounts package."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal

from sqlalchemy.orm import Session

from chartdb.charts.letterhead import office_name
from chartdb.db.settings import setting
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.lines import read_lines
from chartdb.stock.models import Movement
from chartdb.stock.recipients import load_recipients, recipient_named
from chartdb.stock.reports.ledger import movements_section, records_of
from chartdb.stock.reports.lists import listing, shelves_of
from chartdb.stock.reports.totalled import Totalled
from chartdb.text import natural_key

_FIGURES = ("Sold", "Free", "Returned", "Net copies", "Sales")


def statement_report(
    session: Session, code: str | None, number: str | None, first: date, last: date
) -> Report:
    """By chart for a recipient, and by recipient for a chart, over all its editions."""
    shelves, recipients = shelves_of(session, number), load_recipients(session)
    whose = recipient_named(session, code) if code else None
    scope = Movement.recipient_code == whose.code if whose else Movement.recipient_code.is_not(None)
    sums: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for line in read_lines(session, scope, Movement.day.between(first, last)):
        if edition := shelves.editions.get(line.publication_id):
            other = recipients[line.recipient_code or ""]
            its = sums[(edition.name, edition.chart.title_on(last)) if whose else (other.code, other.name)]
            column = "Returned" if line.kind == "return" else "Free" if line.is_free else "Sold"
            its.update(
                {
                    column: line.quantity if line.kind == "return" else -line.quantity,
                    "Net copies": -line.quantity,
                    "Sales": line.sales,
                }
            )
    rows: list[list[Value]] = [
        [*names, *(sums[names][each] for each in _FIGURES[:-1]), shelves.money(sums[names]["Sales"])]
        for names in sorted(sums, key=lambda names: natural_key(names[0]))
    ]
    totals: dict[str, int | Decimal] = {each: sum(its[each] for its in sums.values()) for each in _FIGURES}
    totals["Sales"] = shelves.money(int(totals["Sales"])) or 0
    part = Totalled(
        Section("Statement", (*(("Chart", "Title") if whose else ("Recipient", "Name")), *_FIGURES), rows),
        totals,
    )
    title = (
        Phrase("Statement for {name}", name=f"{whose.code} {whose.name}")
        if whose
        else Phrase("Statement for chart {chart}", chart=number)
    )
    return Report(
        title,
        [part.with_total()],
        lambda: {
            "from": first,
            "to": last,
            "charts" if whose else "recipients": records_of(part.section),
            "totals": records_of(Section("", _FIGURES, [list(totals.values())]))[0],
        },
        [
            Phrase(
                "From {first} to {last}. Amounts are in {currency}.",
                first=first,
                last=last,
                currency=setting(session, "currency"),
            )
        ],
        flat=part.section,
        office=office_name(session),
    )


def sales_report(session: Session, first: date, last: date) -> Report:
    """A return or a reversal is a line with a minus."""
    scope = Movement.recipient_code.is_not(None), ~Movement.is_free, Movement.day.between(first, last)
    recipients, currency = load_recipients(session), setting(session, "currency")
    listed = [
        {name: line[name] for name in ("id", "date", "voucher", "kind", "recipient")}
        | {
            "name": recipients[str(line["recipient"])].name,
            "number": line["number"],
            "edition": line["edition"],
        }
        | {
            "quantity": -int(str(line["quantity"])),
            "unit_price": line["price"],
            "amount": line["sales"],
            "currency": currency,
            "note": line["note"],
        }
        for line in records_of(movements_section(session, shelves_of(session, None), *scope))
    ]
    return listing(session, "Sales", "sales", listed, "Nothing was sold.")

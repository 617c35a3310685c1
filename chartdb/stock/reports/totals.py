"""What the ledger adds up to over a period."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import extract, func, select
from sqlalchemy.orm import Session

from chartdb.stock.models import Movement

FLOWS = ("opening", "produced", "issued", "returned", "written off", "adjusted")
FLOW_OF = dict(
    zip(("opening", "production", "issue", "return", "write-off", "adjustment"), FLOWS, strict=True)
)
OUTFLOWS = ("issued", "written off")


@dataclass
class Totals:
    """Outflows count as positive. An opening balance posted within the period counts as opening."""

    by_edition: dict[int, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    by_recipient: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    issued_by_month: Counter[str] = field(default_factory=Counter)
    brought_forward: int = 0


def totals_of(session: Session, first: date, last: date) -> Totals:
    totals, up_to_last = Totals(), Movement.day <= last
    within = up_to_last & (Movement.day >= first)
    copies = func.sum(Movement.quantity)
    flows = select(Movement.publication_id, Movement.kind, copies).group_by(
        Movement.publication_id, Movement.kind
    )
    for is_before, period in ((True, Movement.day < first), (False, within)):
        for id, kind, change in session.execute(
            flows.where(period, Movement.quantity != 0, Movement.kind != "transfer")
        ):
            flow = "opening" if is_before else FLOW_OF[kind]
            totals.by_edition[id][flow] += -change if flow in OUTFLOWS else change
            totals.by_edition[id]["closing"] += change
            totals.brought_forward += change * is_before
    # Multiplied here, since the product of a price and a quantity may be too large for the database.
    keys = Movement.recipient_code, Movement.kind, Movement.is_free, Movement.unit_price
    for code, kind, is_free, price, change in session.execute(
        select(*keys, copies).where(within, Movement.recipient_code.is_not(None)).group_by(*keys)
    ):
        theirs = totals.by_recipient[code or ""]
        theirs["returned" if kind == "return" else "free" if is_free else "sold"] += (
            change if kind == "return" else -change
        )
        theirs["sales"] -= 0 if is_free else change * (price or 0)
    months = extract("year", Movement.day), extract("month", Movement.day)
    for year, month, change in session.execute(
        select(*months, copies).where(within, Movement.kind == "issue").group_by(*months)
    ):
        totals.issued_by_month[f"{int(year):04}-{int(month):02}"] = -change
    return totals

"""Two fiscal years of made-up printing and issues, ending today."""

import random
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from sqlalchemy.orm import Session

from chartdb.charts.publications import PublishedEdition
from chartdb.stock.ledger import Ledger, Request
from chartdb.stock.posting import post_movement, record_price
from chartdb.stock.recipients import typed_recipient
from chartdb.stock.years import close_year, fiscal_year, fiscal_year_of

_RECIPIENTS = {
    "A01": "Chart agent, Yokohama",
    "A02": "Chart agent, Kobe",
    "A03": "Chart agent, Naha",
    "G01": "Patrol fleet",
}
_PRICES = {"full": 3200, "half": 2400, "quarter": 1600}


def stock_the_shelves(session: Session) -> None:
    for code, name in _RECIPIENTS.items():
        typed_recipient(session, code, f"{name} (demo)", None, is_new=True).apply(
            session, f"recipient add {code}"
        )
    this_year = fiscal_year_of(session, date.today())
    first, raised = fiscal_year(session, this_year - 1)[0], fiscal_year(session, this_year)[0]
    ledger, rng = Ledger(session), random.Random(1984)
    for edition in ledger.shelves.editions.values():
        price = _PRICES.get(edition.chart.sheet_size or "", 3200)
        for day, amount in ((first, price), (raised, price + 200)):
            record_price(session, ledger.shelves, edition, Decimal(amount), day)
        _trade(ledger, edition, first, rng)
    ledger.commit("stock import")
    post_movement(session, Request("hand correction", "D100", 0), "latest")
    close_year(session, this_year - 1)


def _trade(ledger: Ledger, edition: PublishedEdition, day: date, rng: random.Random) -> None:
    def post(kind: Any, quantity: int, **more: Any) -> None:
        ledger.post(Request(kind, edition.chart.number, quantity, day, edition.overprint, **more))

    post("opening", on_hand := rng.randrange(30, 120), unit_cost=700_000)
    while (
        edition.status_on(date.today()) == "in force"
        and (day := day + timedelta(days=rng.randrange(10, 80))) < date.today()
    ):
        code, quantity = rng.choice(list(_RECIPIENTS)), rng.randrange(2, 16)
        if on_hand < quantity + 5:
            post("production", 100, unit_cost=760_000)
            on_hand += 100
        post("issue", quantity, recipient=code, is_free=code == "G01")
        on_hand -= quantity
        if (luck := rng.random()) < 0.03:
            post("return", 1, recipient=code)
            on_hand += 1
        elif luck < 0.06:
            post("write-off", 2, note="damaged")
            on_hand -= 2

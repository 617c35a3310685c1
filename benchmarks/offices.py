"""Fills a benchmark's office with stock."""

import random
from datetime import date, timedelta
from decimal import Decimal

from chartdb.db.database import Database
from chartdb.stock.ledger import Ledger, Request
from chartdb.stock.posting import record_price
from chartdb.stock.recipients import typed_recipient

FIRST_DAY = date.today() - timedelta(days=360)


def add_issues(database: Database, count: int) -> None:
    rng, codes = random.Random(1), [f"R{number}" for number in range(30)]
    with database.writing() as session:
        for code in codes:
            typed_recipient(session, code, f"Agent {code}", None, is_new=True).apply(session, "recipient add")
        ledger = Ledger(session)
        numbers = [edition.chart.number for edition in ledger.shelves.editions.values()]
        for edition in ledger.shelves.editions.values():
            record_price(session, ledger.shelves, edition, Decimal(3200), FIRST_DAY)
            ledger.post(Request("production", edition.chart.number, 100_000, FIRST_DAY))
        for at in range(count):
            day = FIRST_DAY + timedelta(days=360 * at // count)
            ledger.post(
                Request("issue", rng.choice(numbers), rng.randint(1, 9), day, recipient=rng.choice(codes))
            )
        ledger.commit("stock import")

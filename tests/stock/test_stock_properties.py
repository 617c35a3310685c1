"""Random movements, reversals, editions and audits, held to a plain list of what was accepted."""

import random
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta

import pytest

from chartdb.charts.maintenance.typed_edits import publish_edition
from chartdb.db.database import Database
from chartdb.errors import ChartdbError, Place
from chartdb.formats.tables import Table
from chartdb.stock.audit import COUNT_SHEET, post_counts
from chartdb.stock.ledger import Request
from chartdb.stock.lots import lots_of
from chartdb.stock.posting import post_movement, reverse_movement
from chartdb.stock.shelves import Shelves

DAYS = [date.today() - timedelta(days=back) for back in range(20, -1, -1)]
SIGNS = {"production": 1, "issue": -1, "return": 1, "write-off": -1}


class Model:
    def __init__(self):
        self.lines, self.reversed, self.starts, self.counts = [], set(), [date.min], {}

    def edition_on(self, day):
        return sum(start <= day for start in self.starts)

    def stock(self, edition, day):
        return sum(change for e, d, change, _ in self.lines if e == edition and d <= day)

    def accept(self, line):
        self.lines.append(line)
        edition = line[0]
        held = [sum(-c for e, d, c, out in self.lines if e == edition and out and d <= day) for day in DAYS]
        if min(held + [self.stock(edition, day) for day in DAYS]) >= 0:
            return True
        self.lines.pop()
        return False


def step(rng, session, model):
    """Do one thing to the model and start it on the office: what the model says, and the office's act."""
    day, luck = rng.choice(DAYS), rng.random()
    edition = model.edition_on(day) if rng.random() < 0.8 else rng.randint(1, len(model.starts))
    if luck < 0.04 and day > model.starts[-1]:
        model.starts.append(day)
        return True, lambda: publish_edition(session, "1", {"edition_date": str(day)}).apply(
            session, "publish"
        )
    if luck < 0.2 and model.lines:
        at = rng.randrange(len(model.lines))
        edition, then, change, to_recipient = model.lines[at]
        if (
            accepted := at not in model.reversed
            and day >= then
            and model.accept((edition, day, -change, to_recipient))
        ):
            model.reversed |= {at, len(model.lines) - 1}
        return accepted, lambda: reverse_movement(session, at + 1, "mistake", day)
    if luck < 0.3 and day > model.counts.get(edition, date.min):
        counted = rng.randrange(25)
        variance = counted - model.stock(edition, day)
        if accepted := not variance or model.accept((edition, day, variance, False)):
            model.counts[edition] = day
        row = {"chart": "1", "edition": str(edition), "counted": counted, "date": day}

        def audit():
            if post_counts(session, [Table.from_records(Place("count"), [row], COUNT_SHEET)]).problems:
                raise ChartdbError

        return accepted, audit
    kind, quantity = rng.choice([*SIGNS, "issue"]), rng.randint(1, 12)
    to = "A" if kind in ("issue", "return") else None
    allowed = {"issue": edition == model.edition_on(day), "production": edition >= model.edition_on(day)}
    accepted = allowed.get(kind, True) and model.accept((edition, day, SIGNS[kind] * quantity, bool(to)))
    return accepted, lambda: post_movement(session, Request(kind, "1", quantity, day, None, str(edition), to))


@pytest.mark.parametrize("seed", range(2))
def test_the_ledger_agrees_with_a_plain_model(office, seed):
    office.load("number,edition,edition_date\n1,1,2020-01-01\n")
    office.run("stock recipient add A Agent")
    rng, model, outcomes = random.Random(seed), Model(), Counter()
    with Database(office.db) as database:
        for _ in range(120):
            done = False
            with suppress(ChartdbError), database.writing() as session:
                expected, act = step(rng, session, model)
                act()
                done = True
            assert done == bool(expected)
            outcomes[done] += 1
        with database.reading() as session:
            shelves = Shelves(session)
            on_shelf = [lots.on_shelf.total() for lots in lots_of(session, shelves.editions).values()]
    assert min(outcomes[True], outcomes[False]) > 15
    editions = range(1, len(model.starts) + 1)
    assert on_shelf == [model.stock(edition, DAYS[-1]) for edition in editions]
    for first, last in ((DAYS[0], DAYS[-1]), (DAYS[7], DAYS[13])):
        rows = office.json("stock ledger --from", first, "--to", last)["editions"]
        for row in rows:
            assert row["opening"] == model.stock(int(row["edition"]), first - timedelta(days=1))
            inflow = row["opening"] + row["produced"] + row["returned"] + row["adjusted"]
            assert inflow - row["issued"] - row["written_off"] == row["closing"]
        assert sum(row["closing"] for row in rows) == sum(model.stock(edition, last) for edition in editions)

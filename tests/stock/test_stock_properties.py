"""Random work in a depot, held after every step to what must always be true."""

import random
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

import pytest

from chartdb.charts.maintenance.typed_edits import publish_edition
from chartdb.db.database import Database
from chartdb.errors import ChartdbError, Place
from chartdb.formats.tables import Table
from chartdb.stock.costs import costs_to
from chartdb.stock.counts.posting import COUNT_SHEET, post_counts
from chartdb.stock.depot import orders
from chartdb.stock.ledger import Request
from chartdb.stock.lines import read_lines
from chartdb.stock.lots import lots_of
from chartdb.stock.posting import post_movement, reverse_movement, set_price
from chartdb.stock.shelves import Shelves

DAYS = [date.today() - timedelta(days=back) for back in range(21, 0, -1)]
SIGNS = {"production": 1, "issue": -1, "return": 1, "write-off": -1, "transfer": -1}


class Depot:
    """Knows, apart from the ledger, what was asked for and what was counted."""

    def __init__(self, seed):
        self.rng, self.starts, self.counts = random.Random(seed), [date.min], {}

    def step(self, session, lines):
        """Do one thing, and give its name."""
        rng = self.rng
        day, luck, room = rng.choice(DAYS), rng.random(), rng.choice(["main", "B"])
        edition = str(sum(start <= day for start in self.starts))
        if luck < 0.02 and day > self.starts[-1]:
            publish_edition(session, "1", {"edition_date": str(day)}).apply(session, "publish")
            self.starts.append(day)
            return "edition"
        if luck < 0.08:
            set_price(session, "1", None, Decimal(rng.randint(1, 9)), day)
            return "price"
        if luck < 0.18 and lines:
            mistake = rng.choice([line for line in lines if line.kind != "adjustment"])
            reverse_movement(session, mistake.id, "mistake", mistake.day)
            return "reversal"
        if luck < 0.24:
            row = {"chart": "1", "edition": edition, "counted": rng.randrange(25), "date": day, "room": room}
            if post_counts(session, [Table.from_records(Place("count"), [row], COUNT_SHEET)]).problems:
                raise ChartdbError
            self.counts[edition, room, day] = row["counted"]
            return "count"
        if luck < 0.34:
            order = orders.add_order(session, "A", [orders.Wanted("1", rng.randint(1, 9))], DAYS[0])
            orders.fill(session, order, room, day, in_part=True, on_demand=luck < 0.27, unit_cost=3000)
            return "order"
        kind, quantity = rng.choice([*SIGNS, "production", "issue"]), rng.randint(1, 12)
        more = {
            "production": {"unit_cost": rng.choice([None, 1000, 2500])},
            "transfer": {"to_room": "B" if room == "main" else "main"},
            **dict.fromkeys(("issue", "return"), {"recipient": "A"}),  # noqa: RUF024
        }
        receipt = post_movement(
            session, Request(kind, "1", quantity, day, None, edition, room=room, **more.get(kind, {}))
        )
        assert receipt.change == SIGNS[kind] * quantity
        return "split return" if kind == "return" and receipt.parts[1:] else kind

    def check(self, session, lines):
        editions = Shelves(session).editions
        closings = Counter()
        for line in lines:
            for day in DAYS[DAYS.index(line.day) :]:
                closings[editions[line.publication_id].edition.label, line.room or "main", day] += (
                    line.quantity
                )
                closings[line.publication_id, "recipient", day] -= line.quantity * bool(line.recipient_code)
        assert min(closings.values(), default=0) >= 0
        assert {shelf: closings[shelf] for shelf in self.counts} == self.counts
        assert sum(line.quantity for line in lines if line.kind == "transfer") == 0
        assert min(orders.on_order(session).values(), default=0) >= 0
        costs, lots = costs_to(session, DAYS[-1]), lots_of(session, editions)
        for id in editions:
            copies = sum(line.quantity for line in lines if line.publication_id == id)
            costed = copies - costs.unknown[id]
            assert lots[id].on_shelf.total() == copies
            assert 0 <= costed * 1000 <= costs.by_edition[id] <= costed * 3000


@pytest.mark.parametrize("seed", range(2))
def test_copies_and_values_are_conserved_under_any_order_of_events(office, seed):
    office.load("number,edition,edition_date\n1,1,2020-01-01\n")
    office.run("stock recipient add A Agent")
    office.run("stock room add B Basement")
    depot, done, lines = Depot(seed), Counter(), []
    with Database(office.db) as database:
        for _ in range(140):
            name = "refused"
            with suppress(ChartdbError), database.writing() as session:
                name = depot.step(session, lines)
            with database.reading() as session:
                before, lines = lines, list(read_lines(session))
                assert name != "refused" or lines == before
                depot.check(session, lines)
            done[name] += 1
    assert {"refused", "transfer", "order", "count", "reversal"} <= done.keys()
    office.run("check")
    for first, last in ((DAYS[0], DAYS[-1]), (DAYS[7], DAYS[13])):
        ledger = office.json("stock ledger --from", first, "--to", last)
        for row in ledger["editions"] + ledger["at_cost"]:
            opening, produced, issued, returned, lost, adjusted, closing = (
                Decimal(row[name])
                for name in (
                    "opening",
                    "produced",
                    "issued",
                    "returned",
                    "written_off",
                    "adjusted",
                    "closing",
                )
            )
            assert opening + produced + returned + adjusted - issued - lost == closing
        assert ledger["totals"]["closing"] == sum(line.quantity for line in lines if line.day <= last)

"""The ledger's parts by value at cost, and by room."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Section, Value
from chartdb.stock.costs import Costs
from chartdb.stock.lines import balances_by_room
from chartdb.stock.models import Movement
from chartdb.stock.reports.totalled import Totalled
from chartdb.stock.reports.totals import FLOW_OF, FLOWS, OUTFLOWS, Totals
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete

_COLUMNS = (*FLOWS, "closing")


def at_cost(
    session: Session, shelves: Shelves, totals: Totals, costs: Costs, first: date, last: date
) -> Totalled:
    values: dict[int, Counter[str]] = defaultdict(Counter)
    lines = select(Movement.id, Movement.publication_id, Movement.kind, Movement.day)
    for id, edition_id, kind, day in session.execute(lines) if costs.by_movement else ():
        if value := costs.by_movement.get(id):
            flow = "opening" if day < first else FLOW_OF[kind]
            values[edition_id].update({flow: -value if flow in OUTFLOWS else value, "closing": value})
    rows: list[list[Value]] = [
        [
            *(
                edition.name,
                edition_name(edition),
                Phrase("obsolete" if is_obsolete(edition, last) else "current"),
            ),
            *(shelves.money(values[id][flow]) for flow in _COLUMNS),
            costs.unknown[id] if costs.by_movement else flows["closing"],
        ]
        for id, edition in shelves.editions.items()
        if any((flows := totals.by_edition.get(id) or Counter()).values())
    ]
    headings = ("Chart", "Edition", "Status", *map(str.capitalize, _COLUMNS), "Copies with no cost")
    return _totalled(Section("At cost", headings, rows), 3)


def by_status(balances: Totalled, costed: Totalled) -> Totalled:
    """Current and obsolete copies apart. Both parts have the same editions in the same order."""
    closing, value = (balances.section.headings.index(each) for each in ("Closing", "Value"))
    pairs = list(zip(balances.section.rows, costed.section.rows, strict=True))
    rows: list[list[Value]] = [
        [Phrase(status), *(_sum(cells[at] for cells in its) for at in range(4))]
        for status in ("current", "obsolete")
        for its in [
            [(row[closing], other[-2], other[-1], row[value]) for row, other in pairs if other[2] == status]
        ]
    ]
    return _totalled(
        Section(
            "Closing stock", ("Status", "Copies", "At cost", "Copies with no cost", "Selling value"), rows
        ),
        1,
    )


def by_room(session: Session, shelves: Shelves, last: date) -> Totalled:
    on_hand, place = balances_by_room(session, last), {id: at for at, id in enumerate(shelves.editions)}
    rows: list[list[Value]] = [
        [room, shelves.editions[id].name, edition_name(shelves.editions[id]), on_hand[id, room]]
        for id, room in sorted(on_hand, key=lambda shelf: (shelf[1], place[shelf[0]]))
        if on_hand[id, room]
    ]
    return _totalled(Section("Rooms", ("Room", "Chart", "Edition", "Closing"), rows), 3)


def _totalled(section: Section, first_figure: int) -> Totalled:
    columns = range(first_figure, len(section.headings))
    return Totalled(section, {section.headings[at]: _sum(row[at] for row in section.rows) for at in columns})


def _sum(cells: Iterable[Any]) -> int | Decimal:
    total: int | Decimal = sum(cell for cell in cells if cell is not None)
    return total

"""How far the copies of an edition are corrected, found by replaying its ledger.

Copies carry no notice unless the clerk says so, and the best corrected leave the shelf first. So what is owed
is never understated.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy.orm import Session

from chartdb.db.rows import batches
from chartdb.notices.models import Notice
from chartdb.notices.register.corrections import chains
from chartdb.stock.lines import Line, read_lines
from chartdb.stock.models import Movement

Lot = Counter[int]
"""Copies by how many of their edition's notices they carry, counting from the first."""


@dataclass
class Lots:
    notices: Sequence[Notice]
    on_shelf: Lot = field(default_factory=Counter)
    by_movement: dict[int, Lot] = field(default_factory=dict)
    by_recipient: dict[str, Lot] = field(default_factory=lambda: defaultdict(Counter))

    def lacking(self, carried: int, day: date) -> list[Notice]:
        """The notices in force on `day` that such copies lack."""
        return [
            notice
            for notice in self.notices[carried:]
            if not notice.only_cancels
            and notice.status_on(day) == "published"
            and (notice.published_on or day) <= day
        ]


def lots_of(session: Session, publication_ids: Collection[int]) -> dict[int, Lots]:
    links, lines = chains(session, publication_ids), defaultdict(list)
    for some in batches(list(publication_ids)):
        for line in read_lines(session, Movement.publication_id.in_(some)):
            lines[line.publication_id].append(line)
    return {id: _replayed(lines[id], [link.notice for link in links[id]]) for id in publication_ids}


def _replayed(lines: Sequence[Line], notices: Sequence[Notice]) -> Lots:
    lots = Lots(notices)
    carried_up_to: dict[int | None, int] = {notice.id: count for count, notice in enumerate(notices, 1)}
    mistaken = {line.reverses_id for line in lines}
    # Only a day's close is sure not to be negative, so a line may wait for copies that arrive later that day.
    waiting: list[Line] = []
    for line in lines:
        if line.reverses_id or line.id in mistaken:
            continue
        carried = carried_up_to.get(line.notice_id, 0)
        if line.kind == "hand correction":
            lots.on_shelf = _raised(lots.on_shelf.items(), carried)
        elif line.quantity < 0:
            waiting.append(line)
        else:
            lots.on_shelf[carried] += line.quantity
            if line.recipient_code:
                _take_best(lots.by_recipient[line.recipient_code], line.quantity)
        while waiting and -waiting[0].quantity <= lots.on_shelf.total():
            outgoing = waiting.pop(0)
            lots.by_movement[outgoing.id] = taken = _take_best(lots.on_shelf, -outgoing.quantity)
            if outgoing.recipient_code:
                lots.by_recipient[outgoing.recipient_code] += taken
    return lots


def _raised(copies: Iterable[tuple[int, int]], least: int) -> Lot:
    lot: Lot = Counter()
    for carried, count in copies:
        lot[max(carried, least)] += count
    return lot


def _take_best(lot: Lot, quantity: int) -> Lot:
    taken: Lot = Counter()
    for carried in sorted(lot, reverse=True):
        taken[carried] = min(lot[carried], quantity - taken.total())
    lot -= taken
    return +taken

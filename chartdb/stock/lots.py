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
from chartdb.stock.models import MAIN, Movement

Lot = Counter[int]
"""Copies by how many of their edition's notices they carry, counting from the first."""


@dataclass
class Lots:
    notices: Sequence[Notice]
    by_room: dict[str, Lot] = field(default_factory=lambda: defaultdict(Counter))
    by_movement: dict[int, Lot] = field(default_factory=dict)
    by_recipient: dict[str, Lot] = field(default_factory=lambda: defaultdict(Counter))

    @property
    def on_shelf(self) -> Lot:
        return _raised((pair for lot in self.by_room.values() for pair in lot.items()), 0)

    def next_out(self, room: str, quantity: int) -> Lot:
        return _take_best(self.by_room[room].copy(), quantity)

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
    waiting: dict[str, list[Line]] = defaultdict(list)
    arrivals = {line.part_of: line for line in lines if line.kind == "transfer" and line.quantity > 0}

    def serve(room: str) -> None:
        while waiting[room] and -waiting[room][0].quantity <= lots.by_room[room].total():
            outgoing = waiting[room].pop(0)
            lots.by_movement[outgoing.id] = taken = _take_best(lots.by_room[room], -outgoing.quantity)
            if outgoing.recipient_code:
                lots.by_recipient[outgoing.recipient_code] += taken
            elif outgoing.kind == "transfer":
                lots.by_room[other := arrivals[outgoing.id].room or MAIN] += taken
                serve(other)

    for line in lines:
        if line.reverses_id or line.id in mistaken or (line.kind == "transfer" and line.quantity > 0):
            continue
        carried, room = carried_up_to.get(line.notice_id, 0), line.room or MAIN
        if line.kind == "hand correction":
            lots.by_room[room] = _raised(lots.by_room[room].items(), carried)
        elif line.quantity < 0:
            waiting[room].append(line)
        else:
            lots.by_room[room][carried] += line.quantity
            if line.recipient_code:
                _take_best(lots.by_recipient[line.recipient_code], line.quantity)
        serve(room)
    # Copies that went from room to room and back within a day wait for each other. None is taken as
    # corrected.
    for room in [room for room, left in waiting.items() if left]:
        for line in waiting.pop(room):
            lots.by_room[room][0] += line.quantity
            if line.kind == "transfer":
                lots.by_room[arrivals[line.id].room or MAIN][0] -= line.quantity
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

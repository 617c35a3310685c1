"""The stock at cost, first in first out, found by replaying the ledger. Rooms make no difference to it."""

from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.stock.lines import Line, read_lines
from chartdb.stock.models import Movement

Layer = tuple[int | None, int]
"""A cost for each copy, or None where that is not known, and so many copies."""


@dataclass
class Costs:
    """`by_movement` is each one's change to the value, where any of its copies has a cost.

    `unknown` counts each edition's copies with no cost.
    """

    by_movement: dict[int, int] = field(default_factory=dict)
    by_edition: Counter[int] = field(default_factory=Counter)
    unknown: Counter[int] = field(default_factory=Counter)


def has_costs(session: Session) -> bool:
    return session.scalar(select(Movement.id).where(Movement.unit_cost.is_not(None)).limit(1)) is not None


def costs_to(session: Session, last: date) -> Costs:
    costs, piles = Costs(), defaultdict[int, _Pile](_Pile)
    lines = read_lines(session, Movement.day <= last, Movement.kind.not_in(("transfer", "hand correction")))
    for _, of_day in groupby(lines, lambda line: line.day):
        # Only a day's close is sure not to be negative, so a line may wait for copies that arrive later.
        waiting = deque(of_day)
        passed_over = 0
        while waiting:
            line = waiting.popleft()
            pile = piles[line.publication_id]
            if -line.quantity > pile.copies and passed_over <= len(waiting):
                waiting.append(line)
                passed_over += 1
                continue
            passed_over = 0
            if known := [cost * copies for cost, copies in pile.post(line) if cost is not None]:
                costs.by_movement[line.id] = value = sum(known) if line.quantity > 0 else -sum(known)
                costs.by_edition[line.publication_id] += value
    for id, pile in piles.items():
        costs.unknown[id] = sum(copies for cost, copies in pile.layers if cost is None)
    return costs


class _Pile:
    """One edition's copies, oldest first."""

    def __init__(self) -> None:
        self.layers: list[Layer] = []
        self.copies = 0
        self._moved: dict[int, list[Layer]] = {}
        self._out: dict[str | None, list[Layer]] = defaultdict(list)
        self._last_cost: int | None = None

    def post(self, line: Line) -> list[Layer]:
        """The copies that it moves."""
        original, theirs = self._moved.get(line.reverses_id or 0, []), self._out[line.recipient_code]
        if line.quantity < 0:
            moved = _take(self.layers, -line.quantity, original)
            if line.recipient_code or line.kind == "adjustment":
                theirs[:0] = reversed(moved)
        elif line.kind in ("opening", "production"):
            self.layers += (moved := [(line.unit_cost, line.quantity)])
        else:
            # What comes back, or is found again, has the cost that it left at, and is the next to leave.
            is_dealing = line.recipient_code or line.kind == "adjustment"
            found = _take(theirs, line.quantity, original) if is_dealing else []
            moved = original or found
            if surplus := line.quantity - sum(copies for _, copies in moved):
                moved = [*moved, (self._last_cost, surplus)]
            self.layers[:0] = moved
        self.copies += line.quantity
        self._moved[line.id], self._last_cost = moved, moved[-1][0] if moved else self._last_cost
        return moved


def _take(layers: list[Layer], quantity: int, like: list[Layer]) -> list[Layer]:
    """From the front, but first those of the same costs as `like`."""
    taken: list[Layer] = []
    for any_cost, (wanted, most) in (*((False, layer) for layer in like), (True, (None, quantity))):
        at, left = 0, min(most, quantity - sum(copies for _, copies in taken))
        while left and at < len(layers):
            cost, copies = layers[at]
            if not (any_cost or cost == wanted):
                at += 1
                continue
            taken.append((cost, min(left, copies)))
            layers[at : at + 1] = [(cost, copies - left)] * (copies > left)
            left -= taken[-1][1]
    return taken

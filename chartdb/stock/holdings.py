"""What one recipient holds of an edition, issue by issue, so that copies come back on the terms they
left on."""

from bisect import bisect_right, insort
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from chartdb.stock.lines import Line

Terms = tuple[int | None, bool]
"""The unit price, and whether the copies were free."""


@dataclass
class _Layer:
    day: date
    terms: Terms
    copies: int


class Holding:
    def __init__(self) -> None:
        self._dealings: dict[int, Line] = {}
        self._layers: list[_Layer] | None = None  # Worked out when a return first needs them.

    def add(self, line: Line) -> None:
        if line.reverses_id:
            del self._dealings[line.reverses_id]
            self._layers = None
        else:
            self._dealings[line.id] = line
            if self._layers is not None:
                _apply(self._layers, line)

    def terms_of_return(self, copies: int, day: date) -> Counter[Terms]:
        """The last issued come back first. It falls short where too few are held."""
        if self._layers is None:
            self._layers = []
            for line in sorted(self._dealings.values(), key=lambda line: (line.day, line.id)):
                _apply(self._layers, line)
        parts: Counter[Terms] = Counter()
        for at in _newest_first(self._layers, day):
            layer = self._layers[at]
            parts[layer.terms] += min(layer.copies, copies - parts.total())
            if parts.total() == copies:
                break
        return parts


def _newest_first(layers: list[_Layer], day: date) -> Iterator[int]:
    return reversed(range(bisect_right(layers, day, key=lambda layer: layer.day)))


def _apply(layers: list[_Layer], line: Line) -> None:
    terms, left = (line.unit_price, line.is_free), line.quantity
    if left < 0:
        insort(layers, _Layer(line.day, terms, -left), key=lambda layer: layer.day)
        return
    # A return at a price of its own still takes copies away.
    for any_terms in (False, True):
        for at in _newest_first(layers, line.day):
            if not left:
                return
            if any_terms or layers[at].terms == terms:
                taken = min(left, layers[at].copies)
                layers[at].copies, left = layers[at].copies - taken, left - taken
                if not layers[at].copies:
                    del layers[at]

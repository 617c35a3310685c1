"""The charts that a notice lists, set against those that its shapes touch."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from chartdb.charts.retrieval.hits import Found, Hit
from chartdb.text import squash


class Comparison(NamedTuple):
    """Chart numbers: as the catalogue has them, but for those not found, which are as the notice has them."""

    agreed: list[str]
    listed_not_found: list[str]
    found_not_listed: list[str]

    def labelled(self) -> list[tuple[str, list[str]]]:
        return list(zip(("Listed and found", "Listed, not found", "Found, not listed"), self, strict=True))


def compare(listed: Sequence[str], found: Found) -> Comparison:
    numbers = {squash(name): hit.number for hit in found.charts for name in _other_names(hit)}
    numbers |= {squash(hit.number): hit.number for hit in found.charts}
    matches = {name: numbers.get(squash(name)) or numbers.get(squash(_bare(name))) for name in listed}
    agreed = dict.fromkeys(filter(None, matches.values()))
    return Comparison(
        list(agreed),
        [name for name, number in matches.items() if not number],
        list(dict.fromkeys(hit.number for hit in found.charts if hit.number not in agreed)),
    )


def _other_names(hit: Hit) -> list[str]:
    return [*hit.overprints, *([f"INT {hit.int_number}"] if hit.int_number else [])]


def _bare(name: str) -> str:
    """An office's own catalogue may leave out the NZ of `NZ 23`. The W of `W23` makes another chart."""
    return re.sub("^(?!INT)[A-Z]+ ", "", name)

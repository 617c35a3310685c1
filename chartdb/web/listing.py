"""What the pages with long lists share: their typed dates, and their pages of rows."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from chartdb.formats.dates import parse_day

PAGE_ROWS = 100


class Paged(NamedTuple):
    rows: Sequence[Any]
    number: int
    last: int


def paged(rows: Sequence[Any], number: int) -> Paged:
    last = max(1, -(-len(rows) // PAGE_ROWS))
    number = min(max(number, 1), last)
    return Paged(rows[(number - 1) * PAGE_ROWS : number * PAGE_ROWS], number, last)


def typed_day(text: str) -> date | None:
    return parse_day(text).date if text.strip() else None

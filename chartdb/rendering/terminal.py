"""Fitting a table to a terminal's width, losing nothing."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

_GAP = "  "
# Narrower than this, a column of words is hard to read.
_NARROWEST = 18


class Column(NamedTuple):
    heading: str
    texts: Sequence[str]
    to_right: bool

    @property
    def width(self) -> int:
        return max(map(width_of, [self.heading, *self.texts]))

    def padded(self, text: str, width: int) -> str:
        pad = " " * (width - width_of(text))
        return pad + text if self.to_right else text + pad


def width_of(text: str) -> int:
    """The columns that text takes in a terminal or a spreadsheet."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c))


def wrapped(text: str, width: int) -> list[str]:
    """Broken between words, and within one only if it is too long. A position stays on one line."""
    lines = [""]
    for word in re.findall(r" *\S+(?:(?<=\d[NS]) \d\S+)?", text):
        for piece in [word] if width_of(word.lstrip()) <= width else word:
            if lines[-1] and width_of(lines[-1] + piece) > width:
                lines.append("")
            lines[-1] += piece if lines[-1] else piece.lstrip()
    return lines


def fitted(columns: Sequence[Column], room: int) -> Iterator[str]:
    """Wide columns wrap. Those that still find no room go under their row, each with its heading."""
    natural = [column.width for column in columns]

    def span(widths: Sequence[int]) -> int:
        return sum(widths) + len(_GAP) * (len(widths) - 1)

    least = [min(width, _NARROWEST, room) for width in natural]
    count = max(count for count in range(1, len(columns) + 1) if span(least[:count]) <= room)
    narrowed = ([min(width, most) for width in natural[:count]] for most in range(room, 0, -1))
    widths = next(each for each in narrowed if span(each) <= room)

    def lines(cells: Sequence[str]) -> Iterator[str]:
        for parts in zip_longest(*map(wrapped, cells, widths), fillvalue=""):
            yield _GAP.join(map(Column.padded, columns, parts, widths)).rstrip()

    if any(column.heading for column in columns):
        yield from lines([column.heading for column in columns])
        yield _GAP.join("-" * width for width in widths)
    for row in zip(*(column.texts for column in columns), strict=True):
        yield from lines(row)
        rest = [
            f"{column.heading}: {text}" if column.heading else text
            for column, text in zip(columns[count:], row[count:], strict=True)
            if text
        ]
        yield from (_GAP * 2 + line for line in wrapped(" · ".join(rest), room - 4) if line)

"""How much chartdb takes in. Each limit is far above what an office brings."""

from typing import NamedTuple

from chartdb.errors import BadValueError

_MB = 1_000_000


class LimitError(BadValueError):
    """The input is past one of the limits, which the message names."""


class Limit(NamedTuple):
    most: int
    counting: str
    advice: str

    def __str__(self) -> str:
        return f"{self.most:,} {self.counting}"

    def check(self, count: int, subject: str) -> None:
        if count > self.most:
            raise self.refusal(subject)

    def refusal(self, subject: str) -> LimitError:
        return LimitError(f"{subject} is past the limit of {self}. {self.advice}")


_SPLIT = "Split it into several files."
_STRAY_CELL = "Delete any stray cell far below or to the right of the table, or split the file."

FILE_BYTES = Limit(500 * _MB, "bytes in a file", _SPLIT)
UNPACKED_BYTES = Limit(1000 * _MB, "bytes in an unpacked workbook", "Split it, or save it as CSV.")
DOCUMENT_BYTES = Limit(200 * _MB, "bytes in an unpacked document", _SPLIT)
BLOCK_BYTES = Limit(20 * _MB, "bytes in a block", "Save it at a lower resolution.")
ROWS = Limit(5_000_000, "rows in a file", _STRAY_CELL)
CELLS = Limit(20_000_000, "cells in a workbook or JSON table", _STRAY_CELL)
NESTING = Limit(100, "levels of nesting", "Save it with fewer collections or brackets within each other.")
VERTICES = Limit(100_000, "vertices in an outline or shape", "Simplify it.")
RHUMB_POINTS = Limit(2_000_000, "points along a shape's rhumb lines", "Give it fewer long sides.")
SHAPES = Limit(100_000, "shapes in a notice", "Split the notice, or use `find --file` for bare positions.")
NOTICE_LENGTH = Limit(
    2_000_000, "characters in a notice", "Head each notice with its number, or give a table."
)
CELL_LENGTH = Limit(5_000_000, "characters in a cell", "Shorten it.")
FIELD_LENGTH = Limit(10_000, "characters in a title or other field", "Shorten it.")

"""What calamine leaves out of a workbook: error cells, unsaved formulas and leading zeros."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from chartdb.formats.values import Cell

ERROR = "#ERROR!"
_PADDED = re.compile("00+")


@dataclass(frozen=True)
class Details:
    """By sheet: cells to put right, by row and column from 0, and merged cells of an .ods file."""

    cells: defaultdict[str, dict[tuple[int, int], Cell]] = field(default_factory=lambda: defaultdict(dict))
    merged: defaultdict[str, list[tuple[int, int, int]]] = field(default_factory=lambda: defaultdict(list))


def padded(number: float, number_format: str) -> str | None:
    """101 under the format 0000 is the chart number 0101."""
    if (
        _PADDED.fullmatch(number_format)
        and number.is_integer()
        and 0 <= number < 10 ** (len(number_format) - 1)
    ):
        return str(int(number)).zfill(len(number_format))
    return None

"""What calamine leaves out of a workbook: error cells, unsaved formulas and all that is only shown."""

from collections import defaultdict
from dataclasses import dataclass, field

from chartdb.formats.values import Cell

ERROR = "#ERROR!"


@dataclass(frozen=True)
class Details:
    """By sheet: cells to put right, by row and column from 0, and merged cells of an .ods file."""

    cells: defaultdict[str, dict[tuple[int, int], Cell]] = field(default_factory=lambda: defaultdict(dict))
    merged: defaultdict[str, list[tuple[int, int, int]]] = field(default_factory=lambda: defaultdict(list))
    hidden_rows: defaultdict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    struck_rows: defaultdict[str, set[int]] = field(default_factory=lambda: defaultdict(set))

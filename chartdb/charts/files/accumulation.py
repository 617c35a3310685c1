"""The layout of the 640-column accumulation record, which its reader and its writer share."""

from typing import NamedTuple

WIDTH = 640
ENCODING = "cp932"
HUNDREDTHS_PER_DEGREE = 6000
EVENTS = {"1": "new", "2": "new edition", "3": "withdrawn"}
TRUE_AT_35 = "at 35°"


class Field(NamedTuple):
    """Columns count from 1. A field that repeats has several slots of one width."""

    first: int
    width: int
    slots: int = 1

    @property
    def last(self) -> int:
        return self.first + self.width * self.slots - 1

    @property
    def columns(self) -> str:
        return f"columns {self.first}-{self.last}" if self.last > self.first else f"column {self.first}"


FIELDS = {
    "number": Field(1, 7),
    "plan": Field(8, 2),
    "type": Field(10, 1),
    "category": Field(11, 1),
    "int_number": Field(12, 4),
    "overprint": Field(16, 2, 6),
    "scale": Field(28, 8),
    "scale_note": Field(36, 1),
    "sheet_size": Field(37, 1),
    "pages": Field(38, 2, 4),
    "sea_areas": Field(46, 5, 3),
    "edition_date": Field(61, 6, 6),
    "title_kana": Field(97, 64),
    "count": Field(161, 2),
    "irregular": Field(163, 1),
    "outline": Field(164, 16, 24),
    "title": Field(548, 92),
}


def columns_of(text: str) -> int:
    """A character takes as many columns as it has bytes in cp932."""
    return len(text.encode(ENCODING, "replace"))

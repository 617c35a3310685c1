"""Reports as text: a table for the terminal, JSON and CSV."""

import csv
import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

from chartdb.rendering.report import Report, Section, Value, in_language, is_number, shown

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_WIDEST_PADDING = 60


def printable(text: str) -> str:
    """Text on one line, with nothing that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def as_table(report: Report) -> str:
    report, blocks = in_language(report), []
    for section in report.sections:
        lines = _aligned(section) or [section.empty] * bool(section.empty)
        if lines:
            titled = section.title and len(report.sections) > 1
            blocks.append("\n".join([printable(section.title), *lines] if titled else lines))
    if report.notes:
        blocks.append("\n".join(map(printable, report.notes)))
    return "\n\n".join(blocks) + "\n"


def as_json(data: Any, indent: int | None = 2) -> str:
    def plain(value: Any) -> Any:
        if isinstance(value, Decimal):
            return int(value) if value == value.to_integral_value() else str(value)
        return value.isoformat()

    return json.dumps(data, ensure_ascii=False, indent=indent, default=plain) + "\n"


def as_csv(section: Section) -> str:
    return "".join(csv_lines(section.rows, section.headings))


def csv_lines(rows: Iterable[Sequence[Value]], headings: Sequence[str] | None = None) -> list[str]:
    """Text that a spreadsheet would run gets a leading apostrophe, which chartdb's own reader takes off."""
    lines: list[str] = []
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="\n")
    if headings is not None:
        writer.writerow(headings)
    guard = _FORMULA.match
    writer.writerows(
        [f"'{cell}" if type(cell) is str and guard(cell) else cell for cell in row] for row in rows
    )
    return lines


def width_of(text: str) -> int:
    """The columns that text takes in a terminal or a spreadsheet."""
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c))


def _aligned(section: Section) -> list[str]:
    rows = list(section.rows)
    if not rows:
        return []
    columns: list[Sequence[str]] = []
    for heading, cells in zip(section.headings, zip(*rows, strict=True), strict=True):
        texts = [printable(shown(cell)) for cell in cells]
        if not any(texts):
            continue
        width = min(_WIDEST_PADDING, max(map(width_of, [heading, *texts])))
        to_right = all(is_number(cell) for cell in cells if cell is not None)
        texts = [heading, "-" * width, *texts] if any(section.headings) else texts
        pads = [" " * (width - width_of(text)) for text in texts]
        columns.append(
            [pad + text if to_right else text + pad for text, pad in zip(texts, pads, strict=True)]
        )
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]

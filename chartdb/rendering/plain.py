"""Reports as text: a table for the terminal, JSON and CSV."""

import csv
import json
import re
from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

from chartdb.rendering.report import Report, Section, Value, in_language, is_number, shown
from chartdb.rendering.terminal import Column, fitted, wrapped

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_WIDEST_PADDING = 60
terminal_width: ContextVar[int | None] = ContextVar("terminal_width", default=None)


def printable(text: str) -> str:
    """Text on one line, with nothing that a terminal would obey."""
    return _CONTROL.sub(" ", text)


def as_table(report: Report) -> str:
    report, blocks = in_language(report), []
    for section in report.sections:
        lines = _aligned(section) or _prose(filter(None, [section.empty]))
        if lines:
            titled = section.title and len(report.sections) > 1
            blocks.append("\n".join([*_prose([section.title]), *lines] if titled else lines))
    if report.notes:
        blocks.append("\n".join(_prose(report.notes)))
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


def _aligned(section: Section) -> list[str]:
    columns = [
        Column(heading, texts, all(is_number(cell) for cell in cells if cell is not None))
        for heading, cells in zip(section.headings, zip(*section.rows, strict=True), strict=False)
        if any(texts := [printable(shown(cell)) for cell in cells])
    ]
    if columns and (room := terminal_width.get()):
        return list(fitted(columns, room))
    padded = []
    for column in columns:
        width = min(_WIDEST_PADDING, column.width)
        head = [column.heading, "-" * width] * any(section.headings)
        padded.append([column.padded(text, width) for text in (*head, *column.texts)])
    return ["  ".join(cells).rstrip() for cells in zip(*padded, strict=True)]


def _prose(texts: Iterable[str]) -> list[str]:
    room = terminal_width.get()
    return [line for text in map(printable, texts) for line in (wrapped(text, room) if room else [text])]

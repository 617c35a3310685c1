"""Telling a notice's text from a table and from GeoJSON, where the file's name does not."""

import csv
import io
import re
from contextlib import suppress
from itertools import islice
from typing import Literal

from chartdb.formats.decoding import decode, is_workbook
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, ReadOptions
from chartdb.notices.reader import read_text

Form = Literal["text", "table", "json"]

_OPENS_AS_JSON = re.compile(r'\s*(?:\[\s*)?\{\s*["}]')
_DELIMITERS = ",\t;|"
_TOP_CHARACTERS = 100_000
_TOP_ROWS = 20
_HEADING = re.compile(r"(?:\S{1,30}(?: \S{1,30}){0,2})?(?<![.:。])")


def form_of(source: Source, layout: Layout, options: ReadOptions) -> Form:
    if is_workbook(source):
        return "table"
    if source.suffix in (".json", ".geojson"):
        return "json"
    top = decode(source, options.encoding)[:_TOP_CHARACTERS]
    if _OPENS_AS_JSON.match(top):
        return "json"
    if source.suffix in (".csv", ".tsv") or options.mapping or re.match("sep=.\r?\n", top):
        return "table"
    return "table" if any(_is_table(_rows(top, each), layout) for each in _DELIMITERS) else "text"


def _rows(top: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(
            islice(filter(any, csv.reader(io.StringIO(top, newline=""), delimiter=delimiter)), _TOP_ROWS)
        )
    return rows


def _is_table(rows: list[list[str]], layout: Layout) -> bool:
    """A table with the wrong headings counts, so that it is refused and not searched as prose."""
    for at, row in enumerate(rows):
        if len(row) > 1 and layout.is_met_by(fields := layout.candidates(row, {})) and len(fields) > 1:
            # Lower down it may be a table within a notice, whose words say what the positions make.
            above = read_text("\n".join([*map(" ".join, rows[:at]), "0N 00E, 01N 01E"]))
            is_title = [mark.kind for mark in above.marks] == ["position"] * 2
            return at == 0 or (is_title and all(len(below) == len(row) for below in rows[at:]))
    if len(rows) < 2 or len(rows[0]) < 2 or sum(len(row) == len(rows[0]) for row in rows) < 0.8 * len(rows):
        return False
    # Prose has a space after its commas, and ends its lines with stops.
    return all(map(_HEADING.fullmatch, rows[0])) and not read_text(" ".join(rows[0])).marks

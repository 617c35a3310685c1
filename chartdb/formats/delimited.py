"""Splitting CSV and its kin into rows, without letting a stray quote swallow any."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from chartdb.errors import Place, Problem, RefusedError

# Tab comes first so that the lines of a one-column file stay whole, commas and all.
_DELIMITERS = "\t,;|"
_SEP_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_FENCED = re.compile(r"```\w*(\r?\n.*\n)```\s*", re.DOTALL)
_GUARDED = re.compile(r"'+[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_HEADING = re.compile(r"(?:\S{1,60}(?: \S{1,60}){0,2})?(?<![.:。])(?<!\xe3\x80\x82)")
_TOP_ROWS = 20

csv.field_size_limit(2**31 - 1)  # An outline or a notice can pass the default of 128 KiB.


def top_rows(text: str) -> Iterator[list[list[str]]]:
    """The first filled rows, under each delimiter in turn."""
    for delimiter in _DELIMITERS:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
            rows.extend(islice(filter(any, reader), _TOP_ROWS))
        yield rows


def looks_like_a_table(text: str) -> bool:
    """Prose has a space after its commas, and ends its lines with stops."""
    return bool(_SEP_LINE.match(text)) or any(
        len(rows) > 1
        and len(rows[0]) > 1
        and sum(len(row) == len(rows[0]) for row in rows) >= 0.8 * len(rows)
        and all(map(_HEADING.fullmatch, rows[0]))
        for rows in top_rows(text)
    )


def delimiters_of(text: str) -> tuple[str, str]:
    """The delimiters to try, and the text without any `sep=` line, which Excel gives no row."""
    if fenced := _FENCED.fullmatch(text):  # The opening line stays, empty, to keep the row numbers.
        text = fenced[1]
    if declared := _SEP_LINE.match(text):
        return declared[1], text[declared.end() :]
    return _DELIMITERS, text


def split_rows(text: str, delimiter: str, place: Place) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="").readlines()
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True)
    number = 0
    while reader.line_num < len(lines):
        number += 1
        start = reader.line_num
        try:
            yield next(reader)
        except csv.Error:
            cells = _split_loosely("".join(lines[start : reader.line_num]), delimiter)
            if cells is None:
                message = (
                    'A quotation mark (") opens a cell and is not closed at the end of that cell. '
                    'Close it, and write "" for a quotation mark inside.'
                )
                raise RefusedError([Problem(Place(place.file, row=number), message)]) from None
            yield cells


def _split_loosely(record: str, delimiter: str) -> list[str] | None:
    """A typed row, which may have spaces after a closing quote, or a cell such as `"Old" pier`."""
    end = re.escape(delimiter)
    plain = rf'[^"{end}\r\n]'
    cell = re.compile(rf' *+(?:"((?:[^"]|"")*+)" *|((?:{plain}|"{plain}*")*+|(?!")[^{end}\r\n]*)){end}')
    record = record.rstrip("\r\n") + delimiter
    cells, at = [], 0
    while at < len(record):
        if not (match := cell.match(record, at)):
            return None
        cells.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        at = match.end()
    return cells


def unguard(cell: str) -> str:
    """A cell without what was added to stop a spreadsheet from converting it."""
    if _GUARDED.match(cell):
        return cell[1:]
    formula = _TEXT_FORMULA.fullmatch(cell)
    return formula[1] if formula else cell


def swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether two stray quotes seem to have made one cell of several whole rows."""
    for column, cell in enumerate(cells):
        if "\n" in cell:
            first, *middle, last = (line.count(delimiter) for line in cell.split("\n"))
            if (first, last) == (len(cells) - 1 - column, column) and set(middle) <= {len(cells) - 1}:
                return True
    return False

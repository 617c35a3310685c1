"""Measuring a workbook before calamine opens it, since a tiny file can stand for a grid of gigabytes."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from xml.parsers import expat
from zipfile import ZipFile, ZipInfo

import xlrd
from openpyxl.utils import column_index_from_string

from chartdb import limits
from chartdb.formats.source import Source

_BLOCK = 2**20
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,9})"[^>]*+(?<!/)>(?!</c>)')
_UNUSUAL_CELL = re.compile(rb'<(?:c(?! r="[A-Z]{1,3}[0-9]{1,9}")|\w+:c)[\s/>]')
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si\b")
_SHARED_TEXT_USED = re.compile(rb"""t=["']s["'][^<]*+<[^>]*+>([0-9]+)""")


class _Tally:
    """What a workbook takes so far. A sheet takes every cell from A1 to its last filled row and column."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._bytes = self._earlier_rows = self._earlier_cells = self._rows = self._columns = 0

    def add_bytes(self, count: int) -> None:
        self._bytes += count
        limits.UNPACKED_BYTES.check(self._bytes, self._name)

    def next_sheet(self) -> None:
        self._earlier_rows += self._rows
        self._earlier_cells += self._rows * self._columns
        self._rows = self._columns = 0

    def reach(self, row: int, column: int) -> None:
        if row > self._rows or column > self._columns:
            self._rows, self._columns = max(row, self._rows), max(column, self._columns)
            subject = f"{self._name}, with a sheet out to row {self._rows:,} and column {self._columns:,},"
            limits.CELLS.check(self._earlier_cells + self._rows * self._columns, subject)
            limits.ROWS.check(self._earlier_rows + self._rows, subject)


def check_size(source: Source) -> None:
    tally = _Tally(source.name)
    if not source.content.startswith(b"PK"):
        _measure_xls(source.content, tally)
        return
    with ZipFile(io.BytesIO(source.content)) as archive:
        tally.add_bytes(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            _check_declared_size(archive, member)
        if "content.xml" in archive.namelist():
            _measure_ods(archive, tally)
        else:
            _measure_xlsx(archive, tally)


def _check_declared_size(archive: ZipFile, member: ZipInfo) -> None:
    """Python stops at the size that a part declares, but calamine would read on."""
    longer = copy(member)
    longer.file_size += 1
    with archive.open(longer) as part:
        if sum(map(len, iter(lambda: part.read(_BLOCK), b""))) > member.file_size:
            raise ValueError(f"{member.filename} is larger than it declares")


def _measure_xls(content: bytes, tally: _Tally) -> None:
    book = xlrd.open_workbook(file_contents=content, on_demand=True, ragged_rows=True, logfile=io.StringIO())
    for sheet in book:
        tally.next_sheet()
        tally.reach(sheet.nrows, sheet.ncols)


def _measure_xlsx(archive: ZipFile, tally: _Tally) -> None:
    shared = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
    lengths = [len(text) for name in shared for text in _SHARED_TEXT.split(archive.read(name))[1:]]
    for name in archive.namelist():
        tally.next_sheet()
        is_usual = True
        for block in _blocks(archive, name):
            is_usual = is_usual and not _UNUSUAL_CELL.search(block)
            if cells := _FILLED_CELL.findall(block):
                columns = {letters for letters, _ in cells}
                last_row = max(int(row) for _, row in cells)
                tally.reach(last_row, max(column_index_from_string(letters.decode()) for letters in columns))
            # A shared text is stored once, and copied into each cell that uses it.
            used = map(int, _SHARED_TEXT_USED.findall(block))
            tally.add_bytes(sum(lengths[at] for at in used if at < len(lengths)))
        if not is_usual:
            with suppress(expat.ExpatError):  # A picture is no sheet, and a damaged sheet is refused later.
                _follow_xlsx_cells(archive, name, tally)


def _blocks(archive: ZipFile, name: str) -> Iterator[bytes]:
    """A part in pieces that end before a cell, or failing that before any tag."""
    rest = b""
    with archive.open(name) as part:
        while block := part.read(_BLOCK):
            block = rest + block
            end = block.rfind(b"<c ")
            end = end if end > 0 else block.rfind(b"<")
            end = end if end > 0 else len(block)
            yield block[:end]
            rest = block[end:]
    yield rest


def _follow_xlsx_cells(archive: ZipFile, name: str, tally: _Tally) -> None:
    """The slow way, for the few programs that leave a cell's place to be counted, or spell it otherwise."""
    row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif tag == "c":
            place = re.fullmatch("([A-Za-z]{1,9})([0-9]+)", attributes.get("r", ""))
            row, column = (int(place[2]), column_index_from_string(place[1])) if place else (row, column + 1)
        elif tag in ("v", "is", "f"):
            tally.reach(row, column)

    _parse(archive, name, start)


def _measure_ods(archive: ZipFile, tally: _Tally) -> None:
    row = column = 0
    rows = copies = 1

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, rows, copies
        if tag == "table":
            tally.next_sheet()
            row = 0
        elif tag == "table-row":
            rows = max(1, int(attributes.get("table:number-rows-repeated", 1)))
            row, column = row + rows, 0
        elif tag in ("table-cell", "covered-table-cell"):
            columns = max(1, int(attributes.get("table:number-columns-repeated", 1)))
            column, copies = column + columns, rows * columns
            if held := [value for key, value in attributes.items() if "value" in key or "formula" in key]:
                tally.reach(row, column)
                text("".join(held))
        elif tag == "s":
            tally.add_bytes(copies * max(1, int(attributes.get("text:c", 1))))

    def text(characters: str) -> None:
        if copies > 1 and not characters.isspace():
            tally.add_bytes((copies - 1) * len(characters))

    _parse(archive, "content.xml", start, text)


def _parse(
    archive: ZipFile,
    name: str,
    start: Callable[[str, dict[str, str]], None],
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.CharacterDataHandler = text
    with archive.open(name) as part:
        while block := part.read(_BLOCK):
            parser.Parse(block)

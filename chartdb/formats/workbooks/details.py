"""What calamine leaves out of a workbook: error cells, unsaved formulas and leading zeros."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

import xlrd

from chartdb.formats.values import NO_SAVED_VALUE, Cell
from chartdb.formats.workbooks.size import column_number

_ERROR = "#ERROR!"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_PADDED = re.compile("00+")


@dataclass(frozen=True)
class Details:
    """By sheet: cells to put right, by row and column from 0, and merged cells of an .ods file."""

    cells: defaultdict[str, dict[tuple[int, int], Cell]] = field(default_factory=lambda: defaultdict(dict))
    merged: defaultdict[str, list[tuple[int, int, int]]] = field(default_factory=lambda: defaultdict(list))


def read_details(content: bytes) -> Details:
    if not content.startswith(b"PK"):
        return _xls_details(content)
    with ZipFile(io.BytesIO(content)) as archive:
        return _ods_details(archive) if "content.xml" in archive.namelist() else _xlsx_details(archive)


def _padded(number: float, number_format: str) -> str | None:
    """101 under the format 0000 is the chart number 0101."""
    if (
        _PADDED.fullmatch(number_format)
        and number.is_integer()
        and 0 <= number < 10 ** (len(number_format) - 1)
    ):
        return str(int(number)).zfill(len(number_format))
    return None


def _xls_details(content: bytes) -> Details:
    details = Details()
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = {key: known.format_str or "" for key, known in book.format_map.items()}
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    details.cells[sheet.name][row, column] = xlrd.error_text_from_code.get(cell.value, _ERROR)
                elif cell.ctype == xlrd.XL_CELL_NUMBER:
                    number_format = formats.get(book.xf_list[cell.xf_index].format_key, "")
                    if padded := _padded(float(cell.value), number_format):
                        details.cells[sheet.name][row, column] = padded
    return details


def _xlsx_details(archive: ZipFile) -> Details:
    details = Details()
    book = fromstring(archive.read("xl/workbook.xml"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "") for link in links}
    formats = _xlsx_formats(archive)
    # A program that cannot calculate saves 0 for each formula, and asks for calculation on opening.
    stale = any(calc.get("fullCalcOnLoad") in ("1", "true") for calc in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        path = paths.get(next((value for key, value in sheet.items() if key.endswith("}id")), None))
        if not path:
            continue
        xml = archive.read(path[1:] if path.startswith("/") else f"xl/{path}")
        if formats or re.search(rb"""t=["']e["']|[<:]f[ >/]""", xml):
            for position, cell in _xlsx_cells(xml):
                if mended := _xlsx_cell(cell, formats, stale):
                    details.cells[sheet.get("name", "")][position] = mended
    return details


def _xlsx_formats(archive: ZipFile) -> dict[str, str]:
    """The formats that pad with zeros, by the number of each style that has one."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    formats = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {str(style): code for style, code in enumerate(formats) if _PADDED.fullmatch(code)}


def _xlsx_cells(xml: bytes) -> Iterator[tuple[tuple[int, int], Element]]:
    row = 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith("}row"):
            row, column = int(element.get("r", row + 1)), 0
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_number(letters) or column + 1
                yield (row - 1, column - 1), cell
            element.clear()


def _xlsx_cell(cell: Element, formats: dict[str, str], stale: bool) -> str | None:
    namespace = cell.tag.removesuffix("c")
    kind, value = cell.get("t", "n"), cell.findtext(f"{namespace}v")
    if kind == "e":
        return value or _ERROR
    if cell.find(f"{namespace}f") is not None and kind != "inlineStr":
        unsaved = value is None or (value == "" and kind != "str")
        if unsaved or (stale and value == "0"):
            return NO_SAVED_VALUE
    if kind == "n" and value and (number_format := formats.get(cell.get("s", "0"))):
        return _padded(float(value), number_format)
    return None


def _ods_details(archive: ZipFile) -> Details:
    details = Details()
    for sheet in fromstring(archive.read("content.xml")).iter(f"{_TABLE}table"):
        name = sheet.get(f"{_TABLE}name", "")
        for rows, line in _repeated(sheet.iter(f"{_TABLE}table-row"), "rows"):
            for columns, cell in _repeated(iter(line), "columns"):
                if span := cell.get(f"{_TABLE}number-rows-spanned"):
                    details.merged[name].append((rows[0], rows[0] + int(span) - 1, columns[0]))
                if (mended := _ods_cell(cell)) is not None:
                    details.cells[name].update({(row, column): mended for row in rows for column in columns})
    return details


def _repeated(elements: Iterator[Element], unit: str) -> Iterator[tuple[range, Element]]:
    """Each element with the rows or columns that it stands for."""
    covered = range(0)
    for element in elements:
        covered = range(covered.stop, covered.stop + int(element.get(f"{_TABLE}number-{unit}-repeated", 1)))
        yield covered, element


def _ods_cell(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraph = cell.find("{*}p")
    displayed = "" if paragraph is None else "".join(paragraph.itertext())
    if cell.get(f"{_CALC}value-type") == "error":
        return displayed if displayed in xlrd.error_text_from_code.values() else _ERROR
    if cell.get(f"{_TABLE}formula") and kind is None and paragraph is None:
        return NO_SAVED_VALUE
    if kind == "float" and re.fullmatch("0[0-9]+", displayed):
        return _padded(float(cell.get(f"{_OFFICE}value", "nan")), "0" * len(displayed))
    if span := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value", "")):
        return timedelta(hours=int(span[1]), minutes=int(span[2]), seconds=float(span[3]))
    return None

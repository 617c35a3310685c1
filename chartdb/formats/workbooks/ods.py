"""The details of an .ods workbook."""

import re
from collections.abc import Iterator
from datetime import timedelta
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

import xlrd

from chartdb.formats.values import NO_SAVED_VALUE, Cell
from chartdb.formats.workbooks.details import ERROR, Details, padded

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def ods_details(archive: ZipFile) -> Details:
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
        return displayed if displayed in xlrd.error_text_from_code.values() else ERROR
    if cell.get(f"{_TABLE}formula") and kind is None and paragraph is None:
        return NO_SAVED_VALUE
    if kind == "float" and re.fullmatch("0[0-9]+", displayed):
        return padded(float(cell.get(f"{_OFFICE}value", "nan")), "0" * len(displayed))
    if span := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value", "")):
        return timedelta(hours=int(span[1]), minutes=int(span[2]), seconds=float(span[3]))
    return None

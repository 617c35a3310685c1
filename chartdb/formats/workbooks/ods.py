"""The details of an .ods workbook."""

import re
from collections.abc import Iterator
from datetime import timedelta
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

import xlrd

from chartdb.formats.values import NO_SAVED_VALUE, Cell, shown
from chartdb.formats.workbooks.details import ERROR, Details
from chartdb.formats.workbooks.number_formats import as_shown

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def ods_details(archive: ZipFile) -> Details:
    details = Details()
    content = fromstring(archive.read("content.xml"))
    struck = {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if any(text.get(f"{_STYLE}text-line-through-style", "none") != "none" for text in style)
    }
    for sheet in content.iter(f"{_TABLE}table"):
        name = sheet.get(f"{_TABLE}name", "")
        for rows, line in _repeated(sheet.iter(f"{_TABLE}table-row"), "rows"):
            if line.find(".//{*}p") is not None:
                if line.get(f"{_TABLE}visibility") in ("collapse", "filter"):
                    details.hidden_rows[name].update(rows)
                if struck and any(
                    struck & set(part.attrib.values()) for part in line.iter() if "".join(part.itertext())
                ):
                    details.struck_rows[name].update(rows)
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
    if kind in ("float", "currency") and re.search(r"^0[0-9]+$|[^-−+\d\s.,'#]", displayed):
        return _as_displayed(displayed, float(cell.get(f"{_OFFICE}value", "nan")))
    if kind == "time" and "°" in displayed:
        return displayed
    if span := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value", "")):
        return timedelta(hours=int(span[1]), minutes=int(span[2]), seconds=float(span[3]))
    return None


def _as_displayed(displayed: str, number: float) -> str | None:
    """With the figures that the display rounds away."""
    runs = re.findall(r"\d(?:[\d.,\s]*\d)?", displayed)
    if not runs or re.search(r"\d[eE][-+]?\d|/", displayed):
        return None
    if len(runs) == 1 and not (number.is_integer() and runs[0].isdigit()):
        displayed = displayed.replace(runs[0], shown(abs(number)))
    return as_shown(displayed, number)

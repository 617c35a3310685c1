"""The details of an .xlsx workbook, from openpyxl.

Its parsers are used part by part. `load_workbook` would build every cell of a merged range, or else leave out
the rows' own details, and it refuses files for faults in parts that do not matter here.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

from openpyxl.packaging.relationship import get_dependents
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, ARC_WORKBOOK, ARC_WORKBOOK_RELS, REL_NS, SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring, iterparse

from chartdb.formats.values import NO_SAVED_VALUE
from chartdb.formats.workbooks.details import ERROR, Details, padded

_STRICT_NAMESPACES = {
    "http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS,
    "http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS,
}
_ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")


class _Parser(WorkSheetParser):  # type: ignore[misc]
    """Gives a formula's saved value, and also that it is a formula."""

    def parse_cell(self, element: Any) -> Any:
        return super().parse_cell(element) | {"is_formula": element.find(FORMULA_TAG) is not None}


def xlsx_details(archive: ZipFile) -> Details:
    details = Details()
    if ARC_WORKBOOK not in archive.namelist():  # The binary form, .xlsb.
        raise ValueError("it is not saved as .xlsx")
    book = fromstring(_part(archive, ARC_WORKBOOK))
    paths = {link.id: link.target for link in get_dependents(archive, ARC_WORKBOOK_RELS)}
    formats = _number_formats(archive)
    # A program that cannot calculate saves 0 for each formula, and asks for calculation on opening.
    stale = any(calc.get("fullCalcOnLoad") in ("1", "true") for calc in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        path = paths.get(sheet.get(f"{{{REL_NS}}}id"))
        xml = _part(archive, path) if path else b""
        # openpyxl is many times slower than calamine, so it is spared a sheet that has no details.
        if xml and (any(padded(1.0, code) for code in formats.values()) or _ERROR_OR_FORMULA.search(xml)):
            for cell in _cells(xml):
                if shown := _shown(cell, formats.get(cell["style_id"], ""), stale):
                    details.cells[sheet.get("name")][cell["row"] - 1, cell["column"] - 1] = shown
    return details


def _part(archive: ZipFile, name: str) -> bytes:
    xml = archive.read(name)
    for strict, usual in _STRICT_NAMESPACES.items():
        xml = xml.replace(strict.encode(), usual.encode())
    return xml


def _number_formats(archive: ZipFile) -> dict[int, str]:
    """The format of each style, by the style's number."""
    if ARC_STYLE not in archive.namelist():
        return {}
    tree = fromstring(_part(archive, ARC_STYLE))
    tree[:] = [*tree.iterfind("{*}numFmts"), *tree.iterfind("{*}cellXfs")]
    for style in tree.iterfind("{*}cellXfs/*"):
        kept = {"numFmtId": style.get("numFmtId", "0")}
        style.clear()
        style.attrib.update(kept)
    styles = Stylesheet.from_tree(tree)
    codes = BUILTIN_FORMATS | styles.custom_formats
    return {number: codes.get(style.numFmtId, "") for number, style in enumerate(styles.cellXfs.xf)}


def _cells(xml: bytes) -> Iterator[dict[str, Any]]:
    parser = _Parser(None, shared_strings=defaultdict(lambda: "text"), data_only=True)
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == ROW_TAG:
            yield from parser.parse_row(element)[1]
            element.clear()


def _shown(cell: dict[str, Any], number_format: str, stale: bool) -> str | None:
    kind, value = cell["data_type"], cell["value"]
    if kind == "e":
        return value or ERROR
    if cell["is_formula"] and ((value is None and kind != "str") or (stale and value == 0 and kind == "n")):
        return NO_SAVED_VALUE
    return padded(float(value), number_format) if kind == "n" and value is not None else None

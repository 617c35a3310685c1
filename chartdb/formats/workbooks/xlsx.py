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
from openpyxl.xml.constants import (
    ARC_SHARED_STRINGS,
    ARC_STYLE,
    ARC_WORKBOOK,
    ARC_WORKBOOK_RELS,
    REL_NS,
    SHEET_MAIN_NS,
)
from openpyxl.xml.functions import fromstring, iterparse

from chartdb.formats.values import NO_SAVED_VALUE
from chartdb.formats.workbooks.details import ERROR, Details
from chartdb.formats.workbooks.number_formats import adds_meaning, formatted

_STRICT_NAMESPACES = {
    "http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS,
    "http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS,
}
_HIDDEN_ROW = re.compile(rb"""[<:]row (?=[^>]*\bhidden=["'](?:1|true))[^>]*?\br=["'](\d+)""")
_STRUCK = "\0struck"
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
    formats, struck = _styles(archive)
    struck_texts = _struck_texts(archive)
    is_styled = struck or struck_texts or any(map(adds_meaning, formats.values()))
    # A program that cannot calculate saves 0 for each formula, and asks for calculation on opening.
    stale = any(calc.get("fullCalcOnLoad") in ("1", "true") for calc in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        path = paths.get(sheet.get(f"{{{REL_NS}}}id"))
        xml = _part(archive, path) if path else b""
        name = sheet.get("name")
        details.hidden_rows[name] = {int(row) - 1 for row in _HIDDEN_ROW.findall(xml)}
        # openpyxl is many times slower than calamine, so it is spared a sheet that has no details.
        if xml and (is_styled or _ERROR_OR_FORMULA.search(xml)):
            for cell in _cells(xml, struck_texts):
                if shown := _shown(cell, formats.get(cell["style_id"], ""), stale):
                    details.cells[name][cell["row"] - 1, cell["column"] - 1] = shown
                if cell["value"] is not None and (cell["style_id"] in struck or cell["value"] == _STRUCK):
                    details.struck_rows[name].add(cell["row"] - 1)
    return details


def _part(archive: ZipFile, name: str) -> bytes:
    xml = archive.read(name)
    for strict, usual in _STRICT_NAMESPACES.items():
        xml = xml.replace(strict.encode(), usual.encode())
    return xml


def _is_struck(element: Any) -> bool:
    return any(strike.get("val") not in ("0", "false") for strike in element.iterfind(".//{*}strike"))


def _struck_texts(archive: ZipFile) -> dict[int, str]:
    """The shared texts of which a part is struck out."""
    xml = _part(archive, ARC_SHARED_STRINGS) if ARC_SHARED_STRINGS in archive.namelist() else b""
    texts = fromstring(xml) if b"strike" in xml else ()
    return {number: _STRUCK for number, text in enumerate(texts) if _is_struck(text)}


def _styles(archive: ZipFile) -> tuple[dict[int, str], set[int]]:
    """The format of each style by its number, and the styles that strike out."""
    if ARC_STYLE not in archive.namelist():
        return {}, set()
    tree = fromstring(_part(archive, ARC_STYLE))
    fonts = {str(number) for number, font in enumerate(tree.iterfind("{*}fonts/*")) if _is_struck(font)}
    struck = {at for at, style in enumerate(tree.iterfind("{*}cellXfs/*")) if style.get("fontId") in fonts}
    tree[:] = [*tree.iterfind("{*}numFmts"), *tree.iterfind("{*}cellXfs")]
    for style in tree.iterfind("{*}cellXfs/*"):
        kept = {"numFmtId": style.get("numFmtId", "0")}
        style.clear()
        style.attrib.update(kept)
    styles = Stylesheet.from_tree(tree)
    codes = BUILTIN_FORMATS | styles.custom_formats
    return {number: codes.get(style.numFmtId, "") for number, style in enumerate(styles.cellXfs.xf)}, struck


def _cells(xml: bytes, texts: dict[int, str]) -> Iterator[dict[str, Any]]:
    parser = _Parser(None, shared_strings=defaultdict(lambda: "text", texts), data_only=True)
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
    return formatted(float(value), number_format) if kind == "n" and value is not None else None

"""The text of a word processor's file: .docx, .doc, .odt or RTF."""

import html
import io
import re
import struct
import warnings
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from chartdb import limits
from chartdb.errors import ChartdbError
from chartdb.formats.archives import damaged, unpacked
from chartdb.formats.documents.rows import row_text
from chartdb.formats.kinds import ZIP_START
from chartdb.formats.source import Source
from chartdb.formats.xml import name_of, read_xml

# The Symbol font has its own places for these.
_SYMBOLS = {0xB0: "°", 0xA2: "′", 0xB2: "″", 0xD7: "·"}
_SYMBOL_SPAN = re.compile(r"<span style=font-family:[^>]*>&#x0?([0-9A-Fa-f]+);</span>")
_NOT_SHOWN = re.compile(r"----(?:media/|Image alt text|footnote|endnote)[^\n]*?(?:----|<)|</?a\b[^>]*>")
_DOC_SIGNS = {
    0x0D: "\n",
    0x0B: "\n",
    0x0C: "\n",
    0x1E: "-",
    0x1F: "",
    0x15: "",
    0: "",
    1: "",
    2: "",
    5: "",
    8: "",
}
_ODT_SIGNS = {"tab": "\t", "line-break": "\n", "s": " ", "tracked-changes": "", "annotation": ""}


def word_text(source: Source) -> str:
    try:
        if not source.content.startswith(ZIP_START):
            text = _doc_text(source.content)
        else:
            with unpacked(source) as archive:
                if "content.xml" in archive.namelist():
                    return _odt_text(read_xml(Source(source.name, archive.read("content.xml"))))
                content = _text_parts(archive, source.name)
            text = _docx_text(content)
    except ChartdbError:
        raise
    except Exception as error:  # Damage raises all sorts.
        raise damaged(source, error) from error
    return text


def rtf_text(source: Source) -> str:
    from striprtf.striprtf import rtf_to_text

    limits.DOCUMENT_BYTES.check(len(source.content), source.name)
    rtf = _without_deletions(source.content.decode("latin-1"))
    try:
        text: str = rtf_to_text(rtf, errors="replace")  # type: ignore[no-untyped-call]
    except Exception as error:
        raise damaged(source, error) from error
    # The library ends each cell with a bar.
    return re.sub(r"\|(?=\n|\Z)", "", text).replace("|", "\t")


def _without_deletions(rtf: str) -> str:
    """A tracked deletion is still in the file. It lasts to the end of its group."""
    if "\\deleted" not in rtf:
        return rtf
    kept, deleted = [], [False]
    for token in re.findall(r"\\[a-z]+-?[0-9]* ?|\\'..|\\.|[{}]|[^\\{}]+", rtf, re.DOTALL):
        if token == "{":
            deleted.append(deleted[-1])
        elif token == "}":
            deleted = deleted[:-1] or [False]
        elif token.strip() in ("\\deleted", "\\deleted0", "\\plain"):
            deleted[-1] = token.strip() == "\\deleted"
        if token in "{}" or not deleted[-1]:
            kept.append(token)
    return "".join(kept)


def _text_parts(archive: ZipFile, file: str) -> bytes:
    """The document without its pictures, and with the prefix `r`, which the library takes for granted."""
    content = io.BytesIO()
    with ZipFile(content, "w") as copy:
        for name in (name for name in archive.namelist() if name.endswith((".xml", ".rels"))):
            part = archive.read(name)
            if b"<!ENTITY" in part.replace(b"\0", b""):
                read_xml(Source(file, part))  # Refuses it.
            copy.writestr(
                name, part if b"xmlns:r=" in part else part.replace(b"xmlns:w=", b'xmlns:r="r" xmlns:w=', 1)
            )
    return content.getvalue()


def _docx_text(content: bytes) -> str:
    from docx2python import docx2python

    with (
        warnings.catch_warnings(),
        docx2python(io.BytesIO(content), duplicate_merged_cells=False) as document,
    ):
        warnings.simplefilter("ignore")  # Of list styles that it numbers plainly.
        tables: Any = [*document.body, *document.footnotes, *document.endnotes]
    text = "\n".join(row_text("\n".join(cell) for cell in row) for table in tables for row in table)
    text = _SYMBOL_SPAN.sub(lambda sign: _SYMBOLS.get(int(sign[1], 16) % 256, " "), text)
    return html.unescape(_NOT_SHOWN.sub("", text))


def _odt_text(element: Element) -> str:
    kind = name_of(element)
    if kind in _ODT_SIGNS:
        return _ODT_SIGNS[kind]
    if kind == "table-row":
        return row_text(map(_odt_text, element)) + "\n"
    inside = (element.text or "") + "".join(_odt_text(child) + (child.tail or "") for child in element)
    return inside + "\n" * (kind in ("p", "h"))


def _doc_text(content: bytes) -> str:
    """Word 97 to 2003 keep the text in pieces, which a table lists. See [MS-DOC], 2.4.1."""
    from olefile import OleFileIO

    with OleFileIO(io.BytesIO(content)) as container:
        main = container.openstream("WordDocument").read()
        version, flags = struct.unpack_from("<H6xH", main, 2)
        if version < 0xC0 or flags & 0x100:
            raise ValueError("it is encrypted, or older than Word 97")
        start, length = struct.unpack_from("<II", main, 0x1A2)
        tables = container.openstream(f"{flags >> 9 & 1}Table").read()
    main, table = _with_deletions_blanked(main, tables), tables[start : start + length]
    while table[0] == 1:  # Formatting comes first.
        table = table[3 + struct.unpack_from("<H", table, 1)[0] :]
    count = (struct.unpack_from("<I", table, 1)[0] - 4) // 12
    ends = struct.unpack_from(f"<{count + 1}I", table, 5)
    limits.DOCUMENT_BYTES.check(sum(abs(b - a) for a, b in pairwise(ends)), "The document")
    pieces = []
    for at, (first, last) in enumerate(pairwise(ends)):
        (place,) = struct.unpack_from("<I", table, 5 + 4 * (count + 1) + 8 * at + 2)
        offset, width, encoding = (
            (place % 2**30 // 2, 1, "cp1252") if place >> 30 & 1 else (place, 2, "utf-16-le")
        )
        pieces.append(main[offset : offset + width * (last - first)].decode(encoding, "replace"))
    # A field's code stands before its result, and a row ends with a second end of cell.
    text = re.sub("\x13[^\x13\x14\x15]*\x14?", "", "".join(pieces))
    return text.replace("\x07\x07", "\n").replace("\x07", "\t").translate(_DOC_SIGNS)


def _with_deletions_blanked(main: bytes, tables: bytes) -> bytes:
    """Pages of formatting mark the runs that are tracked deletions. See [MS-DOC], 2.9.33."""
    start, length = struct.unpack_from("<II", main, 0xFA)
    count, blanked = (length - 4) // 8, bytearray(main)
    for number in struct.unpack_from(f"<{count}I", tables, start + 4 * (count + 1)):
        page = main[number * 512 : number * 512 + 512]
        ends = struct.unpack_from(f"<{page[511] + 1}I", page)
        for (first, last), at in zip(pairwise(ends), page[4 * len(ends) :], strict=False):
            if at and re.search(rb"\x00\x08[\x01\x81]", page[2 * at + 1 : 2 * at + 1 + page[2 * at]]):
                blanked[first:last] = bytes(len(blanked[first:last]))
    return bytes(blanked)

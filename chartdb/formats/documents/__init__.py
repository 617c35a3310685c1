"""The text of a PDF, a Word document, a web page or RTF, line by line. A table's cells are parted by tabs."""

import re
from typing import NamedTuple

from chartdb.formats.kinds import Kind
from chartdb.formats.source import Source

DOCUMENTS = (Kind.PDF, Kind.WORD, Kind.HTML, Kind.RTF)


class Document(NamedTuple):
    """`scans` are the numbers of the pages that are only pictures; those in `pictured` have text too."""

    text: str
    scans: tuple[int, ...] = ()
    pictured: tuple[int, ...] = ()


def read_document(source: Source, encoding: str | None = None) -> Document:
    document = _read(source, encoding)
    # Typists line up columns with spaces, even within a position.
    return document._replace(text=re.sub("[ \xa0]{3,}", "  ", document.text))


def _read(source: Source, encoding: str | None) -> Document:
    """Each library is loaded only for its own kind."""
    if source.kind is Kind.PDF:
        from chartdb.formats.documents.pdf import pdf_text

        return Document(*pdf_text(source))
    if source.kind is Kind.HTML:
        from chartdb.formats.documents.html import html_text

        return Document(html_text(source.text(encoding or source.declared_encoding)))
    from chartdb.formats.documents.word import rtf_text, word_text

    return Document(rtf_text(source) if source.kind is Kind.RTF else word_text(source))

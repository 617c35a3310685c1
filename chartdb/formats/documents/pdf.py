"""The text of a PDF, without the lines that head or foot its pages."""

import re
import threading
import zlib
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress

import pypdfium2

from chartdb import limits
from chartdb.errors import ChartdbError
from chartdb.formats.archives import damaged
from chartdb.formats.source import Source

_PDFIUM = threading.Lock()  # The library is not safe for threads.
_MARGIN = 0.09  # Of the page's height.
_LINES_IN_A_MARGIN = 3
_FEW_LETTERS = 40
_MAY_BE_A_POSITION = re.compile(r"[0-9][\s'´′\"J]*[NSEWСЮВЗ]\b|°")
_HYPHENS = str.maketrans(dict.fromkeys("\ufffe\x02", "-\n"))  # The library's signs for one that ends a line.
_PAGE_NUMBER = re.compile(r"[IVX]+|[-#./]+")
_LARGE_PICTURE = 0.2  # Of the page.


def pdf_text(source: Source) -> tuple[str, tuple[int, ...], tuple[int, ...]]:
    """The text, the pages that are scans, and the others that have a large picture."""
    _check_unpacked_size(source)
    try:
        with _PDFIUM, closing(pypdfium2.PdfDocument(source.content)) as document:
            pages, scans, pictured, characters = [], [], [], 0
            for number, page in enumerate(document, 1):
                with closing(page), closing(page.get_textpage()) as text:
                    limits.DOCUMENT_BYTES.check(characters := characters + text.count_chars(), source.name)
                    pages.append(_lines_of(page, text))
                    share = _share_of_pictures(page)
                    if share and sum(len(line) for line, _ in pages[-1]) < _FEW_LETTERS:
                        scans.append(number)
                    elif share > _LARGE_PICTURE:
                        pictured.append(number)
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise ChartdbError(
                f"{source.name} needs a password to open. Save a copy that does not."
            ) from error
        raise damaged(source, error) from error
    whole = "\n".join(_without_furniture(pages))
    if not whole.strip() or len(scans) == len(pages):
        raise ChartdbError(f"{source.name} has no text: it is a scan. Ask for the text, or type the notice.")
    return whole, tuple(scans), tuple(pictured)


def _check_unpacked_size(source: Source) -> None:
    total, content = 0, memoryview(source.content)
    for stream in re.finditer(rb"stream\r?\n(?=\x78)", source.content):
        is_picture = (
            b"/Image" in source.content[max(0, stream.start() - 400) : stream.start()].rpartition(b"obj")[2]
        )
        unpacker, at = zlib.decompressobj(), stream.end()
        with suppress(zlib.error):
            while not (is_picture or unpacker.eof) and (block := content[at : (at := at + 4096)]):
                limits.DOCUMENT_BYTES.check(total := total + len(unpacker.decompress(block)), source.name)


def _lines_of(page: pypdfium2.PdfPage, text: pypdfium2.PdfTextPage) -> list[tuple[str, bool]]:
    """Each line, and whether it stands in the top or the bottom margin."""
    _, foot, _, head = page.get_bbox()
    margin = (head - foot) * _MARGIN
    margins = [text.get_text_bounded(bottom=head - margin), text.get_text_bounded(top=foot + margin)]
    marginal = {
        "".join(line.split()) for each in margins for line in each.splitlines()[: 2 * _LINES_IN_A_MARGIN]
    }
    lines = text.get_text_range().translate(_HYPHENS).splitlines()
    return [(line, "".join(line.split()) in marginal) for line in lines]


def _share_of_pictures(page: pypdfium2.PdfPage) -> float:
    boxes = (picture.get_bounds() for picture in page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
    width, height = page.get_size()
    return float(
        sum((right - left) * (top - foot) for left, foot, right, top in boxes) / (width * height or 1)
    )


def _without_furniture(pages: Sequence[list[tuple[str, bool]]]) -> list[str]:
    """A line of the margin that comes again on other pages, but for its page number, would break a list."""

    def form(line: str) -> str:
        return re.sub(r"(?<![0-9])[0-9]{1,3}(?![0-9])", "#", "".join(line.split()))

    counts = Counter(
        each for page in pages for each in {form(line) for line, is_marginal in page if is_marginal}
    )
    usual = {
        each
        for each, count in counts.items()
        if count > max(1, min(len(pages) // 2, 4)) or (count > 1 and _PAGE_NUMBER.fullmatch(each))
    }
    return [
        line
        for page in pages
        for line, is_marginal in page
        if not (is_marginal and form(line) in usual) or _MAY_BE_A_POSITION.search(line)
    ]

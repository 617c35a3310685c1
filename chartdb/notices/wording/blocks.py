"""Blocks: pictures to be cut out and pasted on a chart, so their size must be true."""

import base64
import io
import re
from collections.abc import Mapping
from typing import Any

from chartdb import limits
from chartdb.errors import BadValueError, ChartdbError
from chartdb.formats.source import Source

_SIGNATURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg", b"%PDF": "pdf"}
_POINTS_PER_MM = 72 / 25.4
_SIZES_MM = (5, 1200)
_STRETCH = 0.02


def measured(source: Source, size: str | None) -> tuple[str, float, float]:
    """The format, width and height. `size` is `120x80`, or a width; a PDF has a size of its own."""
    from pypdf import PdfReader

    limits.BLOCK_BYTES.check(len(source.content), source.name)
    if not (
        format := next(
            (name for start, name in _SIGNATURES.items() if source.content.startswith(start)), None
        )
    ):
        raise BadValueError(f"{source.name} is {source.identity}, but a block is a PNG, a JPEG or a PDF.")
    page = PdfReader(io.BytesIO(_set(source.content, format, "pdf", source.name))).pages[0].mediabox
    own_width, own_height = page.width / _POINTS_PER_MM, page.height / _POINTS_PER_MM
    if format == "pdf" and len(PdfReader(io.BytesIO(source.content)).pages) > 1:
        raise BadValueError(f"{source.name} has several pages. Give each block a file of its own.")
    stated = re.fullmatch(
        r"([0-9]+(?:\.[0-9]+)?) ?(?:mm)? ?(?:[x×] ?([0-9]+(?:\.[0-9]+)?) ?(?:mm)?)?",
        (size or "").strip().lower(),
    )
    if not stated and (size or format != "pdf"):
        raise BadValueError("Give the block's size on the chart in millimetres, like 120x80.")
    width = float(stated[1]) if stated else round(own_width, 1)
    due = width * own_height / own_width
    height = float(stated[2]) if stated and stated[2] else round(due, 1)
    if not all(_SIZES_MM[0] <= each <= _SIZES_MM[1] for each in (width, height)):
        raise BadValueError(
            f"A block's sides run from {_SIZES_MM[0]} to {_SIZES_MM[1]} mm, not {width:g} by {height:g}."
        )
    if abs(height / due - 1) > _STRETCH:
        raise BadValueError(
            f"At {width:g} mm wide, {source.name} is {due:.1f} mm high, not {height:g}. Check the size."
        )
    return format, width, height


def as_address(block: Mapping[str, Any], content: bytes) -> str:
    """For a page that stands alone."""
    if block["format"] == "pdf":
        content = _set(content, "pdf", "png", "The block")
    kind = "jpeg" if block["format"] == "jpg" else "png"
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _set(content: bytes, format: str, wanted: str, name: str) -> bytes:
    """Through the typesetter, which proves that the weekly edition can hold it."""
    import typst

    from chartdb.rendering.pdf import typeset

    main = f'#set page(width: auto, height: auto, margin: 0pt)\n#image("block.{format}")'.encode()
    try:
        return typeset({"main.typ": main, f"block.{format}": content}, format=wanted, ppi=200)
    except typst.TypstError as error:
        raise ChartdbError(f"{name} cannot be read as a picture: {error.message}.") from error

"""Reading a plain CSV file of positions in blocks. Any other is left to the general table reader.

A file is plain when that reader would have nothing to interpret and nothing to tell of it.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice, repeat
from tempfile import SpooledTemporaryFile
from typing import IO

import numpy as np

from chartdb import limits
from chartdb.charts.retrieval.found_csv import BLOCK_ROWS, Block
from chartdb.formats.kinds import Kind
from chartdb.formats.source import Source
from chartdb.geo.distance import Floats

_FIELDS = {
    **dict.fromkeys((b"id", b"name", b"no", b"number"), "id"),
    **dict.fromkeys((b"lat", b"latitude", b"y"), "lat"),
    **dict.fromkeys((b"lon", b"longitude", b"lng", b"long", b"x"), "lon"),
}
_CELLS = {
    # With a figure in it, an id is no ditto mark or total. Nor does this one need quotes or a guard.
    "id": rb"(?:[A-Za-z][A-Za-z_ ./:#()-]{0,60}+)?+[0-9][\w ./:#()-]{0,60}+(?<! )",
    "lat": rb"-?+(?:[1-8][0-9]?+|0|9(?!0))(?:\.[0-9]{1,20}+)?+|-?90(?:\.0{1,20})?",
    "lon": rb"-?+(?:1[0-7][0-9]|[1-9][0-9]?+|0)(?:\.[0-9]{1,20}+)?+|-?180(?:\.0{1,20})?",
}
_READ_BYTES, _HELD_BYTES = 2**18, 2**23


@contextmanager
def plain_blocks(name: str, file: IO[bytes]) -> Iterator[Iterator[Block] | None]:
    """None unless the whole file is plain. The blocks come from a copy, so they are what was checked."""
    with SpooledTemporaryFile(_HELD_BYTES) as rows:
        fields = None
        with suppress(OSError):  # The general reader needs no room for a copy.
            fields = _copy_if_plain(name, file, rows)
        yield _blocks(rows, fields) if fields else None


def _copy_if_plain(name: str, file: IO[bytes], copy: IO[bytes]) -> list[str] | None:
    """The field of each column."""
    header = file.readline(100)
    headings = header.removeprefix(b"\xef\xbb\xbf").removesuffix(b"\n").removesuffix(b"\r").split(b",")
    fields = [_FIELDS.get(heading.lower(), "") for heading in headings]
    if sorted(fields) not in (["lat", "lon"], ["id", "lat", "lon"]):
        return None
    are_plain = re.compile(rb"(?:(?:%s)(?:\r?\n|\Z))++" % b"),(?:".join(map(_CELLS.__getitem__, fields)))
    count, size = 1, len(header)
    while rows := file.read(_READ_BYTES) + file.readline(_READ_BYTES):
        if count == 1 and Source(name, header + rows).kind not in (Kind.TABLE, Kind.TEXT):
            return None
        count, size = count + rows.count(b"\n"), size + len(rows)
        if count > limits.ROWS.most or size > limits.FILE_BYTES.most or not are_plain.fullmatch(rows):
            return None
        copy.write(rows.replace(b"\r", b""))
    copy.seek(0)
    return fields


def _blocks(rows: IO[bytes], fields: Sequence[str]) -> Iterator[Block]:
    number = 2
    while text := b"".join(islice(rows, BLOCK_ROWS)):
        block = _block(text, fields, number)
        number += len(block.cells)
        yield block


def _block(text: bytes, fields: Sequence[str], number: int) -> Block:
    cells = text.removesuffix(b"\n").replace(b"\n", b",").split(b",")
    columns = {field: cells[at :: len(fields)] for at, field in enumerate(fields)}
    lats, lons = (np.fromiter(map(float, columns[field]), float) for field in ("lat", "lon"))
    ids = columns.get("id") or [b"%d" % each for each in range(number, number + len(lats))]
    rows = zip(ids, _shortest(columns["lat"], lats), _shortest(columns["lon"], lons), strict=True)
    return Block(list(map(b",".join, rows)), lats, lons, np.zeros(len(lats)))


def _shortest(cells: Sequence[bytes], degrees: Floats) -> list[bytes]:
    """As `repr` writes them, which is slow. For a fraction of up to 15 digits, it only drops final zeros."""
    written = list(map(bytes.rstrip, cells, repeat(b"0")))
    is_long = np.fromiter(map(len, written), int, len(written)) > 16
    others = np.flatnonzero(is_long | (np.abs(degrees) < 1e-4) | (degrees == degrees.round()))
    for at, value in zip(others.tolist(), degrees[others].tolist(), strict=True):
        written[at] = b"%r" % value
    return written

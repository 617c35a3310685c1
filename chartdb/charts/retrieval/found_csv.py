"""The answer of `find --file` as CSV, in blocks: each position's and each panel's bytes are made once."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chartdb.charts.retrieval.found_report import POSITION_HEADINGS, panel_cells
from chartdb.charts.retrieval.index_reader import IndexedPanel
from chartdb.charts.retrieval.sweep import Sweep
from chartdb.formats.positions import Positions
from chartdb.geo.distance import Floats
from chartdb.rendering.plain import csv_lines
from chartdb.rendering.report import Value

# Each block visits every panel, so it should be large. What is joined at once should fit the cache.
BLOCK_ROWS, _JOINED_ROWS = 100_000, 4096


class Block(NamedTuple):
    """Some positions. `cells` holds the id, latitude and longitude of each, as CSV."""

    cells: Sequence[bytes]
    lats: Floats
    lons: Floats
    doubts_m: Floats


def blocks_of(positions: Positions) -> Iterator[Block]:
    for first in range(0, len(positions.ids), BLOCK_ROWS):
        some = slice(first, first + BLOCK_ROWS)
        lats, lons = positions.lats[some], positions.lons[some]
        cells = _encoded(zip(positions.ids[some], lats.tolist(), lons.tolist(), strict=True))
        yield Block(cells, lats, lons, positions.doubts_m[some])


def found_csv(
    blocks: Iterable[Block], panels: Sequence[IndexedPanel], day: date, near: bool = False
) -> Iterator[bytes]:
    """A position's hits, then with `near` its near misses. One that has neither still has a row."""
    yield ",".join(POSITION_HEADINGS + ("match", "distance_m") * near).encode() + b"\n"
    named = _encoded(panel_cells(panel.hit_on(day)) for panel in panels)
    for block in blocks:
        yield from _joined(block.cells, *_answers(block, panels, named, day, near))


def _answers(
    block: Block, panels: Sequence[IndexedPanel], named: Sequence[bytes], day: date, near: bool
) -> tuple[list[bytes], NDArray[np.int64]]:
    """The ends of the rows, and a key for each row: its position in the high half, and its end in the low."""
    sweep = Sweep(block.lats, block.lons)
    hits = sweep.pairs(panels, day)
    ends = [b",%s%s\n" % (cells, b",hit," * near) for cells in named]
    found = [(hits.position, hits.panel)]
    if near:
        misses, metres = sweep.near(panels, day, block.doubts_m)
        found.append((misses.position, len(ends) + np.arange(len(misses))))
        missed = zip(misses.panel.tolist(), metres.round(1).tolist(), strict=True)
        ends += [b",%s,near,%r\n" % (named[panel], distance) for panel, distance in missed]
    is_uncharted = np.ones(len(block.cells), bool)
    for position, _ in found:
        is_uncharted[position] = False
    found.append((np.flatnonzero(is_uncharted), np.array([len(ends)])))
    ends.append(b",,,," + b",," * near + b"\n")
    keys = np.concatenate([position.astype(np.int64) << 32 | end for position, end in found])
    keys.sort()
    return ends, keys


def _joined(starts: Sequence[bytes], ends: Sequence[bytes], keys: NDArray[np.int64]) -> Iterator[bytes]:
    pieces: NDArray[Any] = np.fromiter((*starts, *ends), object)
    for first in range(0, len(keys), _JOINED_ROWS):
        some = keys[first : first + _JOINED_ROWS]
        chosen = np.stack([some >> 32, (some & 0xFFFFFFFF) + len(starts)], 1)
        yield b"".join(pieces.take(chosen.ravel()).tolist())


def _encoded(rows: Iterable[Sequence[Value]]) -> list[bytes]:
    return [line[:-1].encode("utf-8", "replace") for line in csv_lines(rows)]

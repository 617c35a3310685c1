"""The cells of the coordinate index: the 1° grid, with coarser and finer ones around it.

A panel is listed on the grid that suits its size, so it takes a few cells whether it shows a harbour or an
ocean. A cell's number counts rows from the South Pole and columns from 180° W. These numbers are stored:
changing them needs a migration.
"""

from collections.abc import Iterator

from chartdb.geo.plane import Box

_SIZES = (1 / 16, 1 / 4, 1.0, 4.0, 16.0, 64.0)
_COLUMNS = 1 << 13
_CELLS_IN_A_GRID = 1 << 25
_GRIDS = [(level * _CELLS_IN_A_GRID, int(size / _SIZES[0])) for level, size in enumerate(_SIZES)]


def cells_at(lat: float, lon: float) -> list[int]:
    """The cell on each grid that holds a position."""
    row, column = int((lat + 90) / _SIZES[0]), int((lon + 180) / _SIZES[0])
    return [first + row // times * _COLUMNS + column // times for first, times in _GRIDS]


def cells_for(box: Box) -> Iterator[int]:
    """The cells in which to list a box that lies within ±180°."""
    span = max(box.east - box.west, box.north - box.south)
    level = next((level for level, size in enumerate(_SIZES) if span <= 2 * size), -1)
    for first, last in _rows(box, level):
        yield from range(first, last + 1)


def cell_ranges(box: Box, most_rows: int = 4) -> Iterator[tuple[int, int]]:
    """Ranges of numbers that hold every cell, on any grid, that a box touches."""
    for level in range(len(_SIZES)):
        rows = _rows(box, level)
        yield from rows if len(rows) <= most_rows else [(rows[0][0], rows[-1][1])]


def _rows(box: Box, level: int) -> list[tuple[int, int]]:
    south_west, north_east = cells_at(box.south, box.west)[level], cells_at(box.north, box.east)[level]
    width = (north_east - south_west) % _COLUMNS
    return [(first, first + width) for first in range(south_west, north_east + 1, _COLUMNS)]

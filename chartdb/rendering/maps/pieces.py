"""The outlines that an index map draws: each part of a chart alone, and coincident ones together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from chartdb.rendering.maps.mercator import Points, View, simple_parts, view_of

# Outlines are coincident if they differ by less than this share of their size.
_ALIKE = 0.01
_LEAST_CELLS = 8


@dataclass(frozen=True, slots=True, eq=False)
class Limits:
    """The ground of a panel or a page. `traced` holds the edges to draw, where not all are drawn.

    In a web page the outline has the id `outline-<anchor>`, and links to `#<anchor>`.
    """

    ground: BaseGeometry
    label: str
    anchor: str
    title: str = ""
    traced: BaseGeometry | None = None


@dataclass(frozen=True, eq=False)
class Piece:
    """One outline, and all whose outline it is. `cell` is its key, if it is a cell of a grid."""

    ground: BaseGeometry
    owners: tuple[Limits, ...]
    cell: str = ""

    @cached_property
    def extent(self) -> View:
        return view_of([self.ground], margin=0, least_span=0)


def pieces_of(all_limits: Sequence[Limits]) -> list[Piece]:
    pieces: list[Piece] = []
    for limits in all_limits:
        for part in _parts(limits):
            piece = Piece(part, (limits,))
            twin = next((at for at, other in enumerate(pieces) if _coincide(piece, other)), None)
            if twin is None:
                pieces.append(piece)
            elif limits not in pieces[twin].owners:
                pieces[twin] = replace(pieces[twin], owners=(*pieces[twin].owners, limits))
    return _keyed(pieces)


def plane_boxes(extents: Sequence[View]) -> Points:
    """Rows of west, south, east and north on Mercator, in degrees of longitude, with no break at 180°."""
    boxes = np.array(extents, dtype=float)
    local = boxes[boxes[:, 2] - boxes[:, 0] < 180]
    whole = view_of(shapely.box(*local.T), margin=0)
    turns = ((whole.west + whole.east - boxes[:, 0] - boxes[:, 2]) / 720).round()
    boxes[:, ::2] += 360 * turns[:, None]
    boxes[:, 1::2] = np.degrees(np.arcsinh(np.tan(np.radians(boxes[:, 1::2].clip(-89, 89)))))
    return boxes


def _parts(limits: Limits) -> list[BaseGeometry]:
    """The halves of a part that is cut at 180° stay together."""
    if limits.traced is not None:
        return [limits.ground]
    parts = simple_parts(limits.ground)
    halves = [part for part in parts if 180 in (part.bounds[0] % 360, part.bounds[2] % 360)]
    whole = [part for part in parts if part not in halves]
    return [*whole, shapely.GeometryCollection(halves)] if halves else whole


def _coincide(one: Piece, other: Piece) -> bool:
    west, south, east, north = one.extent
    slack = _ALIKE * max(east - west, north - south)
    return (
        abs(west - other.extent.west) <= slack
        and all(abs(a - b) <= slack for a, b in zip(one.extent, other.extent, strict=True))
        and one.owners[0].traced is None
        and other.owners[0].traced is None
        and one.ground.hausdorff_distance(other.ground) <= 2 * slack
    )


def _keyed(pieces: list[Piece]) -> list[Piece]:
    """Cells are lettered from the west and numbered from the north, as on a street plan."""
    cells = _cells(pieces)
    if not cells:
        return pieces
    corners = plane_boxes([cell.extent for cell in cells])[:, (0, 3)].round(3) * (1, -1)
    columns, rows = (np.unique(axis, return_inverse=True)[1].tolist() for axis in corners.T)
    by_key = {f"{letters(x)}{y + 1}": cell for cell, x, y in zip(cells, columns, rows, strict=True)}
    keys = {cell: key for key, cell in by_key.items()}
    return [replace(piece, cell=keys[piece]) if piece in keys else piece for piece in pieces]


def _cells(pieces: list[Piece]) -> list[Piece]:
    """Charts of one part and one size, where many lie edge to edge."""
    owners = [owner for piece in pieces for owner in piece.owners]
    by_size = defaultdict(list)
    for piece in pieces:
        west, south, east, north = piece.extent
        if len(piece.owners) == 1 and owners.count(piece.owners[0]) == 1:
            by_size[round(east - west, 3), round(north - south, 3)].append(piece)
    cells: list[Piece] = []
    for size, alike in by_size.items():
        if len(alike) >= _LEAST_CELLS and min(size) > 0:
            steps = np.array([piece.extent[:2] for piece in alike]) / size
            apart = steps[:, None] - steps
            in_step = (abs(apart - apart.round()) < 0.02).all(axis=2)
            on_grid = np.flatnonzero(in_step[in_step.sum(axis=1).argmax()])
            if len(on_grid) >= _LEAST_CELLS:
                cells += [alike[at] for at in on_grid]
    return cells


def letters(at: int) -> str:
    """A to Z, then AA."""
    before, last = divmod(at, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)

"""Positions in tables."""

import re
from dataclasses import dataclass
from datetime import date, time, timedelta
from functools import cache

import numpy as np

from chartdb.errors import BadValueError, Problem, RefusedError, errors_among
from chartdb.formats import values
from chartdb.formats.layout import Layout
from chartdb.formats.rows import ReadOptions, Row, Table
from chartdb.formats.source import Source
from chartdb.formats.values import Cell
from chartdb.geo.distance import Floats
from chartdb.geo.positions import (
    Axis,
    Coordinate,
    Position,
    parse_coordinate,
    parse_position,
    position_from,
)
from chartdb.text import fold

POSITION_FIELDS = {
    "lat": ("latitude", "緯度", "北緯", "南緯", "lat deg", "y"),
    "lon": ("longitude", "lng", "long", "経度", "東経", "西経", "lon deg", "x"),
    "position": ("pos", "coordinates", "位置", "緯度経度", "経緯度"),
    "lat_hemisphere": ("ns", "lat ns", "lat hem", "lat dir", "南北"),
    "lon_hemisphere": ("ew", "lon ew", "lon hem", "lon dir", "東西"),
}
POSITION_REQUIRED = (("lat", "lon"), ("position",))
_POSITIONS = Layout(
    {"id": ("name", "no", "number", "番号", "名称", "地点"), **POSITION_FIELDS}, POSITION_REQUIRED
)


_SOUTH_OR_WEST = re.compile(r"[(\[]\W*(?:deg\w*\s*)?([sw])(?:outh|est)?\W*[)\]]|(南緯|西経)")


def read_coordinate(row: Row, field: str, axis: Axis) -> Coordinate | None:
    """A required coordinate, whose hemisphere may stand in a column of its own or in the heading."""
    letter = values.shown(row.cell(f"{field}_hemisphere")) or _heading_letter(row.place_of(field).column)
    return row.read(field, lambda cell: _coordinate(cell, axis, letter), required=True)


def read_position(row: Row) -> Position | None:
    """The row's position, from `lat` and `lon` or from `position`. Without one the row is refused."""
    in_one_cell = row.has("position") and row.cell("lat") is None and row.cell("lon") is None
    if in_one_cell or not (row.has("lat") and row.has("lon")):
        return row.read("position", lambda cell: parse_position(values.text(cell)), required=True)
    if row.cell("lat") is None and row.cell("lon") is None:
        row.refuse("lat", "The position is missing. Fill it in.")
        return None
    lat, lon = read_coordinate(row, "lat", "lat"), read_coordinate(row, "lon", "lon")
    return position_from(lat, lon) if lat and lon else None


@dataclass(frozen=True)
class Positions:
    """Columns of positions. A row with no id takes its number in the file."""

    ids: list[str]
    lats: Floats
    lons: Floats
    doubts_m: Floats
    warnings: list[Problem]

    @classmethod
    def of(cls, position: Position) -> "Positions":
        return cls(
            ["1"], np.array([position.lat]), np.array([position.lon]), np.array([position.doubt_m]), []
        )


def read_positions(source: Source, options: ReadOptions) -> Positions:
    """Every row's position, or a refusal that lists each bad one."""
    from chartdb.formats.tables import read_tables

    tables = read_tables(source, _POSITIONS, options)
    ids, blocks = [], []
    for table in tables:
        block = np.stack([_decimals(table, "lat"), _decimals(table, "lon"), np.zeros(len(table))])
        for at in np.flatnonzero(~((np.abs(block[0]) <= 90) & (np.abs(block[1]) <= 180))).tolist():
            if position := read_position(table.row(at)):
                block[:, at] = position.lat, position.lon, position.doubt_m
        blocks.append(block)
        given = zip(table.column("id"), table.numbers, strict=True)
        ids += [id if type(id) is str else values.shown(id) or str(number) for id, number in given]
    problems = [problem for table in tables for problem in table.problems]
    if errors_among(problems):
        raise RefusedError(problems)
    lats, lons, doubts_m = np.concatenate(blocks, axis=1)
    return Positions(ids, lats, lons, doubts_m, problems)


def _decimals(table: Table, field: str) -> Floats:
    """A column of plain decimals read at once; NaN leaves a row to the position parser."""
    cells = table.column(field)
    if f"{field}_hemisphere" in table.headings or _heading_letter(table.headings.get(field)):
        return np.full(len(cells), np.nan)
    try:
        # Python would also read `1_0`, True, and `35E0` as 35.
        if set(map(type, cells)) <= {float, int} or not set("".join(cells)) - set("0123456789.+-"):  # type: ignore[arg-type]
            return np.array(cells, float)
    except (TypeError, ValueError):
        pass
    return np.full(len(cells), np.nan)


@cache
def _heading_letter(heading: str | None) -> str:
    match = _SOUTH_OR_WEST.search(fold(heading or ""))
    return (match[1] or {"南緯": "S", "西経": "W"}[match[2]]) if match else ""


def _coordinate(cell: Cell, axis: Axis, letter: str) -> Coordinate:
    if isinstance(cell, date | time | timedelta):
        raise BadValueError(
            f"the spreadsheet turned this coordinate into the date or time {values.shown(cell)}; "
            "format the column as text and type it again."
        )
    text = values.text(cell)
    if letter and not re.search("[nsew緯経]", fold(text)):
        text = f"{text} {letter}"
    return parse_coordinate(text, axis)

"""Positions in tables."""

from dataclasses import dataclass
from datetime import date, time, timedelta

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

POSITION_FIELDS = {
    "lat": ("latitude", "緯度", "北緯", "lat deg", "y"),
    "lon": ("longitude", "lng", "long", "経度", "東経", "lon deg", "x"),
    "position": ("pos", "coordinates", "位置", "緯度経度", "経緯度"),
}
POSITION_REQUIRED = (("lat", "lon"), ("position",))
_POSITIONS = Layout(
    {"id": ("name", "no", "number", "番号", "名称", "地点"), **POSITION_FIELDS}, POSITION_REQUIRED
)


def latitude(cell: Cell) -> Coordinate:
    return _coordinate(cell, "lat")


def longitude(cell: Cell) -> Coordinate:
    return _coordinate(cell, "lon")


def read_position(row: Row) -> Position | None:
    """The row's position, from `lat` and `lon` or from `position`. Without one the row is refused."""
    in_one_cell = row.has("position") and row.cell("lat") is None and row.cell("lon") is None
    if in_one_cell or not (row.has("lat") and row.has("lon")):
        return row.read("position", lambda cell: parse_position(values.text(cell)), required=True)
    lat, lon = row.read("lat", latitude, required=True), row.read("lon", longitude, required=True)
    return position_from(lat, lon) if lat and lon else None


@dataclass(frozen=True)
class Positions:
    """Columns of positions. A row with no id takes its number in the file."""

    ids: list[str]
    lats: Floats
    lons: Floats
    doubts_m: Floats
    warnings: list[Problem]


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
    try:
        # Python would also read `1_0`, True, and `35E0` as 35.
        if set(map(type, cells)) <= {float, int} or not set("".join(cells)) - set("0123456789.+-"):  # type: ignore[arg-type]
            return np.array(cells, float)
    except (TypeError, ValueError):
        pass
    return np.full(len(cells), np.nan)


def _coordinate(cell: Cell, axis: Axis) -> Coordinate:
    if isinstance(cell, date | time | timedelta):
        raise BadValueError(
            f"the spreadsheet turned this coordinate into the date or time {values.shown(cell)}; "
            "format the column as text and type it again."
        )
    return parse_coordinate(values.text(cell), axis)

"""Positions in tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta

import numpy as np

from chartdb.errors import BadValueError, Problem, RefusedError, errors_among
from chartdb.formats import values
from chartdb.formats.angles import PARTS, hemisphere_in, is_sexagesimal
from chartdb.formats.layout import Layout
from chartdb.formats.rows import ReadOptions, Row, Table
from chartdb.formats.source import Source
from chartdb.formats.values import Cell
from chartdb.geo.coordinates import LETTERS
from chartdb.geo.distance import Floats
from chartdb.geo.notation import normalise
from chartdb.geo.positions import (
    Axis,
    Coordinate,
    Position,
    parse_coordinate,
    parse_position,
    position_from,
)

POSITION_FIELDS = {
    "lat": ("latitude", "緯度", "北緯", "南緯", "lat deg", "y"),
    "lon": ("longitude", "lng", "long", "経度", "東経", "西経", "lon deg", "x"),
    "position": ("pos", "coordinates", "位置", "緯度経度", "経緯度", "wkt", "wkt geom", "geometry"),
    "lat_hemisphere": ("ns", "南北"),
    "lon_hemisphere": ("ew", "東西"),
    "datum": ("horizontal datum", "geodetic datum", "hor datum", "測地系"),
}
POSITION_REQUIRED = (("lat", "lon"), ("position",))
_POSITIONS = Layout(
    {"id": ("name", "no", "number", "番号", "名称", "地点"), **POSITION_FIELDS},
    POSITION_REQUIRED,
    is_of_points=True,
)


_WKT_POINT = re.compile(r"(?i)(?:SRID=4326;)?POINT ?[ZM]{0,2} ?\( ?(\S+) ([^\s)]+)[^,)]*\)")
_LETTER = re.compile(
    r"(?<![A-Z])(?:[NSEW](?![A-Z]|[-+]?[0-9]+$)|^[NSEW](?![A-Z])|NORTH|SOUTH|EAST|WEST)|[南北東西СЮВЗ]"
)
_LETTERS = {"北": "N", "南": "S", "東": "E", "西": "W", "С": "N", "Ю": "S", "В": "E", "З": "W"}


def read_coordinate(row: Row, field: str, axis: Axis) -> Coordinate | None:
    """A required coordinate. Its minutes, seconds and hemisphere may have columns of their own."""
    return row.read(field, lambda cell: _coordinate(row, field, cell, axis), required=True)


def read_coordinates(row: Row, axes: Mapping[str, Axis]) -> dict[str, Coordinate]:
    """Those that can be read. Where some name their hemisphere, one that does not may have lost it."""
    read = {field: found for field, axis in axes.items() if (found := read_coordinate(row, field, axis))}
    lettered = [field for field in read if _letter_in(row.cell(field))]
    is_north_east = all(
        read[field].degrees >= 0 and not _is_decimal(str(row.cell(field)).strip("NEne °"))
        for field in lettered
    )
    for field, (degrees, _) in read.items():
        is_said = row.has(f"{field}_hemisphere") or bool(hemisphere_in(field, row.table.headings))
        # Signed decimals may stand beside degrees and minutes, where all is north and east.
        is_said = is_said or (is_north_east and _is_decimal(row.cell(field)))
        if (
            lettered
            and field not in lettered
            and 0 < degrees < 180
            and not is_said
            and "+" not in str(row.cell(field))
        ):
            letters = " or ".join(LETTERS[axes[field]])
            row.refuse(
                field,
                f"This has no hemisphere, though {values.shown(row.cell(lettered[0]))} has. Add {letters}.",
            )
            return {}
    return read


def read_position(row: Row, prefix: str = "") -> Position | None:
    """The row's position, from `lat` and `lon` or from `position`. Without one the row is refused."""
    lat, lon = prefix + "lat", prefix + "lon"
    is_blank = row.cell(lat) is None and row.cell(lon) is None
    if (row.has("position") and is_blank) or not (prefix or (row.has(lat) and row.has(lon))):
        return row.read("position", _position, required=True)
    if is_blank:
        row.refuse(lat, "The position is missing. Fill it in.")
        return None
    read = read_coordinates(row, {lat: "lat", lon: "lon"})
    return position_from(read[lat], read[lon]) if len(read) == 2 else None


def _position(cell: Cell) -> Position:
    if point := _WKT_POINT.fullmatch(values.narrow(cell)):
        return position_from(parse_coordinate(point[2], "lat"), parse_coordinate(point[1], "lon"))
    return parse_position(values.text(cell))


@dataclass(frozen=True)
class Positions:
    """Columns of positions. A row with no id takes its number in the file."""

    ids: list[str]
    lats: Floats
    lons: Floats
    doubts_m: Floats
    warnings: list[Problem]
    datums: Sequence[str | None] = ()
    """Each row's own, if any row names one."""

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
    datums: list[str | None] = []
    for table in tables:
        block = np.stack([_decimals(table, "lat"), _decimals(table, "lon"), np.zeros(len(table))])
        for at in np.flatnonzero(~((np.abs(block[0]) <= 90) & (np.abs(block[1]) <= 180))).tolist():
            if position := read_position(table.row(at)):
                block[:, at] = position.lat, position.lon, position.doubt_m
        blocks.append(block)
        given = zip(table.column("id"), table.numbers, strict=True)
        ids += [id if type(id) is str else values.shown(id) or str(number) for id, number in given]
        datums += (
            [row.read("datum", values.text) for row in table]
            if "datum" in table.headings
            else [None] * len(table)
        )
    problems = [problem for table in tables for problem in table.problems]
    if errors_among(problems):
        raise RefusedError(problems)
    lats, lons, doubts_m = np.concatenate(blocks, axis=1)
    return Positions(ids, lats, lons, doubts_m, problems, datums if any(datums) else ())


def _decimals(table: Table, field: str) -> Floats:
    """A column of plain decimals read at once; NaN leaves a row to the position parser."""
    cells = table.column(field)
    has_parts = any(f"{field}_{part}" in table.headings for part in PARTS)
    if has_parts or hemisphere_in(field, table.headings) or is_sexagesimal(table.headings.get(field, "")):
        return np.full(len(cells), np.nan)
    try:
        # Python would also read `1_0`, True, and `35E0` as 35.
        if set(map(type, cells)) <= {float, int} or not set("".join(cells)) - set("0123456789.+-"):  # type: ignore[arg-type]
            return np.array(cells, float)
    except (TypeError, ValueError):
        pass
    return np.full(len(cells), np.nan)


def _is_decimal(cell: Cell) -> bool:
    return bool(re.fullmatch("[0-9.,]+", values.shown(cell)))


def _letter_in(cell: Cell) -> str:
    """The hemisphere that a cell names."""
    found = isinstance(cell, str) and _LETTER.search(normalise(cell))
    return _LETTERS.get(found[0], found[0][0]) if found else ""


def _coordinate(row: Row, field: str, cell: Cell, axis: Axis) -> Coordinate:
    if isinstance(cell, date | time | timedelta):
        raise BadValueError(
            f"the spreadsheet turned this coordinate into the date or time {values.shown(cell)}; "
            "format the column as text and type it again."
        )
    if row.table.is_shared(field):
        return Coordinate(getattr(_position(cell), axis))
    text = _with_parts(row, field, values.text(cell))
    if is_sexagesimal(row.table.headings[field]) and re.fullmatch(
        r"-?[0-9]+[.,][0-9]*[1-9][0-9]* ?[NSEW]?", text
    ):
        raise BadValueError(
            "the heading says degrees and minutes, but this looks like a decimal; write it like 35-30.0."
        )
    own, letter = _letter_in(text), _hemisphere(row, field, axis)
    if own and letter and own != letter and row.has(f"{field}_hemisphere"):
        raise BadValueError(f"it says {own}, but the column of hemispheres says {letter}; make them agree.")
    if not (own or letter or text.startswith("-")) and row.table.says_south_or_west(f"{field}_hemisphere"):
        raise BadValueError(f"its hemisphere is missing; write {' or '.join(LETTERS[axis])}.")
    return parse_coordinate(f"{text} {letter}" if letter and not own else text, axis)


def _hemisphere(row: Row, field: str, axis: Axis) -> str:
    written = values.narrow(row.cell(f"{field}_hemisphere"))
    signs = dict(zip("+-", LETTERS[axis], strict=True))
    return signs.get(written) or _letter_in(written) or written or hemisphere_in(field, row.table.headings)


def _with_parts(row: Row, field: str, degrees: str) -> str:
    if not row.has(f"{field}_minutes") and not row.has(f"{field}_seconds"):
        return degrees
    minutes, seconds = (values.narrow(row.cell(f"{field}_{part}")) for part in PARTS[:2])
    if not minutes and (seconds or degrees.lstrip("-").isdigit()):
        raise BadValueError("its minutes are missing; write 0 if there are none.")
    if "-" in minutes + seconds:
        raise BadValueError(
            "its minutes or seconds have a minus; put it on the degrees, or give the hemisphere."
        )
    if minutes and (lettered := re.fullmatch(r"(.*[0-9°]) ?([NSEW])", degrees)):
        degrees = f"{lettered[2]} {lettered[1]}"
    return f"{degrees} {minutes} {seconds}".strip()

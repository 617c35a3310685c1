"""Notices from rows: a table of texts or of positions, or the features of GeoJSON, KML and GPX."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import PurePath
from typing import Any

import shapely

from chartdb import limits
from chartdb.errors import BadValueError, ChartdbError, Place, Problem
from chartdb.formats import values
from chartdb.formats.geojson import simple_geometries
from chartdb.formats.geometries import Feature
from chartdb.formats.positions import POSITION_FIELDS, POSITION_REQUIRED, read_position
from chartdb.formats.source import Source
from chartdb.formats.tables import Layout, Row, Table, read_tables
from chartdb.formats.unread import is_like_a_radius
from chartdb.formats.values import Cell
from chartdb.geo.positions import NAUTICAL_MILE_M
from chartdb.geo.shapes import HALF_THE_WORLD_M, Shape, shape_through
from chartdb.notices import doubt
from chartdb.notices.content import Content, Unread, joined
from chartdb.notices.files.context import Reading
from chartdb.notices.files.drawn import shape_joining, shape_of, with_drawn
from chartdb.text import squash

_RADIUS_UNITS_M = {"radius_m": 1, "radius": 1, "radius_km": 1000, "radius_nm": NAUTICAL_MILE_M}
_WKT_SHAPE = re.compile("(?i)multi|linestring|polygon|geometrycollection")
_KINDS = {"point": "地点", "line": "線", "area": "区域", "circle": "円", "band": "帯"}
_COMMON_FIELDS = {
    "id": (
        "notice",
        "notice id",
        "notice number",
        "notice no",
        "notice nr",
        "通報番号",
        "項数",
        "番号",
        "number",
        "no",
        "name",
        "feature id",
    ),
    "radius_m": ("radius metres", "radius meters", "半径 m"),
    "datum": POSITION_FIELDS["datum"],
    "radius": ("半径",),
    "radius_km": ("半径 km",),
    "radius_nm": ("radius miles", "radius (nm)", "半径 海里"),
}
_TEXT_FIELDS = {
    "text": ("notice text", "message", "message text", "body", "本文"),
    "listed_charts": ("charts listed", "charts affected", "関係海図"),
}
_FEATURES = Layout({**_COMMON_FIELDS, "text": (*_TEXT_FIELDS["text"], "description")})
TABLE = Layout(
    {**_COMMON_FIELDS, **POSITION_FIELDS, "shape": ("kind", "形状"), **_TEXT_FIELDS},
    (*POSITION_REQUIRED, ("text",)),
    prose="text",
)


def notices_in_tables(source: Source, reading: Reading) -> list[Content]:
    """A row that cannot be read is unread in its notice; the rest is kept."""
    tables, gathered = read_tables(source, TABLE, reading.options), _Gathered()
    texts: dict[str, list[Row]] = {}
    for table in tables:
        if any(_WKT_SHAPE.match(values.shown(cell)) for cell in table.column("position")):
            for row in table:
                gathered.add_feature(row, row.read("position", _geometry), reading)
            continue
        if _holds_texts(table):
            for row in table:
                texts.setdefault(gathered.notice_of(row, f"row {row.place.row}").id, []).append(row)
            continue
        stem = PurePath(source.name).stem
        rows = [
            (gathered.notice_of(row, f"row {row.place.row}" if row.has("id") else stem), row) for row in table
        ]
        for (id, _), run in groupby(rows, lambda pair: (pair[0].id, pair[1].cell("shape"))):
            _add_shapes(gathered.notices[id], _table_shapes([row for _, row in run]))
    for id, parts in texts.items():
        _add_text(gathered.notices[id], parts, reading)
    return gathered.finished(source, tables, reading)


def notices_in_features(source: Source, features: Sequence[Feature], reading: Reading) -> list[Content]:
    """A feature's description may give its radius, or more positions."""
    place, gathered = Place(source.name, unit="feature"), _Gathered()
    table = Table.from_records(place, [given for given, _ in features], _FEATURES, reading.options)
    for row, (_, geometry) in zip(table, features, strict=True):
        gathered.add_feature(row, geometry, reading)
    return gathered.finished(source, [table], reading)


class _Gathered:
    """The notices so far, and the notice that each row belongs to."""

    def __init__(self) -> None:
        self.notices: dict[str, Content] = {}
        self._owners: dict[Place, str] = {}

    def notice_of(self, row: Row, default: str) -> Content:
        row.subject = self._owners[row.place] = row.read("id", values.text) or default
        notice = self.notices.setdefault(row.subject, Content(row.subject))
        if datum := row.read("datum", values.text):
            notice.datum = notice.datum or datum
            if squash(datum) != squash(notice.datum):
                row.refuse("datum", f"The notice began on {notice.datum}, and was searched on that alone.")
        return notice

    def add_feature(self, row: Row, geometry: Any, reading: Reading) -> None:
        notice = self.notice_of(row, str(row.place.row))
        text = values.shown(row.cell("text"))
        drawn = list(_feature_shapes(row, geometry)) if geometry or not text else []
        read = with_drawn(reading.notice(text, notice.id), drawn) if text else Content(notice.id, drawn)
        _add_shapes(notice, read.shapes)
        if text:
            self.notices[notice.id] = joined(notice.id, [notice, replace(read, shapes=[])])

    def finished(self, source: Source, tables: Sequence[Table], reading: Reading) -> list[Content]:
        if not self.notices:
            raise ChartdbError(f"{source.name} holds no positions.")
        for table in tables:
            _check_ignored(table)
        for problem in (problem for table in tables for problem in table.problems):
            if problem.severity == "warning":
                reading.warnings.append(problem)
            else:
                owner = self.notices[self._owners.get(problem.place.at(None), next(iter(self.notices)))]
                owner.unread.append(Unread(problem.value, problem.message, str(problem.place)))
        return list(self.notices.values())


def _add_shapes(notice: Content, shapes: Iterable[Shape]) -> None:
    for shape in shapes:
        notice.shapes.append(shape)
        limits.SHAPES.check(len(notice.shapes), f"Notice {notice.id}")


def _holds_texts(table: Table) -> bool:
    """Beside columns of positions, a text is only their description."""
    if not any(set(needed) <= table.headings.keys() for needed in POSITION_REQUIRED):
        return True
    if heading := table.headings.get("text"):
        message = "This column was not searched for positions, since the table has columns for them."
        table.problems.append(Problem(table.place.at(heading), message, severity="warning"))
    return False


def _text_of(row: Row) -> str:
    cell = row.cell("text")
    if not (part := cell if isinstance(cell, str) else values.shown(cell)):
        row.warn("text", "The text is empty.")
    if _radius_m(row):
        row.refuse(None, "A radius is not read beside a text; write it in the text.")
    return part


def _add_text(notice: Content, rows: Sequence[Row], reading: Reading) -> None:
    """Rows with one id are the parts of one text."""
    read = reading.notice("\n\n".join(filter(None, map(_text_of, rows))), notice.id)
    notice.text, notice.marks = read.text, read.marks
    notice.number, notice.kind, notice.expires_on, notice.cancels = (
        read.number,
        read.kind,
        read.expires_on,
        read.cancels,
    )
    _add_shapes(notice, read.shapes)
    notice.unread += read.unread
    notice.remarks += read.remarks
    if read.datum and notice.datum and squash(read.datum) != squash(notice.datum):
        notice.remarks.append(f"The text names {read.datum}, which was used in place of {notice.datum}.")
    notice.datum = read.datum or notice.datum
    in_column = re.findall(r"[^\s,;、]+", " ".join(values.shown(row.cell("listed_charts")) for row in rows))
    notice.listed = list(dict.fromkeys([*notice.listed, *read.listed, *in_column]))


def _check_ignored(table: Table) -> None:
    for heading in table.ignored:
        if is_like_a_radius(heading):
            message = "This looks like a radius and was not read. Call it radius_m, radius_km or radius_nm."
            table.problems.append(Problem(table.place.at(heading), message, value=heading))


def _geometry(cell: Cell) -> Any:
    try:
        return json.loads(shapely.to_geojson(shapely.from_wkt(values.shown(cell))))
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise BadValueError(f"this is not WKT that can be read: {error}") from None


def _radius_m(row: Row) -> float:
    def length(cell: Cell, unit_m: int) -> float:
        if not 0 <= (metres := float(values.decimal(cell, None)) * unit_m) <= HALF_THE_WORLD_M:
            raise BadValueError(f"{values.shown(cell)} is no radius: it runs from 0 to 20,000 km.")
        return metres

    return max(row.read(field, partial(length, unit_m=unit)) or 0 for field, unit in _RADIUS_UNITS_M.items())


def _kind(cell: Cell) -> str:
    """The kind in a cell such as `area` or `area 2`, whose figure only tells one shape from the next."""
    word = values.narrow(cell).lower().rstrip("0123456789 ").replace("polygon", "area")
    for kind, japanese in _KINDS.items():
        if word in (kind, japanese):
            return kind
    raise BadValueError(f"'{values.shown(cell)}' is no shape; write {', '.join(_KINDS)}.")


def _table_shapes(rows: Sequence[Row]) -> list[Shape]:
    """The shapes of a run of rows that have one id and one shape cell."""
    kind = rows[0].read("shape", _kind) or "point"
    limit = limits.SHAPES if kind in ("point", "circle") else limits.VERTICES
    limit.check(len(rows), f"{rows[0].place}: notice {rows[0].subject}")
    read = [(read_position(row), _radius_m(row)) for row in rows]
    if kind in ("circle", "band") and not any(radius_m for _, radius_m in read):
        rows[0].refuse("shape", f"The {kind} has no radius_m, so it was searched without one.")
    if kind in ("point", "circle"):
        return [shape_through([position], radius_m=radius_m) for position, radius_m in read if position]
    positions = [position for position, _ in read if position]
    if not positions:
        return []
    shape = shape_joining(positions, kind == "area", max(radius_m for _, radius_m in read))
    return [doubt.with_lost_vertex(shape) if len(positions) < len(rows) else shape]


def _feature_shapes(row: Row, geometry: Any) -> Iterator[Shape]:
    radius_m = _radius_m(row)
    try:
        parts = list(simple_geometries(geometry)) if geometry else []
    except BadValueError as error:
        row.refuse("geometry", str(error))
        return
    if not parts:
        row.refuse("geometry", "The feature has no geometry; give it one.")
    for kind, paths in parts:
        try:
            yield shape_of(kind, paths, radius_m)
        except BadValueError as error:
            row.refuse("geometry", str(error))

"""The register: the published points, which every office has, and the office's own."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import cache

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from chartdb.charts.datums.register import Datums
from chartdb.control.models import OwnControlPoint
from chartdb.control.points import ControlPoint, read_point, read_point_tables
from chartdb.db.journal import Change, Keeper
from chartdb.db.rows import batches
from chartdb.db.updates import Update
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.formats import values
from chartdb.formats.rows import ReadOptions, Row, Table
from chartdb.formats.source import read_source
from chartdb.geo.cartesian import geodesic
from chartdb.geo.positions import parse_position
from chartdb.resources import SEEDS
from chartdb.text import natural_key, squash


@cache
def published_points() -> Mapping[str, ControlPoint]:
    [table] = read_point_tables(read_source(SEEDS / "geodesy" / "control_points.csv"), ReadOptions())
    points = [read_point(row, None, needs_position=False) for row in table]
    return {point.id: point for point in points}


def own_points(session: Session) -> dict[str, ControlPoint]:
    points = [ControlPoint(**row._mapping) for row in session.execute(select(OwnControlPoint.__table__))]
    return {point.id: point for point in sorted(points, key=lambda point: natural_key(point.id))}


def all_points(session: Session | None) -> list[ControlPoint]:
    return [*(own_points(session).values() if session else ()), *published_points().values()]


def point_called(points: Sequence[ControlPoint], words: str) -> ControlPoint:
    """By its id, or by a name that only one point has."""
    wanted = squash(words)
    matches = [point for point in points if point.id == values.narrow(words)] or [
        point
        for point in points
        if wanted in (squash(name) for name in (point.id, point.name, point.name_ja) if name)
    ]
    if not matches:
        raise NotFoundError(f"There is no control point {words}; `chartdb control list` shows them.")
    if len(matches) > 1:
        raise ChartdbError(f"{words} may be {' or '.join(point.id for point in matches)}. Give the id.")
    return matches[0]


def _write(session: Session, changes: Sequence[Change[ControlPoint]]) -> None:
    for ids in batches([change.key for change in changes]):
        session.execute(delete(OwnControlPoint).where(OwnControlPoint.id.in_(ids)))
    if kept := [asdict(change.after) for change in changes if change.after]:
        session.connection().execute(insert(OwnControlPoint), kept)


CONTROL_POINTS = Keeper("control point", ControlPoint, own_points, _write)


def plan_points(session: Session, tables: Sequence[Table], datum: str | None = None) -> Update[ControlPoint]:
    """Add or update points. A column that the file lacks leaves a point's value as it is."""
    published, datums = published_points(), Datums(session)
    known, update, seen = {**published, **own_points(session)}, Update(CONTROL_POINTS), set()
    datum = datum and datums.require(datum).name
    for row in (row for table in tables for row in table):
        is_published = values.shown(row.cell("id")) in published
        point = read_point(row, datum, needs_position=not is_published)
        try:
            point = replace(point, datum=point.datum and datums.require(point.datum).name)
        except ChartdbError as error:
            row.refuse("datum", str(error))
        point = _completed(point, row, known)
        if point.id and point.id in seen:
            row.refuse("id", f"Point {point.id} is given twice. Remove one.", "duplicate")
        elif not row.failed and published.get(point.id, point) != point:
            row.refuse("id", f"{point.id} is a published point. Give yours another id.", "duplicate")
        seen.add(point.id)
        _warn_if_drawn_elsewhere(row, point, datums)
        update.propose(point.id, known, point, row.failed)
    for table in tables:
        update.problems += table.problems
    return update


def plan_removal(session: Session, words: str) -> Update[ControlPoint]:
    point = point_called(all_points(session), words)
    if point.id in published_points():
        raise ChartdbError(f"{point.label} is a published point; only the office's own can be removed.")
    return Update(CONTROL_POINTS, [Change(point.id, point, None)])


def _warn_if_drawn_elsewhere(row: Row, point: ControlPoint, datums: Datums) -> None:
    """Dragging a point in a GIS moves its geometry and leaves its properties."""
    drawn = row.read("drawn_at", lambda cell: parse_position(values.text(cell)))
    if drawn and (at := point.on_wgs84(datums)) and (apart_m := geodesic(at, drawn)[0]) > 1:
        row.warn(
            "lat", f"The geometry is {apart_m:,.0f} m from lat and lon. To use it, remove those and datum."
        )


def _completed(point: ControlPoint, row: Row, known: Mapping[str, ControlPoint]) -> ControlPoint:
    if point.id not in known:
        return point
    if (
        not row.has("height_m")
        and known[point.id].height_m is not None
        and known[point.id].datum != point.datum
    ):
        row.refuse(
            "datum", "The point's height is on its old datum. Add a height_m column, even a blank one."
        )
    before, always_read = asdict(known[point.id]), ("lat", "lon", "datum")
    return replace(
        point, **{key: before[key] for key in before if key not in always_read and not row.has(key)}
    )

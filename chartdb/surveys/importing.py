"""Files of surveys, planned as an update of the register."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.files.features import A_GIS_OWN
from chartdb.charts.maintenance.entries import CATALOGUE, LIMITS, one_of, read_rectangle, short_code
from chartdb.db.updates import Update
from chartdb.errors import BadValueError, ChartdbError, Place
from chartdb.formats import values
from chartdb.formats.dates import parse_day
from chartdb.formats.geojson import features_of, outline_from_geojson, read_json, simple_geometries
from chartdb.formats.geometries import kml_features
from chartdb.formats.kinds import Kind
from chartdb.formats.source import TABLES, Source
from chartdb.formats.tables import Layout, ReadOptions, Row, Table, read_tables
from chartdb.formats.xml import named, read_xml
from chartdb.geo.plane import Vertex, folded, unwrapped
from chartdb.limits import NESTING
from chartdb.surveys.register import SURVEYS, Survey, load_surveys

SURVEY_LAYOUT = Layout(
    {
        "id": ("survey id", "survey", "survey number", "survey no", "number", "測量番号", "feature id"),
        "title": ("name", "survey name", "名称", "測量名", "表題"),
        "kind": ("type", "survey type", "種別", "種類"),
        "start": ("start date", "from", "date", "year", "開始", "開始日", "測量年"),
        "end": ("end date", "to", "終了", "終了日"),
        "vessel": ("ship", "platform", "測量船", "船名"),
        "note": ("notes", "remark", "remarks", "description", "備考"),
        **{name: CATALOGUE.fields[name] for name in ("scale", "datum", *LIMITS)},
        "outline": ("footprint", "track", "範囲", *CATALOGUE.fields["outline"]),
    },
    required=[("id",)],
    beside=A_GIS_OWN,
)
_KINDS = {
    "bathymetric": "bathymetry, hydrographic, multibeam, 測深, 水深, 海底地形",
    "geomagnetic": "magnetic, 地磁気",
    "seismic": "音波探査, 地震探査",
}
_LAYERED = (Kind.GEOPACKAGE, Kind.SHAPEFILE)
_DRAWN = "footprint"


def read_surveys(source: Source, options: ReadOptions) -> list[Table]:
    kind = source.admit((*TABLES, Kind.GEOJSON, Kind.KML, *_LAYERED), "surveys", options.encoding)
    if kind is Kind.GEOJSON:
        features = features_of(read_json(source, options.encoding), source.name)
        tables = [_table_of(features, Place(source.name, unit="feature"), options)]
    elif kind is Kind.KML:
        root = read_xml(source, options.encoding)
        tables = [_table_of(list(kml_features(root)), Place(source.name, unit="placemark"), options)]
        if list(named(root, "NetworkLink", "GroundOverlay")):
            tables[0].warn("Links and pictures were not read.")
    elif kind in _LAYERED:
        from chartdb.surveys.layers import read_layers

        layers, told = read_layers(source, options)
        tables = [_table_of(its, Place(name, unit="feature"), options) for name, its in layers.items()]
        for message in told if tables else ():
            tables[0].warn(message)
    else:
        tables = read_tables(source, SURVEY_LAYOUT, options)
    if not any(map(len, tables)):
        raise ChartdbError(f"{source.name} holds no surveys.")
    return tables


def _table_of(features: Sequence[tuple[dict[str, Any], Any]], place: Place, options: ReadOptions) -> Table:
    """The geometry travels in a cell, so that every format is checked alike."""
    records = [given | {_DRAWN: json.dumps(geometry)} if geometry else given for given, geometry in features]
    return Table.from_records(place, records, SURVEY_LAYOUT, options)


def plan_surveys(session: Session, tables: Sequence[Table]) -> Update[Survey]:
    """A column that the file lacks leaves that field as it was, and so does a blank footprint."""
    known, datums, update = load_surveys(session), Datums(session), Update(SURVEYS)
    seen: set[str] = set()
    for row in (row for table in tables for row in table):
        id = row.subject = row.read("id", short_code, required=True) or ""
        if id and id in seen:
            row.refuse("id", f"Survey {id} is given twice. Join its parts in one footprint.", "duplicate")
        seen.add(id)
        fields = _read_fields(row, asdict(known[id]) if id in known else {"id": id}, datums)
        update.propose(id or str(row.place), known, None if row.failed else Survey(**fields), row.failed)
    update.problems = [problem for table in tables for problem in table.problems]
    return update


def _read_fields(row: Row, fields: dict[str, Any], datums: Datums) -> dict[str, Any]:
    texts, datum_before = ("title", "vessel", "datum", "note"), fields.get("datum")
    fields |= {name: row.read(name, values.text) for name in texts if row.has(name)}
    if row.has("kind") or "kind" not in fields:
        fields["kind"] = row.read("kind", one_of("kind of survey", _KINDS), required=True)
    if row.has("scale"):
        fields["scale"] = row.read("scale", _scale)
    for name in filter(row.has, ("start", "end")):
        day = row.day(name)
        fields[name] = str(day) if day else None
    start, end = fields.get("start"), fields.get("end")
    if start and end and parse_day(start).date > parse_day(end).last_date:
        row.refuse("end", "The survey ends before it starts. Check the dates.", "relation")
    if (first := start or end) and parse_day(first).date > date.today():
        row.warn(
            "start" if start else "end", "The survey is dated ahead, so it outdates no chart until then."
        )
    if ground := _ground(row, fields.get("datum"), datums):
        fields["footprint"] = shapely.to_wkt(ground, rounding_precision=-1)
    elif "footprint" in fields and fields.get("datum") != datum_before:
        row.warn("datum", "The footprint stays where it was. To shift it, give it again with the datum.")
    elif "footprint" not in fields and not row.failed:
        row.refuse("outline", "The footprint is missing. Give areas, track lines or four limits.")
    if not end and fields["kind"] == "bathymetric" and not row.failed:
        row.warn("end", "The survey has no end date, so no edition can be known to be newer.")
    return fields


def _scale(cell: values.Cell) -> int:
    if (denominator := values.scale(cell)) > 1_000_000_000:
        raise BadValueError(f"1:{denominator:,} is smaller than any chart; check its zeros.")
    return denominator


def _ground(row: Row, datum_name: str | None, datums: Datums) -> BaseGeometry | None:
    """On WGS 84, as GeoJSON and KML always are. A table's figures are on the survey's datum."""
    ground = row.read("outline", _footprint)
    is_drawn = bool(ground) and row.place.unit in ("feature", "placemark")
    if any(row.cell(limit) is not None for limit in LIMITS):
        if ground:
            row.warn("outline", "The footprint was used, and the limits beside it were not.")
        elif box := read_rectangle(row):
            ground = folded(box.geometry())
    if not ground or not datum_name:
        return ground
    datum = datums.of_chart(datum_name)
    if datum.state == "plot directly":
        return ground
    if is_drawn:
        row.warn("datum", "The geometry was taken as on WGS 84, as its format requires.")
    elif not datum.is_determined:
        row.warn("datum", f"The shift of {datum.name} is unknown, so the footprint was not shifted.")
    else:
        return folded(shapely.make_valid(shapely.transform(ground, datum.points_to_wgs84)))
    return ground


def _footprint(cell: values.Cell) -> BaseGeometry:
    parts: list[BaseGeometry] = []
    for kind, paths in simple_geometries(geometry := _as_geojson(values.text(cell))):
        if kind == "Point":
            raise BadValueError("A point is no footprint. Give areas or track lines.")
        if kind == "LineString":
            parts.append(_track(paths[0]))
    polygons = [
        [list(map(list, ring)) for ring in paths]
        for kind, paths in simple_geometries(geometry)
        if kind == "Polygon"
    ]
    if polygons and (outline := outline_from_geojson({"type": "MultiPolygon", "coordinates": polygons})):
        parts.append(folded(outline.geometry()))
    return shapely.union_all(parts)


def _as_geojson(text: str) -> Any:
    # Both parsers recurse, which a deep enough text would crash.
    depth = deepest = 0
    for sign in text:
        depth += (sign in "([{") - (sign in ")]}")
        deepest = max(depth, deepest)
    NESTING.check(deepest, "the outline")
    try:
        return json.loads(text if text.startswith("{") else shapely.to_geojson(shapely.from_wkt(text)))
    except (ValueError, shapely.errors.ShapelyError, NotImplementedError):
        raise BadValueError(
            f"{text[:40]} is no footprint. Write a closed POLYGON or a LINESTRING, longitude first."
        ) from None


def _track(path: list[Vertex]) -> BaseGeometry:
    if not all(abs(lat) <= 90 and abs(lon) <= 360 for lon, lat in path):
        raise BadValueError("A point of the track is off the globe. Give degrees, longitude first.")
    if len(set(path)) < 2:
        raise BadValueError("A track needs two different points.")
    return folded(shapely.LineString(unwrapped(path)))

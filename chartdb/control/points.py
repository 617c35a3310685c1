"""A control point, and its row in a table or its feature in GeoJSON."""

from dataclasses import dataclass
from typing import Any

from chartdb.charts.datums.register import Datums
from chartdb.control.cells import COORDINATES, EPOCHS, HEIGHTS_M, ID_NAMES, figure
from chartdb.errors import BadValueError, ChartdbError, Place
from chartdb.formats import values
from chartdb.formats.geojson import features_of, read_json, simple_geometries
from chartdb.formats.kinds import Kind
from chartdb.formats.positions import POSITION_FIELDS, read_position
from chartdb.formats.source import TABLES, Source
from chartdb.formats.tables import Layout, ReadOptions, Row, Table, read_tables
from chartdb.geo.positions import Position

_LAYOUT = Layout(
    {
        "id": (*ID_NAMES, "feature id"),
        "name": ("point name", "名称", "点名"),
        "name_ja": ("japanese name", "和名"),
        "kind": ("type", "order", "種別"),
        **POSITION_FIELDS,
        "height_m": COORDINATES["height_m"],
        "epoch": ("元期",),
        "dlat_arcsec": ("corr dlat arcsec", "dlat"),
        "dlon_arcsec": ("corr dlon arcsec", "dlon"),
        "source": ("出典",),
        "note": ("notes", "remark", "remarks", "備考"),
        "drawn_at": (),  # A feature's geometry, where its properties also give the position.
    },
    required=[(key, *where) for key in ("id", "name") for where in (("lat", "lon"), ("position",))],
)
_CORRECTIONS_ARCSEC = (-600, 600)


@dataclass(frozen=True)
class ControlPoint:
    """The position is on `datum`, and the height above that datum's ellipsoid.

    Adding the local correction, `dlat_arcsec` and `dlon_arcsec`, to the local survey gives the Tokyo datum.
    """

    id: str
    name: str | None
    name_ja: str | None
    kind: str | None
    lat: float | None
    lon: float | None
    height_m: float | None
    datum: str
    epoch: float | None
    dlat_arcsec: float | None
    dlon_arcsec: float | None
    source: str | None
    note: str | None

    @property
    def position(self) -> Position | None:
        return None if self.lat is None or self.lon is None else Position(self.lat, self.lon)

    @property
    def label(self) -> str:
        return self.id if self.name in (None, self.id) else f"{self.id} {self.name}"

    def on_wgs84(self, datums: Datums) -> Position | None:
        """None where there is no position, or no known shift from its datum."""
        try:
            datum = datums.require(self.datum)
        except ChartdbError:  # The office has since removed the datum.
            return None
        return datum.to_wgs84(self.position) if self.position and datum.is_determined else None


def read_point_tables(source: Source, options: ReadOptions, datum: str | None = None) -> list[Table]:
    if source.admit((*TABLES, Kind.GEOJSON), "control points", options.encoding) in TABLES:
        return read_tables(source, _LAYOUT, options)
    place = Place(source.name, unit="feature")
    records = []
    for number, feature in enumerate(features_of(read_json(source, options.encoding), source.name), 1):
        try:
            records.append(_record(*feature, datum or "WGS84"))
        except BadValueError as error:
            raise ChartdbError(f"{place}, feature {number}: {error}") from error
    return [Table.from_records(place, records, _LAYOUT, options)]


def read_point(row: Row, default_datum: str | None, needs_position: bool = True) -> ControlPoint:
    """A point with no id takes its name. Whether the row passed is in `row.failed`."""
    name, name_ja, kind, datum, source, note = (
        row.read(field, values.text) for field in ("name", "name_ja", "kind", "datum", "source", "note")
    )
    row.subject = row.read("id", values.code, required=not name) or values.narrow(name or "")
    position = read_position(row) if needs_position or row.cell("lat") is not None else None
    # Ten decimals are 0.01 mm, and come back unchanged from a workbook.
    lat, lon = (round(position.lat, 10), round(position.lon, 10)) if position else (None, None)
    datum = datum or (default_datum if position else None)
    if position and not datum:
        row.refuse("datum", "The datum is missing. Fill it in, or give one for the file with --datum.")
    corrected = any(row.cell(field) is not None for field in ("dlat_arcsec", "dlon_arcsec"))
    dlat, dlon = (figure(row, f"d{axis}_arcsec", _CORRECTIONS_ARCSEC, corrected) for axis in ("lat", "lon"))
    height, epoch = figure(row, "height_m", HEIGHTS_M), figure(row, "epoch", EPOCHS)
    return ControlPoint(
        row.subject, name, name_ja, kind, lat, lon, height, datum or "", epoch, dlat, dlon, source, note
    )


def _record(properties: dict[str, Any], geometry: Any, datum: str) -> dict[str, Any]:
    """A position among the properties is on the point's datum, and comes before the geometry."""
    given = _LAYOUT.candidates([key for key, value in properties.items() if value is not None], {})
    if geometry is None:
        return properties
    parts = list(simple_geometries(geometry))
    if [kind for kind, _ in parts] != ["Point"]:
        raise BadValueError("a control point is one Point; give each its own feature.")
    lon, lat = parts[0][1][0][0]
    if {"lat", "lon", "datum"} <= given.keys():
        return properties | {"drawn_at": f"{lat:.9f} {lon:.9f}"}
    stated = {key: value for key, value in properties.items() if key not in given.get("datum", ())}
    datum = properties[given["datum"][0]] if "datum" in given else datum
    return stated | {"lat": lat, "lon": lon, "datum": datum}

"""A layer of a Shapefile or a GeoPackage as a catalogue's rows."""

from collections.abc import Callable
from functools import partial
from typing import Any

import shapely
from shapely.geometry import mapping

from chartdb.charts.datums.names import Datums
from chartdb.charts.files.exchange.adding import Feature, Record, add_features, headings_in, warn
from chartdb.charts.files.exchange.gdal import Layer, as_lists
from chartdb.charts.files.exchange.projections import System
from chartdb.charts.files.features import A_GIS_OWN, INCIDENTAL_KEYS
from chartdb.charts.maintenance.entries import Batch
from chartdb.errors import BadValueError, ChartdbError, Place
from chartdb.formats.rows import GeometryDatum, ReadOptions
from chartdb.formats.values import shown


def has_charts(layer: Layer, options: ReadOptions) -> bool:
    return bool(layer.records) and "number" in headings_in(layer.records[0], options)


def add_layer(layer: Layer, place: Place, options: ReadOptions, batch: Batch) -> None:
    passed_over = {name.lower() for name in (*INCIDENTAL_KEYS, *A_GIS_OWN)}
    kept = set(options.mapping.values())
    records = [
        {key: cell for key, cell in record.items() if key.lower() not in passed_over or key in kept}
        for record in layer.records
    ]
    try:
        on, convert = _conversion(layer, records, options, partial(warn, batch, place))
    except BadValueError as error:
        raise ChartdbError(f"{place}: {error}") from error
    features = []
    for at, (record, shape) in enumerate(zip(records, layer.shapes, strict=True), 1):
        try:
            features.append(Feature(at, record, convert(shape) if shape else None))
        except BadValueError as error:
            features.append(Feature(at, record, fault=str(error)))
    add_features(batch, place, features, options, on, blanks_clear=True)
    for remark in list(dict.fromkeys(layer.remarks))[:10]:
        warn(batch, place, f"GDAL says: {remark}")


def _conversion(
    layer: Layer, records: list[Record], options: ReadOptions, tell: Callable[[str], None]
) -> tuple[GeometryDatum | None, Callable[[Any], Any]]:
    """Which datum the geometries will be on, and how each is made. A blank datum may be filled in."""
    shapes = list(filter(None, layer.shapes))
    if not shapes or (system := System.declared(layer.crs)) is None:
        if shapes and (abs(shapely.total_bounds(shapes)) > (540, 90, 540, 90)).any():
            raise BadValueError(
                "it declares no projection, and its coordinates are not degrees. "
                "Declare one in a GIS; a Shapefile has it in its .prj file."
            )
        if shapes:
            tell("No projection is declared, so the coordinates were taken as longitude and latitude.")
        return None, lambda shape: as_lists(mapping(shape))
    if system.datum.state == "plot directly":
        return "wgs84", partial(system.geometry, to_wgs84=False)
    heading, datums = headings_in(records[0], options).get("datum", "datum"), Datums()
    stated = [shown(record.get(heading)) or options.datum for record in records]
    if all(datums.of_chart(name).name == system.datum.name for name in set(stated) if name):
        for record in records:
            record[heading] = record.get(heading) or system.datum.name
        if not all(stated):
            tell(
                f"The layer is on {system.datum.name}, so charts that name no datum were taken to be too. "
                "If they are printed on another, give --datum."
            )
        return "chart", partial(system.geometry, to_wgs84=False)
    if not system.datum.is_determined:
        raise BadValueError(f"its datum, {system.datum.name}, has no known shift; save the layer on WGS 84.")
    return "wgs84", partial(system.geometry, to_wgs84=True)

"""The layers of a GeoPackage or a zipped Shapefile, as features on WGS 84."""

from typing import Any

from shapely.geometry import mapping

from chartdb.charts.files.exchange import bundles, gdal, geopackages, shapefiles
from chartdb.charts.files.exchange.projections import System
from chartdb.charts.maintenance.entries import Batch
from chartdb.errors import BadValueError, ChartdbError
from chartdb.formats.kinds import Kind
from chartdb.formats.source import Source
from chartdb.formats.tables import ReadOptions

Features = list[tuple[dict[str, Any], Any]]


def read_layers(source: Source, options: ReadOptions) -> tuple[dict[str, Features], list[str]]:
    """Each layer's features by its name, and what the user must be told."""
    batch = Batch()
    if source.kind is Kind.GEOPACKAGE:
        found, unread = geopackages.layers_in(source, options)
        layers = {f"{source.name}, layer {name}": layer for name, layer in found.items()}
    elif bundles.is_zip(source):
        parts, others = bundles.shapefiles_among(bundles.members(source))
        layers = {each[".shp"].name: shapefiles.layer_of(each, options, batch) for each in parts}
        unread = [each.name for each in others]
    else:
        raise ChartdbError(
            f"{source.name} is one part of a Shapefile. Zip its parts together, and give that."
        )
    told = [problem.message for problem in batch.problems]
    told += [f"Not read: {', '.join(unread)}."] * bool(unread)
    told += [f"GDAL says: {remark}" for layer in layers.values() for remark in dict.fromkeys(layer.remarks)]
    if not all(System.declared(layer.crs) for layer in layers.values()):
        told.append("No projection is declared, so the coordinates were taken as longitude and latitude.")
    return {name: _features(layer) for name, layer in layers.items()}, told


def _features(layer: gdal.Layer) -> Features:
    system = System.declared(layer.crs)
    if system and not system.datum.is_determined:
        raise BadValueError(f"its datum, {system.datum.name}, has no known shift; save the layer on WGS 84.")

    def drawn(shape: Any) -> Any:
        return system.geometry(shape, to_wgs84=True) if system else gdal.as_lists(mapping(shape))

    return [
        (record, drawn(shape) if shape else None)
        for record, shape in zip(layer.records, layer.shapes, strict=True)
    ]

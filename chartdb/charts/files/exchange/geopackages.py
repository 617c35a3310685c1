"""GeoPackages, in and out."""

import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from shapely.geometry import shape

from chartdb.charts.datums.names import Datums
from chartdb.charts.files.catalogue_rows import USUAL_COLUMNS, CatalogueRow, columns_for
from chartdb.charts.files.exchange import gdal
from chartdb.charts.files.exchange.adding import warn_of
from chartdb.charts.files.exchange.layers import add_layer, has_charts
from chartdb.charts.files.features import features_of_rows
from chartdb.charts.maintenance.entries import Batch
from chartdb.errors import ChartdbError, Place
from chartdb.formats.archives import damaged
from chartdb.formats.layout import listed
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import Source

_SPATIAL_INDEX = re.compile(r'(?i)CREATE VIRTUAL TABLE (?:"[^"]+"|\w+) USING rtree ?\([\w, ]+\)')
_WHOLE_NUMBERS = ("scale", "type")


def read(source: Source, options: ReadOptions, batch: Batch) -> None:
    """Each layer that has chart numbers, or the one that --sheet names."""
    layers, others = layers_in(source, options)
    names = list(layers)
    # With no chart numbers anywhere, the first layer's refusal lists its headings.
    wanted = [name for name, layer in layers.items() if has_charts(layer, options)] or names[:1]
    for name in wanted:
        add_layer(layers[name], Place(f"{source.name}, layer {name}", unit="feature"), options, batch)
    unread = [name for name in names if name not in wanted]
    warn_of(batch, source.name, "These layers were not read, as they have no chart numbers", unread)
    warn_of(batch, source.name, "These layers were not read, as they are views or pictures", others)


def layers_in(source: Source, options: ReadOptions) -> tuple[dict[str, gdal.Layer], list[str]]:
    """And the names of those that cannot be read."""
    with gdal.folder_for(source, {"layers.gpkg": source.content}) as folder:
        path = folder / "layers.gpkg"
        names, others = _contents(source, path)
        if options.sheet is not None:
            if options.sheet not in names:
                raise ChartdbError(f"{source.name} has no layer {options.sheet}, but {listed(names)}.")
            names, others = [options.sheet], []
        layers = {name: gdal.read_layer(source, path, "GPKG", name) for name in names}
    return layers, others


def _contents(source: Source, path: Path) -> tuple[list[str], list[str]]:
    """The layers that are plain tables, and the others. A view or a virtual table could run anything."""
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            schema = database.execute("SELECT type, lower(name), rootpage, sql FROM sqlite_master").fetchall()
            for kind, name, page, sql in schema:
                is_virtual = kind == "table" and not page and not _SPATIAL_INDEX.fullmatch(sql)
                if is_virtual or (kind == "view" and name.startswith(("gpkg", "rtree"))):
                    raise ChartdbError(f"{source.name} computes its table {name}; save the layer on its own.")
            contents = database.execute("SELECT table_name, data_type FROM gpkg_contents").fetchall()
    except sqlite3.Error as error:
        raise damaged(source, error) from error
    tables = {name for kind, name, *_ in schema if kind == "table"}
    layers = {str(name): kind for name, kind in contents if name != "layer_styles"}  # QGIS's own.
    plain = [n for n, kind in layers.items() if n.lower() in tables and kind in ("features", "attributes")]
    return plain, [name for name in layers if name not in plain]


def as_geopackage(rows: Sequence[CatalogueRow], datums: Datums) -> bytes:
    """One layer, with the features of the GeoJSON export. Dates are text, since some have no day."""
    gdal.require("Writing a GeoPackage")
    from pyogrio.raw import write

    features = list(features_of_rows(rows, datums))
    names = columns_for([properties for properties, _ in features], USUAL_COLUMNS)
    columns = [[properties.get(name) for properties, _ in features] for name in names]
    arrays = [
        np.array([cell or 0 for cell in cells], np.int32)
        if name in _WHOLE_NUMBERS
        else np.array([cell and str(cell) for cell in cells], object)
        for name, cells in zip(names, columns, strict=True)
    ]
    with TemporaryDirectory() as folder:
        write(
            str(path := Path(folder, "charts.gpkg")),
            np.array([geometry and shape(geometry).wkb for _, geometry in features], object),
            arrays,
            names,
            field_mask=[np.array([cell is None for cell in cells], bool) for cells in columns],
            layer="charts",
            driver="GPKG",
            geometry_type="MultiPolygon",
            promote_to_multi=True,
            crs="EPSG:4326",
            dataset_options={"VERSION": "1.2"},  # Older programs warn of a later one.
        )
        return path.read_bytes()

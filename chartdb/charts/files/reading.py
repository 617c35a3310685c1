"""Catalogue files to one batch of entries. The format is told from the content."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import filterfalse
from pathlib import Path
from types import ModuleType
from typing import Any

from chartdb.charts.files import raster
from chartdb.charts.files.accumulation_in import read_accumulation
from chartdb.charts.files.exchange import bundles
from chartdb.charts.files.exchange.adding import warn_of
from chartdb.charts.files.features import A_GIS_OWN, INCIDENTAL_KEYS, SAID_OF_GEOMETRY
from chartdb.charts.maintenance.entries import CATALOGUE, Batch
from chartdb.errors import ChartdbError, Place, Problem, RefusedError, UsageError
from chartdb.formats.geojson import features_of, read_json
from chartdb.formats.kinds import Kind
from chartdb.formats.source import TABLES, Source, read_source
from chartdb.formats.tables import ReadOptions, Table, read_tables
from chartdb.limits import FILE_BYTES

_TABLE_SUFFIXES = (".xlsx", ".xls", ".ods", ".csv", ".tsv", ".geojson", ".json", ".dat")
_EXCHANGE_SUFFIXES = (".shp", ".gpkg", ".kml", ".kmz", ".gml", ".xml")
# The module of `exchange` that reads each kind. It is loaded only for such a file.
_READERS = {
    Kind.S128: "s128_in",
    Kind.ISO_19115: "iso19115",
    Kind.XML: "xml_list",
    Kind.KML: "kml",
    Kind.GEOPACKAGE: "geopackages",
}
_BUNDLES = (Kind.SHAPEFILE, Kind.S57_CATALOGUE, Kind.S57_CELL)
_KINDS = (*TABLES, Kind.GEOJSON, Kind.JSON, Kind.ACCUMULATION, Kind.RASTER, *_READERS, *_BUNDLES)
_BLOCK = 65_536


class _PassedOver(Source):
    """A catalogue file in a folder that stands for files of another sort."""


def sources_at(paths: Sequence[Path]) -> list[Source]:
    """Each file with the parts that lie beside it, and for a folder the catalogue files in it."""
    files, passed_over = [], []
    for path in paths:
        chosen, *others = _files_in(path) if path.is_dir() else [[path]]
        files += chosen
        passed_over += [_PassedOver(str(file), b"") for sort in others for file in sort]
    given = set(files)
    parts = [part for path in files for part in bundles.companions(path) if part not in given]
    return [
        _header_of(file) if file.suffix.lower() == ".kap" else read_source(file)
        for file in (*files, *dict.fromkeys(parts))
    ] + passed_over


def _files_in(folder: Path) -> list[list[Path]]:
    """Its files of each sort that it has. It stands for the first sort."""
    # Such names are the shadows and locks that other programs leave beside a file.
    below = sorted(f for f in folder.glob("**/*") if f.is_file() and not f.name.startswith((".", "~$")))
    within = [file for file in below if file.parent == folder and not file.name.lower().endswith(".shp.xml")]
    has_cells = any(file.suffix == ".000" or file.name.upper() == "CATALOG.031" for file in below)
    sorts = (
        [file for file in below if file.suffix.lower() in raster.SUFFIXES],
        [file for file in within if file.suffix.lower() in _TABLE_SUFFIXES],
        [file for file in below if has_cells and bundles.is_numbered(file.name)],
        [file for file in within if file.suffix.lower() in _EXCHANGE_SUFFIXES],
    )
    if not any(sorts):
        raise ChartdbError(f"{folder} holds no BSB, KAP or catalogue files.")
    return list(filter(None, sorts))


def _header_of(kap: Path) -> Source:
    """The picture that follows the header can run to many megabytes."""
    blocks = []
    try:
        with kap.open("rb") as file:
            while block := file.read(_BLOCK):
                blocks.append(block)
                FILE_BYTES.check(len(blocks) * _BLOCK, str(kap))
                if raster.END_OF_HEADER in block:
                    break
    except OSError as error:
        raise ChartdbError(f"{kap} cannot be read: {error.strerror}.") from error
    return Source(str(kap), b"".join(blocks))


def read_catalogue(sources: Sequence[Source], options: ReadOptions) -> Batch:
    """A file that cannot be read is one more line of the error list, so that one run shows all."""
    batch, headers = Batch(), []
    passed_over = [source.name for source in sources if isinstance(source, _PassedOver)]
    warn_of(batch, "", "A folder stands for files of one sort. To read these too, name them", passed_over)
    shapefiles, others = bundles.shapefiles_among(s for s in sources if not isinstance(s, _PassedOver))
    for source in filterfalse(bundles.is_of_exchange_set, others):
        with _reporting(batch):
            if source.admit(_KINDS, "charts", options.encoding) is Kind.RASTER:
                headers.append(raster.read_header(source, options.encoding))
            else:
                with _expecting_charts(source, batch):
                    _read(source, options, batch)
    for parts in shapefiles:
        with _reporting(batch), _expecting_charts(parts[".shp"], batch):
            _reader("shapefiles").read(parts, options, batch)
    if cells := list(filter(bundles.is_of_exchange_set, others)):
        with _reporting(batch), _expecting_charts(cells[0], batch):
            _reader("exchange_sets").read(cells, options, batch)
    raster.add_rasters(headers, options, batch)
    return batch


@contextmanager
def _reporting(batch: Batch) -> Iterator[None]:
    try:
        yield
    except UsageError:
        raise
    except RefusedError as error:
        batch.file_problems += error.problems
    except ChartdbError as error:
        batch.file_problems.append(Problem(Place(), str(error)))


@contextmanager
def _expecting_charts(source: Source, batch: Batch) -> Iterator[None]:
    before = len(batch.entries)
    yield
    if len(batch.entries) == before:
        raise ChartdbError(f"{source.name} holds no charts.")


def _reader(name: str) -> ModuleType:
    return import_module(f"chartdb.charts.files.exchange.{name}")


def _read(source: Source, options: ReadOptions, batch: Batch) -> None:
    if source.kind in (Kind.GEOJSON, Kind.JSON):
        _read_json(source, options, batch)
    elif source.kind is Kind.ACCUMULATION:
        read_accumulation(source, options, batch)
    elif source.kind in _READERS:
        _reader(_READERS[source.kind]).read(source, options, batch)
    elif source.kind is Kind.SHAPEFILE and bundles.is_zip(source):
        _reader("shapefiles").read_zip(source, options, batch)
    elif source.kind is Kind.SHAPEFILE:
        raise ChartdbError(
            f"{source.name} is one part of a Shapefile. Give the .shp with its parts, or a zip."
        )
    elif source.kind in _BUNDLES:
        _reader("exchange_sets").read(bundles.members(source), options, batch)
    else:
        for table in read_tables(source, CATALOGUE, options):
            batch.add(table)


def _read_json(source: Source, options: ReadOptions, batch: Batch) -> None:
    document = read_json(source, options.encoding)
    features: list[tuple[dict[str, Any], Any]]
    if isinstance(document, list):
        if not all(isinstance(chart, dict) for chart in document):
            raise ChartdbError(f"{source.name} is neither GeoJSON nor Niord's list of charts.")
        features = [(chart.get("properties") or chart, chart.get("geometry")) for chart in document]
    else:
        features = features_of(document, source.name)
    passed_over = {
        *INCIDENTAL_KEYS,
        *(key for given, _ in features for key in given if key.lower() in A_GIS_OWN),
    } - set(options.mapping.values())
    records = [
        {key: value for key, value in given.items() if key not in passed_over} for given, _ in features
    ]
    place = Place(source.name, unit="entry" if isinstance(document, list) else "feature")
    is_on_wgs84 = any(given.get(key) for given, _ in features for key in SAID_OF_GEOMETRY)
    table = Table.from_records(place, records, CATALOGUE, options)
    batch.add(table, [geometry for _, geometry in features], "wgs84" if is_on_wgs84 else None)

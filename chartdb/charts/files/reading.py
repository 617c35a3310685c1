"""Catalogue files to one batch of entries. The format is told from the content."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chartdb.charts.files import raster
from chartdb.charts.files.accumulation_in import read_accumulation
from chartdb.charts.maintenance.entries import CATALOGUE, Batch
from chartdb.errors import ChartdbError, Place, Problem, RefusedError, UsageError
from chartdb.formats.geojson import features_of, read_json
from chartdb.formats.kinds import Kind
from chartdb.formats.source import TABLES, Source, read_source
from chartdb.formats.tables import ReadOptions, Table, read_tables
from chartdb.limits import FILE_BYTES

# Our exports and /ogc say so where their geometry is on WGS 84. Release 1.0's exports were not.
_SAID_OF_GEOMETRY = ("geometry_datum", "datum_state")
# These repeat other fields or mean nothing outside their own system, so passing them over is no loss.
_INCIDENTAL_KEYS = ("geometry", "fullChartNumber", "feature id", *_SAID_OF_GEOMETRY, "in_force_until")
_TABLE_SUFFIXES = (".xlsx", ".xls", ".ods", ".csv", ".tsv", ".geojson", ".json", ".dat")
_KINDS = (*TABLES, Kind.GEOJSON, Kind.JSON, Kind.ACCUMULATION, Kind.RASTER)
_BLOCK = 65_536


def sources_at(paths: Sequence[Path]) -> list[Source]:
    """Each file, and for a folder its BSB and KAP files at any depth or, with none, its catalogue files."""
    files = [file for path in paths for file in (_files_in(path) if path.is_dir() else [path])]
    return [_header_of(file) if file.suffix.lower() == ".kap" else read_source(file) for file in files]


def _files_in(folder: Path) -> list[Path]:
    for pattern, suffixes in (("**/*", raster.SUFFIXES), ("*", _TABLE_SUFFIXES)):
        found = [file for file in folder.glob(pattern) if file.suffix.lower() in suffixes and file.is_file()]
        # Such names are the shadows and locks that other programs leave beside a file.
        if files := sorted(file for file in found if not file.name.startswith((".", "~$"))):
            return files
    raise ChartdbError(f"{folder} holds no BSB, KAP or catalogue files.")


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
    for source in sources:
        try:
            if source.admit(_KINDS, "charts", options.encoding) is Kind.RASTER:
                headers.append(raster.read_header(source, options.encoding))
            else:
                _read(source, options, batch)
        except UsageError:
            raise
        except RefusedError as error:
            batch.file_problems += error.problems
        except ChartdbError as error:
            batch.file_problems.append(Problem(Place(), str(error)))
    raster.add_rasters(headers, options, batch)
    return batch


def _read(source: Source, options: ReadOptions, batch: Batch) -> None:
    before = len(batch.entries)
    if source.kind in (Kind.GEOJSON, Kind.JSON):
        _read_json(source, options, batch)
    elif source.kind is Kind.ACCUMULATION:
        read_accumulation(source, options, batch)
    else:
        for table in read_tables(source, CATALOGUE, options):
            batch.add(table)
    if len(batch.entries) == before:
        raise ChartdbError(f"{source.name} holds no charts.")


def _read_json(source: Source, options: ReadOptions, batch: Batch) -> None:
    document = read_json(source, options.encoding)
    features: list[tuple[dict[str, Any], Any]]
    if isinstance(document, list):
        if not all(isinstance(chart, dict) for chart in document):
            raise ChartdbError(f"{source.name} is neither GeoJSON nor Niord's list of charts.")
        features = [(chart.get("properties") or chart, chart.get("geometry")) for chart in document]
    else:
        features = features_of(document, source.name)
    passed_over = set(_INCIDENTAL_KEYS) - set(options.mapping.values())
    records = [
        {key: value for key, value in given.items() if key not in passed_over} for given, _ in features
    ]
    place = Place(source.name, unit="entry" if isinstance(document, list) else "feature")
    is_on_wgs84 = any(given.get(key) for given, _ in features for key in _SAID_OF_GEOMETRY)
    table = Table.from_records(place, records, CATALOGUE, options)
    batch.add(table, [geometry for _, geometry in features], "wgs84" if is_on_wgs84 else None)

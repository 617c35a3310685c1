"""Catalogue files to one batch of entries. The format is told from the content."""

from collections.abc import Sequence
from typing import Any

from chartdb.charts.entries import CATALOGUE, Batch
from chartdb.errors import ChartdbError, Place, Problem, RefusedError, UsageError
from chartdb.formats.geojson import features_of, is_json, read_json
from chartdb.formats.source import Source
from chartdb.formats.tables import ReadOptions, Table, read_tables

# These repeat other fields or mean nothing outside their own system, so passing them over is no loss.
_INCIDENTAL_KEYS = ("geometry", "fullChartNumber", "feature id")


def read_catalogue(sources: Sequence[Source], options: ReadOptions) -> Batch:
    """A file that cannot be read is one more line of the error list, so that one run shows all."""
    batch = Batch()
    for source in sources:
        try:
            _read(source, options, batch)
        except UsageError:
            raise
        except RefusedError as error:
            batch.file_problems += error.problems
        except ChartdbError as error:
            batch.file_problems.append(Problem(Place(), str(error)))
    return batch


def _read(source: Source, options: ReadOptions, batch: Batch) -> None:
    before = len(batch.entries)
    if is_json(source):
        _read_json(source, options, batch)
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
    batch.add(Table.from_records(place, records, CATALOGUE, options), [geometry for _, geometry in features])

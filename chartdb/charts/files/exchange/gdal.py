"""The one door to GDAL, which comes with the extra `gis`.

GDAL follows paths and addresses that a name or a file may hold. So it sees only copies of the user's bytes,
under names of ours in an empty folder, and only after their first bytes have shown them to be the driver's.
"""

import json
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import shapely

from chartdb import limits
from chartdb.charts.files.exchange.adding import Record
from chartdb.errors import ChartdbError
from chartdb.formats.archives import damaged
from chartdb.formats.source import Source

EXTRA = "the extra gis: run pip install 'chartdb[gis]', or pip install '.[gis]' in chartdb's folder"


class Layer(NamedTuple):
    """`remarks` are GDAL's warnings about it."""

    records: list[Record]
    shapes: list[Any]
    crs: str | None
    remarks: list[str]


def is_installed() -> bool:
    return find_spec("pyogrio") is not None


def require(subject: str) -> None:
    if not is_installed():
        raise ChartdbError(f"{subject} needs {EXTRA}.")


@contextmanager
def folder_for(source: Source, files: Mapping[str, bytes]) -> Iterator[Path]:
    """A folder of these files, in which a failure of GDAL's is the damage of `source`."""
    require(f"{source.name} is {source.identity}, which")
    from pyogrio.errors import DataLayerError, DataSourceError

    with TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
        try:
            yield Path(folder)
        except (DataSourceError, DataLayerError, UnicodeError, shapely.errors.ShapelyError) as error:
            cause = str(error).replace(f"{folder}/", "").partition("; It might help")[0]
            raise damaged(source, cause) from error


def layer_names(path: Path) -> list[str]:
    import pyogrio

    with warnings.catch_warnings(action="ignore"):  # Reading the layer brings them up again.
        return [name for name, _ in pyogrio.list_layers(path)]


def read_layer(source: Source, path: Path, driver: str, name: str | None = None, **options: Any) -> Layer:
    import pyogrio

    with warnings.catch_warnings(record=True, action="always") as remarks:
        about = pyogrio.read_info(path, layer=name, **options)
        if about["driver"] != driver:
            raise damaged(source, f"it opens as {about['driver']}")
        limits.ROWS.check(about["features"], source.name)
        limits.CELLS.check(about["features"] * len(about["fields"]), source.name)
        meta, ids, drawn, columns = pyogrio.raw.read(
            path, layer=name, force_2d=True, return_fids=True, **options
        )
    records: list[Record] = [{} for _ in ids]
    for heading, column in zip(meta["fields"], columns, strict=True):
        for record, cell in zip(records, column.tolist(), strict=True):
            record[heading] = None if isinstance(cell, float) and cell != cell else cell  # A null is NaN.
    shapes = [None] * len(ids) if drawn is None else list(shapely.from_wkb(drawn, on_invalid="fix"))
    said = [str(each.message) for each in remarks or () if each.category is RuntimeWarning]
    return Layer(records, shapes, meta["crs"], [each.replace(f"{path.parent}/", "") for each in said])


def as_lists(geometry: Mapping[str, Any]) -> Any:
    """Shapely's GeoJSON has tuples."""
    return json.loads(json.dumps(geometry))

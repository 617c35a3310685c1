"""What an S-57 cell says of itself, once its updates are applied."""

import re
from collections.abc import Mapping
from pathlib import Path

from shapely.geometry import mapping

from chartdb.charts.files.exchange import gdal
from chartdb.charts.files.exchange.adding import Record
from chartdb.formats.archives import damaged
from chartdb.formats.geometries import Geometry, collected
from chartdb.formats.source import Source

_DATUMS = {1: "WGS 72", 2: "WGS84", 3: "ED50"}
_COVERED = 1


def read_cell(files: Mapping[int, Source]) -> tuple[Record, Geometry | None, int]:
    """Its fields, its coverage, and the last update that it now holds. `files` are by update."""
    base = files[0]
    with gdal.folder_for(base, {f"cell.{n:03}": file.content for n, file in files.items()}) as folder:
        path = folder / "cell.000"
        issued, updated = (_identity(base, path, updates) for updates in ("IGNORE", "APPLY"))
        areas = gdal.read_layer(base, path, "S57", "M_COVR") if "M_COVR" in gdal.layer_names(path) else None
    datum = issued["DSPM_HDAT"]
    # An update has a date of its own, but makes no new edition.
    record = {
        "number": (issued["DSID_DSNM"] or "").partition(".")[0],
        "edition": issued["DSID_EDTN"],
        "edition_date": s57_date(issued["DSID_ISDT"]),
        "scale": issued["DSPM_CSCL"],
        "datum": datum and _DATUMS.get(datum, f"S-57 datum {datum}"),
        "withdrawn": updated["DSID_EDTN"] == "0" and s57_date(updated["DSID_ISDT"]),
    }
    covered = [
        gdal.as_lists(mapping(shape))
        for given, shape in (zip(areas.records, areas.shapes, strict=True) if areas else ())
        if shape and given["CATCOV"] == _COVERED
    ]
    last = updated["DSID_UPDN"] or ""
    filled = {name: value for name, value in record.items() if value}
    return filled, collected(covered), int(last) if last.isdecimal() else 0


def s57_date(text: str | None) -> str | None:
    return text and re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text.strip())


def _identity(base: Source, path: Path, updates: str) -> Record:
    if not (records := gdal.read_layer(base, path, "S57", "DSID", UPDATES=updates).records):
        raise damaged(base, "it has no DSID record")
    return records[0]

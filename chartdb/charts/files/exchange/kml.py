"""KML and KMZ: each placemark is a panel."""

import re
from typing import Any

from chartdb.charts.files.exchange.adding import Feature, Record, add_features, headings_in, warn, warn_of
from chartdb.charts.files.exchange.bundles import is_zip, members
from chartdb.charts.files.features import INCIDENTAL_KEYS
from chartdb.charts.maintenance.entries import Batch
from chartdb.errors import Place
from chartdb.formats.geometries import Geometry, collected, kml_features
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import Source
from chartdb.formats.xml import name_of, named, read_xml

_NUMBER_AND_TITLE = re.compile(r"(?is)(?:chart\s+)?(\S*\d[^\s:]*)(?:[\s:]+(?:[-–—]\s+)?(.+))?")
# GDAL writes these among the data, though they only say how to draw.
_STYLE_KEYS = ("tessellate", "extrude", "visibility", "altitudeMode", "drawOrder", "icon")


def read(source: Source, options: ReadOptions, batch: Batch) -> None:
    root = read_xml(source, options.encoding)
    place = Place(source.name, unit="placemark")
    passed_over = {*INCIDENTAL_KEYS, *_STYLE_KEYS} - set(options.mapping.values())
    marks = [
        Feature(at, {k: v for k, v in given.items() if k not in passed_over}, _areas(geometry))
        for at, (given, geometry) in enumerate(kml_features(root), 1)
    ]
    headings = headings_in((key for mark in marks for key in mark.record), options)
    number = headings.get("number")
    features, others = [], []
    for mark in marks:
        if _is_area(mark.geometry) or (number not in (None, "name") and mark.record.get(number or "")):
            features.append(mark._replace(record=_named(mark.record, number, headings.get("title"))))
        else:
            others.append(mark.record.get("name") or f"placemark {mark.at}")
    add_features(batch, place, features, options, "wgs84")
    if features and number is None:
        first = features[0].record.get("number")
        warn(
            batch, place, f"No data names the charts, so each number was taken from the name, as in {first}."
        )
    warn_of(batch, source.name, "Not read, as they have no polygon", others)
    unread = [f"<{name_of(each)}>" for each in named(root, "NetworkLink", "GroundOverlay")]
    if is_zip(source):
        files = [each.name.removeprefix(f"{source.name}/") for each in members(source)]
        unread += [f for f in files if (f != "doc.kml" if "doc.kml" in files else f.lower()[-4:] != ".kml")]
    warn_of(batch, source.name, "Not read", unread)


def _named(given: Record, number: str | None, title: str | None) -> Record:
    """A placemark's name stands in for the number and the title, where its data lacks them."""
    record = {key: value for key, value in given.items() if value or key not in ("name", "description")}
    name = record.get("name", "")
    if number is None:
        if not (found := _NUMBER_AND_TITLE.fullmatch(name)):
            return record | {"number": None}
        del record["name"]
        record["number"], name = found[1], found[2] or ""
        record |= {"name": name} if name else {}
    repeats = [record.get(heading or "") for heading in (number, title) if heading != "name"]
    if number != "name" and name in (*repeats, " ".join(map(str, repeats))):
        record.pop("name", None)
    return record


def _areas(geometry: Geometry | None) -> Geometry | None:
    """An outline is often drawn as a line that closes, and with a point to carry its label."""
    shapes: list[Any] = [
        {"type": "Polygon", "coordinates": [path]}
        if shape["type"] == "LineString" and len(path := shape["coordinates"]) > 3 and path[0] == path[-1]
        else shape
        for shape in (geometry["geometries"] if geometry else ())
    ]
    has_area = _is_area(collected(shapes))
    return collected([shape for shape in shapes if not has_area or shape["type"] != "MultiPoint"])


def _is_area(geometry: Geometry | None) -> bool:
    return geometry is not None and any(shape["type"] == "Polygon" for shape in geometry["geometries"])

"""NOAA's product catalogues in ISO 19115: raster charts with their panels, and ENCs."""

import re
from collections.abc import Iterator
from itertools import count
from xml.etree.ElementTree import Element

from chartdb.charts.files.exchange.adding import Feature, Record, add_features
from chartdb.charts.maintenance.entries import LIMITS, Batch
from chartdb.errors import BadValueError, Place
from chartdb.formats.geometries import collected, gml_geometries
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import Source
from chartdb.formats.xml import attribute, named, read_xml, text_of
from chartdb.geo.epsg import epsg_name

_BOUNDS = ("westBoundLongitude", "southBoundLatitude", "eastBoundLongitude", "northBoundLatitude")
# A title may hold a semicolon or a colon, so only these words start a value.
_KEY = re.compile(r"(?:^|;)\s*(panel type|number|title|file name|scale|\w+ edition):\s*")
_NUMBER = re.compile(r"(?:\S+ )?\S*\d\S*")


def read(source: Source, options: ReadOptions, batch: Batch) -> None:
    root = read_xml(source, options.encoding)
    of_series = {each for series in named(root, "seriesMetadata") for each in series}
    products = [each for each in named(root, "MD_Metadata", "MI_Metadata") if each not in of_series]
    places = count(1)
    features = [feature for product in products for feature in _panels(product, places)]
    add_features(batch, Place(source.name, unit="panel"), features, options, "chart")


def _panels(product: Element, places: Iterator[int]) -> Iterator[Feature]:
    about = next(named(product, "identificationInfo"), product)
    shared = _filled({"number": text_of(about, "title"), "datum": _datum(product)})
    extents = [(extent, _values(text_of(extent, "description"))) for extent in named(about, "EX_Extent")]
    panels = [(extent, said) for extent, said in extents if "panel type" in said]
    sheet = shared | _sheet(about, is_raster=bool(panels))
    if not _NUMBER.fullmatch(shared.get("number", "")):
        yield Feature(
            next(places), sheet, fault="This record is not a chart's: its title is no chart number."
        )
        return
    if not panels:
        yield _feature(next(places), sheet, about)
        return
    plans = [(_plan(said) or str(at), extent, said) for at, (extent, said) in enumerate(panels, 1)]
    mains = [plan for plan in plans if len(plans) == 1 or plan[2]["panel type"].lower() == "main panel"]
    main = min(mains, key=lambda plan: int(plan[0]), default=None)
    if main is None:
        yield Feature(next(places), sheet | {"plan": None})
    for plan in plans:
        code, extent, said = plan
        record = _filled({"title": " ".join(said.get("title", "").split()), "scale": said.get("scale")})
        record |= sheet | {"plan": None} if plan is main else shared | {"plan": code}
        yield _feature(next(places), record, extent)


def _sheet(about: Element, is_raster: bool) -> Record:
    citation = next(named(about, "citation"), about)
    dates = {
        _code(each, "CI_DateTypeCode"): text_of(each, "date")[:10] for each in named(citation, "CI_Date")
    }
    edition = text_of(citation, "edition")
    # A cell is edition 4.2 at its second update, which is then its "publication"; "revision" dates the base.
    with_update = None if is_raster else re.fullmatch(r"(\d+)\.\d+", edition)
    label = with_update[1] if with_update else _values(edition).get("source edition", edition)
    is_cancelled = _code(about, "MD_ProgressCode") == "obsolete" or bool(with_update and label == "0")
    record = {
        "title": text_of(citation, "alternateTitle"),
        "scale": text_of(about, "denominator"),
        "edition": label,
        "edition_date": (with_update and dates.get("revision")) or dates.get("publication"),
    }
    return _filled(record | ({"edition": "", "edition_date": "", "withdrawn": "yes"} if is_cancelled else {}))


def _feature(at: int, record: Record, within: Element) -> Feature:
    try:
        geometry = collected(
            [g for each in named(within, "EX_BoundingPolygon") for g in gml_geometries(each)]
        )
    except BadValueError as error:
        return Feature(at, record, fault=str(error))
    boxes = [] if geometry else list(named(within, "EX_GeographicBoundingBox"))
    for box in boxes[:1]:
        record |= {limit: text_of(box, name) for limit, name in zip(LIMITS, _BOUNDS, strict=True)}
    return Feature(at, record, geometry, "It has several boxes; give polygons." if boxes[1:] else "")


def _datum(product: Element) -> str | None:
    for system in named(product, "RS_Identifier"):
        code = text_of(system, "code")
        if "EPSG" in f"{text_of(system, 'codeSpace')} {code}".upper():
            number = re.split(r"[:/]", code)[-1]
            return epsg_name(number) or f"EPSG:{number}"
    return None


def _plan(said: dict[str, str]) -> str | None:
    found = re.search(r"_(\d{1,6})\.\w+$", said.get("file name", ""))
    return found[1] if found else None


def _values(text: str) -> dict[str, str]:
    _, *parts = _KEY.split(text)
    return dict(zip(parts[::2], map(str.strip, parts[1::2]), strict=True))


def _code(element: Element, name: str) -> str:
    return next((attribute(each, "codeListValue") or text_of(each) for each in named(element, name)), "")


def _filled(record: Record) -> Record:
    return {name: value for name, value in record.items() if value}

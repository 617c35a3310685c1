"""Writing the catalogue as IHO S-128 2.0.0. The schema fixes the order of the elements."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from chartdb.charts.datums.names import Datums
from chartdb.charts.files.catalogue_rows import Cells, rows_of
from chartdb.charts.files.exchange import s128
from chartdb.charts.files.exchange.adding import some_of
from chartdb.charts.files.exchange.s128 import LastNotice
from chartdb.charts.files.features import INCIDENTAL_KEYS, features_of_rows
from chartdb.charts.records import ChartRecord
from chartdb.errors import Place, Problem
from chartdb.formats.dates import Day
from chartdb.text import counted

_NAMESPACES = {
    "xmlns": "http://www.iho.int/S128/2.0",
    "xmlns:gml": "http://www.opengis.net/gml/3.2",
    "xmlns:S100": "http://www.iho.int/s100gml/5.0",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
}
_LATITUDE_LONGITUDE = "http://www.opengis.net/def/crs/EPSG/0/4326"
# The names that S-57 and S-101 give a cell.
_CELL_NAME = re.compile(r"[A-Z][A-Z\d][1-6][A-Z\d_]{5}|101[A-Z]{2}[A-Z\d]{2}[A-Z\d_]{1,10}")
_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_HAS_ELEMENT = ("number", "title", "scale", *s128.LANGUAGES, *INCIDENTAL_KEYS)
# The file is whole without these notes: they only make chartdb's own reading exact.
_REFINEMENTS = ("plan", "outline", "trace", "irregular", "edition_date", "event", "status", "type")


def as_s128(
    charts: Sequence[ChartRecord],
    notices: Mapping[str, LastNotice],
    datums: Datums,
    day: date,
    office: str,
    name: str,
) -> tuple[bytes, list[Problem]]:
    """Each chart's edition of `day`, and a warning for each kind of thing that the file cannot carry."""
    root = Element("Dataset", _NAMESPACES | {"gml:id": "catalogue"})
    _identify(root, day, office)
    members = SubElement(root, "members")
    losses, noted, sections = defaultdict(list), set[str](), dict[int, str]()
    current = [
        replace(each, editions=(each.edition_on(day),), overprints=(), lattice=None) for each in charts
    ]
    features = features_of_rows([row for chart in current for row in rows_of(chart, day)], datums)
    for at, chart in enumerate(charts, 1):
        edition = chart.edition_on(day)
        panels = list(islice(features, len(edition.panels)))
        ids = [f"chart.{at}", *(f"chart.{at}.plan.{n}" for n in range(1, len(panels)))]
        is_enc = len(panels) == 1 and bool(_CELL_NAME.fullmatch(chart.number))
        sections[1 + is_enc] = "ENCs" if is_enc else "Paper charts"
        for id, (cells, geometry) in zip(ids, panels, strict=True):
            product = SubElement(
                members, "ElectronicProduct" if is_enc else "PhysicalProduct", {"gml:id": id}
            )
            is_sheet, notes = id == ids[0], _notes(cells, edition.published)
            notice = notices.get(chart.number) if is_sheet else None
            _describe(product, cells, notes, notice, is_enc)
            _number(product, cells, chart, day)
            for other in ids[1:] if is_sheet else ids[:1]:
                SubElement(product, "thePanel" if is_sheet else "theMain", {"xlink:href": f"#{other}"})
            _date(product, edition.published.date if edition.published else s128.NO_DATE, notice, is_enc)
            _draw(product, id, geometry)
            noted |= set(notes) - set(_REFINEMENTS)
        for loss in _losses(chart, day, datums):
            losses[loss].append(chart.number)
    for number, title in sorted(sections.items()):
        header = SubElement(members, "CatalogueSectionHeader", {"gml:id": f"section.{number}"})
        _add(header, catalogueSectionNumber=number, catalogueSectionTitle=title)
    messages = [
        f"{loss}, for {counted(len(them), 'chart')}: {some_of(them)}." for loss, them in losses.items()
    ]
    if noted:
        messages.append(f"S-128 has no element for these, so they are only notes: {some_of(sorted(noted))}.")
    indent(root)
    content = tostring(root, "UTF-8", xml_declaration=True) + b"\n"
    return content, [Problem(Place(name), message, severity="warning") for message in messages]


def _losses(chart: ChartRecord, day: date, datums: Datums) -> list[str]:
    edition = chart.edition_on(day)
    published, drawn = edition.published, [panel for panel in edition.panels if panel.outline]
    unshifted = any(not datums.of_chart(panel.datum).is_determined for panel in drawn)
    found = {
        f"The edition has no date, so {s128.NO_DATE} stands in": not published,
        "The date has no day, so the first of its month or year stands in": published
        and published.precision != "day",
        "There is no outline, so no geometry is written": not drawn,
        "The datum's shift is unknown, so the printed limits stand in for WGS 84": unshifted,
        "Past and future editions are left out": len(chart.editions) > 1,
        "Overprints are left out": chart.overprints or chart.lattice,
    }
    return [loss for loss, applies in found.items() if applies]


def _notes(cells: Cells, published: Day | None) -> Cells:
    notes = {field: cell for field, cell in cells.items() if cell is not None and field not in _HAS_ELEMENT}
    if _WHOLE_NUMBER.fullmatch(notes.get("edition", "")):
        del notes["edition"]
    if notes.get("datum") == "WGS84":
        del notes["datum"]
    notes.pop("edition_date", None)
    if not published or published.precision != "day":
        notes["edition_date"] = published or s128.UNKNOWN
    return notes


def _identify(root: Element, day: date, office: str) -> None:
    about = {
        "encodingSpecification": "S-100 Part 10b",
        "encodingSpecificationEdition": "1.0",
        "productIdentifier": "S-128",
        "productEdition": "2.0",
        "applicationProfile": 1,
        "datasetFileIdentifier": f"catalogue-{day}",
        "datasetTitle": ": ".join(filter(None, (office, "Catalogue of nautical charts"))),
        "datasetReferenceDate": day,
        "datasetLanguage": "eng",
        "datasetTopicCategory": "oceans",
        "datasetPurpose": "base",
        "updateNumber": 0,
    }
    parent = SubElement(root, "S100:DatasetIdentificationInformation")
    _add(parent, **{f"S100:{name}": value for name, value in about.items()})


def _describe(product: Element, cells: Cells, notes: Cells, notice: LastNotice | None, is_enc: bool) -> None:
    _add(product, catalogueElementClassification=s128.ENC if is_enc else s128.PAPER_CHART)
    _add(product, notForNavigation="false")
    for field in ("title", *s128.LANGUAGES):
        if cells.get(field):
            usage = s128.ALTERNATE_NAME if field == "title_en" else None
            name = SubElement(product, "featureName")
            _add(name, language=s128.LANGUAGES.get(field), name=cells[field], nameUsage=usage)
    for field, text in notes.items():
        _add(SubElement(product, "information"), headline=s128.NOTE + field, text=str(text))
    if notice:
        _add(SubElement(product, "information"), headline=s128.LAST_NOTICE, text=notice.number)
    SubElement(product, "elementContainer", {"xlink:href": f"#section.{1 + is_enc}"})


def _number(product: Element, cells: Cells, chart: ChartRecord, day: date) -> None:
    label = chart.edition_on(day).label or ""
    _add(
        product,
        compilationScale=cells.get("scale"),
        distributionStatus=s128.WITHDRAWN if chart.status_on(day) == "withdrawn" else s128.IN_PRODUCTION,
        editionNumber=label if _WHOLE_NUMBER.fullmatch(label) else None,
        productNumber=chart.number,
        horizontalDatumEPSGCode=s128.ON_WGS84 if cells.get("datum") == "WGS84" else None,
    )


def _date(product: Element, published: date, notice: LastNotice | None, is_enc: bool) -> None:
    if is_enc:
        _add(product, issueDate=published, typeOfProductFormat=s128.ISO_8211)
        return
    _add(product, editionDate=published)
    if notice:
        _add(reference := SubElement(product, "referenceToNM"), publicationDate=notice.published_on)
        _add(SubElement(reference, "weekOfYear"), weekNumber=notice.week, yearNumber=notice.year)


def _draw(product: Element, id: str, geometry: dict[str, Any] | None) -> None:
    if geometry is None:
        return
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    for at, rings in enumerate(polygons, 1):
        surface = _nested(product, "geometry", "S100:surfaceProperty", "S100:Surface")
        surface.attrib = {"gml:id": f"{id}.outline.{at}", "srsName": _LATITUDE_LONGITUDE}
        patch = _nested(surface, "gml:patches", "gml:PolygonPatch")
        for ring in rings:
            side = "gml:exterior" if ring is rings[0] else "gml:interior"
            positions = _nested(patch, side, "gml:LinearRing", "gml:posList")
            positions.text = " ".join(f"{lat!r} {lon!r}" for lon, lat in ring)


def _add(parent: Element, /, **children: object) -> None:
    """An element for each value that is not None. A pair is a listed value's code and label."""
    for tag, value in children.items():
        if isinstance(value, tuple):
            SubElement(parent, tag, code=value[0]).text = value[1]
        elif value is not None:
            SubElement(parent, tag).text = _NOT_XML.sub("", str(value))


def _nested(parent: Element, *tags: str) -> Element:
    for tag in tags:
        parent = SubElement(parent, tag)
    return parent

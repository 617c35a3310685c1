"""Reading an S-128 catalogue: its paper charts with their plans, and its ENCs."""

import re
from collections import Counter
from xml.etree.ElementTree import Element

from chartdb.charts.files.exchange import s128
from chartdb.charts.files.exchange.adding import Feature, Record, add_features, warn_of
from chartdb.charts.maintenance.entries import Batch
from chartdb.errors import BadValueError, Place
from chartdb.formats.geometries import collected, gml_geometries
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import Source
from chartdb.formats.xml import attribute, name_of, named, read_xml, text_of

_PRODUCTS = ("PhysicalProduct", "ElectronicProduct")
_FIELDS = {
    "productNumber": "number",
    "compilationScale": "scale",
    "editionNumber": "edition",
    "editionDate": "edition_date",
    "issueDate": "edition_date",
}
_READ_APART = ("geometry", "featureName", "theMain", "thePanel", "referenceToNM", "datasetName")
# These say how a product is filed and delivered.
_BOOKKEEPING = (
    "boundedBy",
    "catalogueElementClassification",
    "catalogueElementIdentifier",
    "notForNavigation",
    "elementContainer",
    "typeOfProductFormat",
    "productSpecification",
    "compressionFlag",
    "CatalogueSectionHeader",
)


def read(source: Source, options: ReadOptions, batch: Batch) -> None:
    root = read_xml(source, options.encoding)
    members = [each for group in named(root, "members", "member", "imember") for each in group]
    charts = [each for each in members if _is_chart(each)]
    by_id = {attribute(chart, "id"): chart for chart in charts}
    mains = {by_id[id]: chart for chart in charts for id in _links(chart, "thePanel") if id in by_id}
    mains |= {chart: by_id[id] for chart in charts for id in _links(chart, "theMain") if id in by_id}
    features, plans = [], Counter[Element]()
    for at, chart in enumerate(charts, 1):
        record, fault = _record(chart), ""
        if (main := mains.get(chart)) is not None:
            plans[main] += 1
            record = _as_plan(record, _number(main), plans[main])
        if len(_links(chart, "theMain")) > 1 or main in mains:
            fault = "A plan belongs to one sheet, but this one's theMain gives it several."
        elif _links(chart, "theMain") and "plan" not in record:
            fault = "This plan's sheet, which theMain names, is not in the file."
        try:
            shapes = [shape for part in _children(chart, "geometry") for shape in gml_geometries(part)]
        except BadValueError as error:
            shapes, fault = [], str(error)
        features.append(Feature(at, record, collected(shapes), fault))
    entries = add_features(batch, Place(source.name, unit="product"), features, options, "wgs84")
    lacking = {_number(chart) for chart in charts if set(_links(chart, "thePanel")) - set(by_id)}
    is_update = text_of(root, "datasetPurpose").lower() == "update"
    for entry in entries:
        entry.partial |= is_update or entry.number in lacking
    warn_of(batch, source.name, "Some plans are linked but not in the file, for charts", sorted(lacking))
    noticed = [_number(chart) for chart in charts if _children(chart, "referenceToNM")]
    warn_of(batch, source.name, "The last notice is not entered in the register, for charts", noticed)
    others = [each for each in members if not _is_chart(each) and name_of(each) not in _BOOKKEEPING]
    described = (f"{name_of(each)} {attribute(each, 'id')}".strip() for each in others)
    warn_of(batch, source.name, "Not read, as they are not charts", described)


def _is_chart(member: Element) -> bool:
    classes = _children(member, "catalogueElementClassification")
    wanted = (s128.ENC, s128.PAPER_CHART, s128.SPECIAL_CHART)
    return name_of(member) in _PRODUCTS and (
        not classes or any(_is(each, value) for each in classes for value in wanted)
    )


def _record(product: Element) -> Record:
    record, notes = {"number": _number(product)} | _titles(product), {}
    for child in product:
        name, text = name_of(child), text_of(child)
        headline = text_of(child, "headline") if name == "information" else ""
        if headline.startswith(s128.NOTE):
            notes[headline.removeprefix(s128.NOTE)] = text_of(child, "text")
        elif name in _FIELDS:
            field = _FIELDS[name]
            text = re.sub(r"(?:Z|[+-]\d\d:\d\d)$", "", text) if field == "edition_date" else text
            if record.setdefault(field, text) != text:
                record[f"another {name}"] = text
        elif name == "distributionStatus":
            record["withdrawn"] = "yes" if _is(child, s128.WITHDRAWN) else None
        elif name == "horizontalDatumEPSGCode":
            code = attribute(child, "code") or text
            record["datum"] = "WGS84" if re.search("4326|3395|3857", code) else code
        elif name not in (*_READ_APART, *_BOOKKEEPING) and headline != s128.LAST_NOTICE:
            record[name] = text
    return _with_notes(record, notes)


def _with_notes(record: Record, notes: Record) -> Record:
    """A note refines an element, and gives way if another system has since changed that."""
    noted, written = notes.pop("edition_date", None), record.get("edition_date", "")
    if noted == s128.UNKNOWN and written == str(s128.NO_DATE):
        del record["edition_date"]
    elif noted and written.startswith(noted):
        record["edition_date"] = noted
    if "edition" in record:
        notes.pop("edition", None)
    return record | notes


def _titles(product: Element) -> Record:
    """The main title is the first that has no language, or else the first that is not an alternative."""
    fields = {language: field for field, language in s128.LANGUAGES.items()}
    titles: Record = {}
    for name in sorted(
        _children(product, "featureName"), key=lambda each: text_of(each, "language") in fields
    ):
        language = text_of(name, "language")
        is_other = any(_is(usage, s128.ALTERNATE_NAME) for usage in _children(name, "nameUsage"))
        is_main = "title" not in titles and language != "jpn" and not (is_other and language in fields)
        field = "title" if is_main else fields.get(language, "")
        titles[field if field and field not in titles else "another featureName"] = text_of(name, "name")
    return titles


def _as_plan(record: Record, sheet: str, place: int) -> Record:
    """S-128 has no code for a plan: it is ours, or what its number adds to the sheet's, or its place."""
    own = re.sub(rf"^{re.escape(sheet)}[\W_]*", "", record["number"])
    kept = {name: value for name, value in record.items() if name != "withdrawn"}
    return {"plan": own or str(place)} | kept | {"number": sheet}


def _number(product: Element) -> str:
    found = _children(product, "productNumber") or _children(product, "datasetName")
    return re.sub(r"(?<=\w{8})\.000$", "", text_of(found[0])) if found else ""


def _is(element: Element, value: tuple[str, str]) -> bool:
    code, label = value
    return (attribute(element, "code") or text_of(element)).lower() in (code, label.lower())


def _children(element: Element, name: str) -> list[Element]:
    return [child for child in element if name_of(child) == name]


def _links(product: Element, role: str) -> list[str]:
    return [attribute(link, "href").rpartition("#")[2] for link in _children(product, role)]

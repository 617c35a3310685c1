"""A plain list of charts in XML: a repeated element is a row, and what it holds are the columns."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from chartdb.charts.files.exchange.adding import Feature, Record, add_features, headings_in, warn_of
from chartdb.charts.maintenance.entries import LIMITS, Batch
from chartdb.errors import ChartdbError, Place
from chartdb.formats.layout import listed
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import Source
from chartdb.formats.xml import name_of, read_xml, text_of

_ROW_NAME = re.compile(r"(?i)(?:chart|cell|product|row|record|item|entry|海図)$")
_NOT_DATA = ("{http://www.w3.org/2001/XMLSchema-instance}", "{http://www.w3.org/XML/1998/namespace}")


def read(source: Source, options: ReadOptions, batch: Batch) -> None:
    root = read_xml(source, options.encoding)
    rows = _rows(root, options)
    # What the list says of itself holds for each chart in it.
    of_all = (
        {} if root in rows else {name_of(each): text_of(each) for each in root if not len(each)} | root.attrib
    )
    datum = {name: value for name, value in of_all.items() if "datum" in headings_in([name], options)}
    records = [datum | dict(_cells(row)) for row in rows]
    headings = list(dict.fromkeys(heading for record in records for heading in record))
    if "number" not in headings_in(headings, options):
        raise ChartdbError(
            f"{source.name} is {source.identity}, in which no chart numbers were found. "
            f"If one of these holds them, give --map number=NAME: {listed(headings)}."
        )
    bare = _bare_limits(headings, options)
    features = [
        Feature(at, {bare.get(heading, heading): cell for heading, cell in record.items()})
        for at, record in enumerate(records, 1)
    ]
    add_features(batch, Place(source.name, unit="entry"), features, options, None)
    read_as = f"Only each <{name_of(rows[0])}> was read as a chart. Not read"
    warn_of(
        batch,
        source.name,
        read_as,
        (f"<{name}>" for name in _left_over(root, set(rows)) if name not in datum),
    )


def _rows(root: Element, options: ReadOptions) -> list[Element]:
    """The elements of the name that is most like a chart's."""
    alike, depths = defaultdict(list), dict[str, int]()
    level, depth = [root], 0
    while level:
        for element in level:
            if len(element) or element.attrib:
                alike[element.tag].append(element)
                depths.setdefault(element.tag, depth)
        level, depth = [child for element in level for child in element], depth + 1

    def merit(tag: str) -> tuple[int, ...]:
        fields = headings_in((heading for each in alike[tag] for heading, _ in _cells(each)), options)
        is_named = bool(_ROW_NAME.search(tag))
        return "number" in fields, is_named, len(fields) > 1, len(alike[tag]) > 1, -depths[tag]

    if not alike:
        return [root]
    chosen = max(alike, key=merit)
    return [element for element in root.iter(chosen) if len(element) or element.attrib]


def _cells(element: Element, path: str = "") -> Iterator[tuple[str, str]]:
    """A nested value is headed by its path, so that a publisher's name is not taken for the chart's."""
    for key, value in element.items():
        if not key.startswith(_NOT_DATA):
            yield path + key.rpartition("}")[2], value
    if (text := (element.text or "").strip()) or (path and not len(element) and not element.attrib):
        yield path.removesuffix("/") or "text", text
    by_name = defaultdict(list)
    for child in element:
        if name_of(child) in ("field", "column") and child.get("name"):  # As databases dump a row.
            yield path + child.attrib["name"], text_of(child)
        else:
            by_name[name_of(child)].append(child)
    for name, children in by_name.items():
        if len(children) == 1 and not (name in element.attrib and not path):
            yield from _cells(children[0], f"{path}{name}/")
        else:
            yield f"several {path}{name}", "; ".join(map(text_of, children))


def _bare_limits(headings: list[str], options: ReadOptions) -> Record:
    """The limits of `<bounds><west>` and the like, without their path."""
    if set(LIMITS) & set(headings_in(headings, options)):
        return {}
    groups: dict[str, list[str]] = defaultdict(list)
    for heading in headings:
        if heading.count("/") == 1 and not re.match(r"(?i)plan|panel|inset|several ", heading):
            group, _, name = heading.partition("/")
            groups[group].append(name)
    found = {group: headings_in(names, ReadOptions()) for group, names in groups.items()}
    boxes = [group for group, fields in found.items() if set(LIMITS) <= set(fields)]
    return {f"{boxes[0]}/{found[boxes[0]][limit]}": limit for limit in LIMITS} if len(boxes) == 1 else {}


def _left_over(element: Element, rows: set[Element]) -> Iterator[str]:
    """The outermost elements that hold no row. A header only describes the file."""
    for child in () if element in rows else element:
        if not rows.isdisjoint(child.iter()):
            yield from _left_over(child, rows)
        elif name_of(child).lower() not in ("header", "schema") and (
            child.attrib or len(child) or child.text
        ):
            yield name_of(child)

"""XML, with no entity expanded and nothing fetched. Elements are known by their names without namespace."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from chartdb import limits
from chartdb.errors import ChartdbError
from chartdb.formats.archives import unpacked
from chartdb.formats.kinds import ZIP_START
from chartdb.formats.source import Source


def read_xml(source: Source, encoding: str | None = None) -> Element:
    if source.content.startswith(ZIP_START):  # As KMZ is.
        with unpacked(source) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith((".kml", ".rtz"))]
            names = ["doc.kml"] if "doc.kml" in names else names  # It links to any others.
            if len(names) != 1:
                raise ChartdbError(f"{source.name} holds {len(names)} documents; unpack it, and give each.")
            source = Source(source.name, archive.read(names[0]))
    limits.DOCUMENT_BYTES.check(len(source.content), source.name)
    try:
        root: Element = fromstring(source.text(encoding or source.declared_encoding).lstrip())
    except DefusedXmlException as error:
        raise ChartdbError(
            f"{source.name} declares entities, which are never expanded; save it without."
        ) from error
    except ParseError as error:
        raise ChartdbError(f"{source.name} is not well-formed XML: {error}.") from error
    level, depth = [root], 0
    while level := [child for element in level for child in element]:
        limits.NESTING.check(depth := depth + 1, source.name)
    return root


def name_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def named(element: Element, *names: str) -> Iterator[Element]:
    """The element and those within it that have one of these names, in any letter case."""
    wanted = {name.lower() for name in names}
    return (each for each in element.iter() if name_of(each).lower() in wanted)


def text_of(element: Element | None, *names: str) -> str:
    """All the text of an element, or of the first within it that has one of `names`."""
    if element is not None and names:
        element = next(named(element, *names), None)
    return "" if element is None else "".join(element.itertext()).strip()


def attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), "")

"""What a header says that its fields do not carry, and whether that could change the answer."""

import re
from collections.abc import Iterator, Mapping

from chartdb.formats.angles import LIMITS, PARTS, angle_in, is_coordinate, stem_and_part
from chartdb.formats.layout import Layout, heading_key
from chartdb.text import fold

_DATUM = re.compile(
    r"(?<![a-z])(?:tokyo|(?:wgs|jgd|nad|ed|etrs|osgb|gda|agd|nzgd|sad|psad|grs)[ -]?[0-9]{2,4}"
    r"|epsg:? ?[0-9]{4,5}|pulkovo(?: ?[0-9]{4})?)(?![a-z0-9])|(?:旧?日本|世界)測地系",
    re.IGNORECASE,
)
_OF_DATUM = re.compile(
    r"datum|測地|\b(?:crs|srs|srid|epsg|spheroid|ellipsoid|(?:coordinate|reference) system)\b"
)
_OF_HEIGHTS = re.compile("vertical|sounding|depth|height|tid[ae]|note")
_OF_SCALE = re.compile(r"\b(?:scale|echelle|escala|scala|massstab|skala|schaal|malestok)\b|縮尺")
_OF_PRICE = re.compile(r"\b(?:price|discount|rebate|surcharge|vat|tax|per)\b|単価|価格|定価|割引|税")
_OF_POSITION = re.compile(r"\b(?:lat|latitude|long?|longitude|easting|northing|corner)(?:\b|[0-9])|[緯経]度")
_OF_RADIUS = re.compile("radi[ui]|半径|buffer")
_OTHER_UNIT = re.compile(
    r"\b(?:rad|radians?|gon|grads?|grades|thousands?|millions?|cents?|pence|k|per [0-9]{2,}|000|"
    r"x ?1,?000|1,?000s|000s)\b"
    "|[千万]"
)
_LIKE_A_DATUM = re.compile(r"\(.*(?:datum|測地|\b(?:bessel|tokio|osgb|potsdam|survey|old|local)\b)")
_OF_NOTATION = re.compile(
    r"[dms]+|[nsew]{1,2}|dec\w*|deg\w*|min\w*|sec\w*|(?:north|south|east|west)\w*|positive|negative|in|and|or|of|"
    r"is|signed|datum|lat\w*|lon\w*|[度分秒南北東西緯経十進]+"
)
_OF_HEMISPHERES = re.compile(
    r"\b(?:longitudes? (?:are |is )?west|latitudes? (?:are |is )?south|west longitude|"
    r"south latitude)|西経|南緯"
)
_SERIAL_NAMES = {"no", "nr", "番号", "number", "#"}


def datum_in(heading: str) -> str | None:
    """As in `Latitude (Tokyo)`."""
    found = _DATUM.search(heading)
    return found[0] if found else None


def is_like_a_radius(heading: str) -> bool:
    return bool(_OF_RADIUS.search(fold(heading)))


def refusals(
    layout: Layout, read: Mapping[str, str], unread: Mapping[str, str], is_drawn: bool
) -> Iterator[str]:
    """`read` has each field's heading, and `unread` a cell of each other one. A drawn row has a geometry."""
    for field, heading in read.items():
        if (is_coordinate(field) or field in ("scale", "price")) and _OTHER_UNIT.search(_words(heading)):
            yield f"The column {heading!r} is in a unit that is not read. Convert it, and rename it."
        if (
            is_coordinate(field)
            and "datum" in layout.fields
            and not datum_in(heading)
            and _LIKE_A_DATUM.search(_words(heading))
        ):
            yield (
                f"The heading {heading!r} names a datum that is not understood. "
                "Rename it, and give a column `datum`."
            )
    for heading, cell in unread.items():
        if what := _bearing(heading, layout, read, is_drawn) or _bearing_of_cell(cell, heading, layout, read):
            field = "FIELD" if what == "position" else what
            advice = (
                f'Read it with --map {field}="{heading}", or leave'
                if field not in read
                else "Work it into the figures, or leave"
            )
            yield (
                f"The column {heading!r} could change the {what}, and is not understood. "
                f'{advice} it out with --ignore "{heading}".'
            )


def unknown_words(heading: str) -> list[str]:
    """Those in the brackets of a coordinate's heading, but for its unit, its notation and its datum."""
    said = " ".join(re.findall(r"[(\[]([^)\]]*)", fold(_DATUM.sub("", heading))))
    return [word for word in re.findall(r"[^\W\d_]+", said) if not _OF_NOTATION.fullmatch(word)]


def title_says(title: str) -> str | None:
    """What a title says of the figures below it. Tokyo is also a place."""
    datum = datum_in(title)
    if datum and "84" not in datum and (datum.lower() != "tokyo" or _OF_DATUM.search(fold(title))):
        return "datum"
    return "hemisphere" if _OF_HEMISPHERES.search(fold(title)) else None


def _bearing_of_cell(cell: str, heading: str, layout: Layout, read: Mapping[str, str]) -> str | None:
    is_datum = _DATUM.fullmatch(cell.removesuffix(" datum")) and "84" not in cell
    if is_datum and "datum" in layout.fields.keys() - read.keys():
        return "datum" if cell.lower() != "tokyo" or re.search("geod|system|ref", fold(heading)) else None
    if "price" in read and re.fullmatch("USD|EUR|GBP|JPY|CNY|KRW|AUD|CAD|[$€£¥]", cell):
        return "currency"
    return "scale" if "scale" in read and fold(heading).endswith("scale/unit") else None


def is_vague_number(heading: str) -> bool:
    """Such a column may only count the rows."""
    return heading_key(heading) in _SERIAL_NAMES


def _bearing(heading: str, layout: Layout, read: Mapping[str, str], is_drawn: bool) -> str | None:
    words, fields = _words(heading), layout.fields
    if layout.has_coordinates and _bears_on_position(heading, layout, read, is_drawn):
        return "position"
    if (
        "datum" in fields
        and "datum" not in read
        and _OF_DATUM.search(words)
        and not _OF_HEIGHTS.search(words)
    ):
        return "datum"
    if "scale" in fields and "scale" not in read and _OF_SCALE.search(words):
        return "scale"
    if "price" in fields and _OF_PRICE.search(words):
        return "price"
    return None


def _bears_on_position(heading: str, layout: Layout, read: Mapping[str, str], is_drawn: bool) -> bool:
    stem, part = stem_and_part(heading)
    if (
        part in PARTS
        and any(map(is_coordinate, read))
        and (angle_in(stem) or (not stem and len(heading) > 1))
    ):
        return True
    if "west" in layout.fields:
        is_placed = is_drawn or "outline" in read or "corner1_lat" in read or all(map(read.get, LIMITS))
        return not is_placed and bool(angle_in(heading) or _OF_POSITION.search(_words(heading)))
    if "lat" not in read:
        return False
    # A second position in the row, but not the first again in another notation.
    is_second = _OF_POSITION.search(_words(heading)) and re.search(
        r"(?<![0-9])[2-9]\b|\b(?:to|end)\b", _words(heading)
    )
    return bool(is_second) or (layout.is_of_points and is_like_a_radius(heading))


def _words(heading: str) -> str:
    return fold(re.sub("(?<=[a-z])(?=[A-Z])|_", " ", heading))

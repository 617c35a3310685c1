"""What a file is. Its content decides, and its name only settles a doubt."""

import io
import re
from collections.abc import Collection
from enum import Enum
from typing import NamedTuple

from chartdb.formats.decoding import opening_of
from chartdb.formats.delimited import looks_like_a_table


class Kind(Enum):
    """Each value is the kind's name in a message."""

    TEXT = "plain text"
    TABLE = "a CSV table"
    WORKBOOK = "a workbook"
    JSON = "JSON"
    GEOJSON = "GeoJSON"
    YAML = "YAML"
    XML = "XML"
    KML = "KML"
    GPX = "GPX"
    RTZ = "an RTZ route"
    S124 = "an S-124 warning"
    S128 = "an S-128 catalogue"
    ISO_19115 = "an ISO 19115 catalogue"
    NGA_XML = "NGA's XML"
    OTHER_SPREADSHEET = "a spreadsheet saved as XML, SYLK or DIF"
    HTML = "HTML"
    PDF = "a PDF"
    WORD = "a Word document"
    RTF = "an RTF document"
    EMAIL = "an e-mail"
    SLIDES = "a presentation"
    ZIP = "a zip archive"
    COMPRESSED = "a compressed archive"
    SHAPEFILE = "a Shapefile"
    GEOPACKAGE = "a GeoPackage"
    S57_CELL = "an S-57 cell"
    S57_CATALOGUE = "an S-57 catalogue"
    RASTER = "a BSB or KAP raster chart"
    ACCUMULATION = "an accumulation file"
    IMAGE = "an image"
    DATABASE = "a SQLite database"
    BACKUP = "a chartdb backup"
    UNKNOWN = "binary data"


class Identity(NamedTuple):
    """`root` is the name of an XML file's root element."""

    kind: Kind
    root: str = ""

    def __str__(self) -> str:
        return f"XML with the root <{self.root}>" if self.kind is Kind.XML and self.root else self.kind.value


ZIP_START = b"PK\x03\x04"
COMPOUND_START = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # Office's older container.

_SIGNATURES = {
    Kind.PDF: rb"(?:\xef\xbb\xbf)?\s*%PDF-|.{1,1000}?%PDF-\d\.\d[\r\n]+(?:%[\x80-\xff]|\d+ \d+ obj)",
    Kind.RTF: rb"(?:\xef\xbb\xbf)?\s*\{\\rtf",
    Kind.GEOPACKAGE: rb"SQLite format 3\0.{52}GP(?:KG|1[01])",
    Kind.DATABASE: rb"SQLite format 3\0",
    Kind.SHAPEFILE: rb"\0\0\x27\x0a\0{20}|\x03[\0-\xff][\1-\x0c][\1-\x1f].{3}\0.{4}\0\0",  # .shp or .dbf
    Kind.S57_CATALOGUE: rb"\d{5}[ 1-3]L[E ].{4}\d{5}.{7}0000[^\x1e]*CATD",
    Kind.S57_CELL: rb"\d{5}[ 1-3]L[E ].{4}\d{5}.{7}0000[^\x1e]*DSID",
    Kind.IMAGE: rb"\x89PNG\r|\xff\xd8\xff|GIF8[79]a|II[*+]\0|MM\0[*+]|BM.{4}\0{4}|RIFF.{4}WEBP"
    rb"|%!PS|\0{3}.ftyp(?:hei|avi|mif)",
    Kind.COMPRESSED: rb"\x1f\x8b\x08|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
    Kind.OTHER_SPREADSHEET: rb"ID;P[\w ;]*\r?\n|TABLE\r?\n0,1\r?\n",  # SYLK and DIF
    Kind.ZIP: rb"PK\x05\x06",
}
_ZIP_MEMBERS = {
    Kind.WORKBOOK: r"xl/workbook\.\w+",
    Kind.WORD: r"word/document\d*\.xml",
    Kind.SLIDES: r"ppt/presentation\.xml",
    Kind.BACKUP: r"office_state\.jsonl|chart_kind\.jsonl",
    Kind.SHAPEFILE: r".*\.shp",
    Kind.KML: r"[^/]*\.kml",
    Kind.RTZ: r".*\.rtz",
    Kind.S57_CATALOGUE: r"(?:.*/)?catalog\.031",
    Kind.S57_CELL: r".*\.000",
}
_OPEN_DOCUMENTS = {b"spreadsheet": Kind.WORKBOOK, b"text": Kind.WORD, b"presentation": Kind.SLIDES}
_COMPOUND_STREAMS = {
    Kind.WORD: "WordDocument",
    Kind.EMAIL: "__properties_version1.0",
    Kind.SLIDES: "PowerPoint Document",
    Kind.WORKBOOK: "Workbook",
}
_DAMAGED_DOCUMENTS = {".docx": Kind.WORD, ".doc": Kind.WORD, ".odt": Kind.WORD, ".zip": Kind.ZIP}

_RASTER = re.compile(rb"(?:^|[\r\n]|\xef\xbb\xbf)(?:BSB|NOS|KNP|CHT)/[A-Z]{2}=")
# A record opens with codes and figures, never with words.
_CODES = r"(?![^\n]{0,50}(?:[A-Za-z]{4}|\d[-.]\d))[ -+\--:<-{]{40}"
_RECORD = re.compile(rf"(?m)^(?= {{0,3}}\d)[\d ]{{4}}[\w -]{{3}}[\d ]{{2}}\d{_CODES}", re.ASCII)
_DAMAGED_RECORD = re.compile(r"\s*(?![^\n]{0,60}[a-z]{4})[^,;\t|\r\n]{60}")
_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:\{\s*["}]|\]\s*\Z|\[\s*[-\d"\[]|"[^"\n]*"\s*,))')
_GEOJSON = re.compile(rb'"type"\s*:\s*"(?:Feature|Geometry|(?:Multi)?(?:Point|LineString|Polygon))')
_ROOT = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?([^\W\d][\w.-]*)([\s/][^>]*)?>",
    re.DOTALL | re.IGNORECASE,
)
_ROOTS = {
    "kml": Kind.KML,
    "gpx": Kind.GPX,
    "svg": Kind.IMAGE,
    "broadcast-warn": Kind.NGA_XML,
    "Workbook": Kind.OTHER_SPREADSHEET,
    **dict.fromkeys(("DS_Series", "DS_DataSet", "MD_Metadata", "MI_Metadata"), Kind.ISO_19115),
}
_NAMESPACES = {
    Kind.S124: r"iho\.int/S-?124",
    Kind.S128: r"iho\.int/S-?128",
    Kind.RTZ: r"cirm\.org/RTZ",
    Kind.OTHER_SPREADSHEET: r"vnd\.oasis\.opendocument\.spreadsheet",
}
_PAGE_ROOTS = {"html", "head", "body", "meta"}
_BLOCKS = {"p", "div", "table", "pre", "h1", "h2", "h3", "ul", "ol", "section", "article", "main", "style"}
_TAG = re.compile(r"(?i)<(?:br|p|div|td|tr|span|font|a|b)[\s/>]")
_MAIL_HEADERS = re.compile(r"\s*(?:From .*\n)?(?:[!-9;-~]++:.*\n?(?:[ \t].*\n?)*+){2,}+")
# A message pasted under its From and Subject lines is plain text.
_MAILERS_OWN = re.compile(r"(?im)^(?:MIME-Version:|Content-Type: *\w+/|Received: from |Message-ID: *<)")
_YAML_KEY = r"[a-z_][\w-]*:(?:\s|$)"
_YAML_LINE = re.compile(rf"{_YAML_KEY}|[ #]|- |---|\s*$")


def identify(content: bytes, suffix: str) -> Identity:
    if content.startswith(ZIP_START):
        return Identity(_zip_kind(content, suffix))
    if content.startswith(COMPOUND_START):
        return Identity(_compound_kind(content, suffix))
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, content[:2000], re.DOTALL):
            return Identity(kind)
    if has_raster_header(content):
        return Identity(Kind.RASTER)
    opening = opening_of(content)
    if opening is not None and (markup := _markup(opening, content, suffix)):
        return markup
    # An encrypted or damaged raster chart has only its name to go by.
    if suffix in (".bsb", ".kap"):
        return Identity(Kind.RASTER)
    return Identity(Kind.UNKNOWN if opening is None else _text_kind(opening, content, suffix))


def has_raster_header(content: bytes) -> bool:
    return bool(_RASTER.search(content[:8000]))


def listed(kinds: Collection[Kind]) -> str:
    *others, last = (kind.value for kind in kinds)
    return f"{', '.join(others)} or {last}" if others else last


def _zip_kind(content: bytes, suffix: str) -> Kind:
    from zipfile import BadZipFile, ZipFile

    try:
        with ZipFile(io.BytesIO(content)) as archive:
            names = archive.namelist()
            if "mimetype" in names:
                with archive.open("mimetype") as member:
                    declared = member.read(100).strip().rpartition(b".")[2].removesuffix(b"-template")
                return _OPEN_DOCUMENTS.get(declared, Kind.ZIP)
    except (BadZipFile, OSError, ValueError, RuntimeError, EOFError):
        return _DAMAGED_DOCUMENTS.get(suffix, Kind.WORKBOOK)  # Its reader names the damage.
    held = (k for k, member in _ZIP_MEMBERS.items() if any(re.fullmatch(member, n.lower()) for n in names))
    return next(held, Kind.ZIP)


def _compound_kind(content: bytes, suffix: str) -> Kind:
    from olefile import OleFileIO

    damaged = _DAMAGED_DOCUMENTS.get(suffix, Kind.WORKBOOK)  # Or locked with a password.
    try:
        with OleFileIO(io.BytesIO(content)) as container:
            return next((k for k, stream in _COMPOUND_STREAMS.items() if container.exists(stream)), damaged)
    except (OSError, ValueError, IndexError, RecursionError):
        return damaged


def _markup(opening: str, content: bytes, suffix: str) -> Identity | None:
    """A notice may well open with `<b>` or `<DRAFT>`, so one tag proves nothing."""
    if re.match(r"(?i)\s*<!doctype\s+html", opening) or (
        suffix in (".html", ".htm") and _TAG.search(opening)
    ):
        return Identity(Kind.HTML)
    is_declared = opening.lstrip().startswith(("<?xml", "<!DOCTYPE"))
    if not (found := _ROOT.match(opening)):
        return Identity(Kind.XML) if is_declared else None
    root, attributes = found.groups("")
    closing = content[-400:].replace(b"\0", b"").rstrip().decode("latin-1")
    is_page = suffix in (".html", ".htm") or (root.lower() in _BLOCKS and closing.endswith(">"))
    if root.lower() in _PAGE_ROOTS or (is_page and not is_declared):
        return Identity(Kind.HTML)
    is_closed = not _TAG.match(found[0].strip()) and re.search(rf"[/:]{re.escape(root)}\s*>\Z", closing)
    is_nested = opening[found.end() :].lstrip()[:1] == "<" and not _TAG.match(found[0].strip())
    if not (
        is_declared
        or is_closed
        or (is_nested and "</" in opening)
        or "xmlns" in attributes
        or suffix == ".xml"
    ):
        return None
    by_namespace = (kind for kind, name in _NAMESPACES.items() if re.search(name, attributes, re.IGNORECASE))
    return Identity(_ROOTS.get(root) or next(by_namespace, Kind.XML), root)


def _text_kind(opening: str, content: bytes, suffix: str) -> Kind:
    if _JSON.match(opening) or (suffix in (".json", ".geojson") and opening.lstrip()[:1] in ("{", "[")):
        is_object = opening.lstrip().startswith("{")
        return Kind.GEOJSON if is_object and _GEOJSON.search(content.replace(b"\0", b"")) else Kind.JSON
    if (headers := _MAIL_HEADERS.match(opening)) and (suffix == ".eml" or _MAILERS_OWN.search(headers[0])):
        return Kind.EMAIL
    if _is_yaml(opening, suffix):
        return Kind.YAML
    # The name alone proves nothing, but it lets a damaged record be refused as a record.
    if _RECORD.search(opening[:5000]) or (suffix == ".dat" and _DAMAGED_RECORD.match(opening)):
        return Kind.ACCUMULATION
    return Kind.TABLE if suffix in (".csv", ".tsv") or looks_like_a_table(opening) else Kind.TEXT


def _is_yaml(opening: str, suffix: str) -> bool:
    """A notice's own `Position: ...` lines are valid YAML too, but they do not nest."""
    if opening.startswith("%YAML"):
        return True
    lines = opening.splitlines()[:200]
    if suffix in (".yaml", ".yml"):
        return any(re.match(r"[ -]*[\w\"' -]+:(?:\s|$)", line) for line in lines)
    nests = any(re.match(rf"(?: +(?:- )?|- ){_YAML_KEY}", line) for line in lines)
    first = next((line for line in lines if line.strip() and not line.startswith(("#", "---"))), "")
    return nests and bool(re.match(f"(?:- )?{_YAML_KEY}", first)) and all(map(_YAML_LINE.match, lines))

"""The door: a file is known by its content, and a command that does not read that kind says so."""

import gzip
import io
import zipfile

import openpyxl
import pytest

from chartdb.formats import source as door
from chartdb.formats.kinds import Kind
from chartdb.formats.source import Source
from chartdb.notices.files.context import Reading
from chartdb.notices.files.reading import read_notices
from support import shared, zipped

WRECK = "WRECK IN 35-27.0N 139-40.0E."
SAMPLES = [
    (Kind.TEXT, WRECK),
    (Kind.TEXT, f"<b>{WRECK}</b>"),
    (Kind.TEXT, f"<DRAFT> {WRECK}"),
    (Kind.TEXT, f"[1] {WRECK}"),
    (Kind.TEXT, f"FROM: COAST GUARD\nTO: ALL SHIPS\n\n{WRECK}"),
    (Kind.TEXT, "title: Wreck\nposition: 35-27.0N 139-40.0E\n"),
    (Kind.TEXT, f"{WRECK}\n0700 to 1700 until further notice. Mariners are to keep well clear."),
    (Kind.TEXT, "2026 12 01 0900 35-27.0N 139-40.0E 35-28.0N 139-41.0E 35-29.0N 139-42.0E"),
    (Kind.TEXT, f"From: a@example.org\nSubject: Wreck\n\n{WRECK}"),
    (Kind.TEXT, "- New wreck\n- position: 35-27.0N 139-40.0E"),
    (Kind.XML, "<charts>\n<chart>1</chart>\n<chart>2</ch"),
    (Kind.TABLE, "number;title\n1;Bay\n"),
    (Kind.JSON, '[{"chartNumber": "1", "geometry": {"type": "Polygon"}}]'),
    (Kind.GEOJSON, '{"features": [], "type": "FeatureCollection"}'),
    (Kind.YAML, "charts:\n  - number: 1\n    title: Bay\n"),
    (Kind.XML, "<charts><chart>1</chart></charts>"),
    (Kind.KML, '<?xml version="1.0"?>\n<!-- <gpx> -->\n<kml><Placemark/></kml>'),
    (Kind.GPX, '<gpx xmlns="http://www.topografix.com/GPX/1/1"/>'),
    (Kind.HTML, f"<!doctype html>{WRECK}"),
    (Kind.HTML, f"<p>{WRECK}</p>"),
    (Kind.EMAIL, f"\nFrom: a@example.org\nMIME-Version: 1.0\nSubject: Wreck\n\n{WRECK}"),
    (Kind.RTF, b"{\\rtf1 Wreck}"),
    (Kind.PDF, b"%PDF-1.7\n"),
    (Kind.IMAGE, b"\x89PNG\r\n\x1a\n"),
    (Kind.WORD, zipped({"word/document.xml": ""})),
    (Kind.WORD, zipped({"mimetype": "application/vnd.oasis.opendocument.text"})),
    (Kind.SHAPEFILE, zipped({"a/charts.SHP": "", "a/charts.dbf": ""})),
    (Kind.ZIP, zipped({"charts.csv": "number\n1"})),
    (Kind.COMPRESSED, gzip.compress(b"number\n1")),
    (Kind.UNKNOWN, bytes(range(256))),
]


@pytest.mark.parametrize(("kind", "content"), SAMPLES, ids=[kind.name for kind, _ in SAMPLES])
def test_the_content_tells_the_kind_in_any_encoding(kind, content):
    encodings = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")
    for saved in [content] if isinstance(content, bytes) else map(content.encode, encodings):
        assert Source("file.xlsx", saved).kind is kind


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("exchange/noaa-rnc-catalogue.xml", Kind.ISO_19115),
        ("exchange/s128-example.gml", Kind.S128),
        ("exchange/s124/datasetpoint.xml", Kind.S124),
        ("exchange/s57/CATALOG.031", Kind.S57_CATALOGUE),
        ("exchange/s57/US5MD1MC.000", Kind.S57_CELL),
        ("exchange/rtz/DefaultWaypoint.rtz", Kind.RTZ),
        ("exchange/rtz/defaultwaypoint.rtzp", Kind.RTZ),
        ("notices/nga-hydrolant-2012-part.xml", Kind.NGA_XML),
        ("notices/denmark-2015-week-49.html", Kind.HTML),
        ("cases/files/charts.gpkg", Kind.GEOPACKAGE),
        ("accumulation/example.dat", Kind.ACCUMULATION),
    ],
)
def test_real_files_are_known_without_their_names(name, kind):
    assert Source("file", shared(name).read_bytes()).kind is kind


@pytest.mark.parametrize(
    "command",
    ["import", "extract", "find --file", "gazetteer import", "area import", "control import", "stock import"],
)
def test_a_command_names_the_kind_that_it_refuses_and_those_that_it_reads(office, command):
    told = office.run(command, office.write("a.csv", b"\x89PNG\r\n\x1a\n"), status=1).err
    assert "is an image" in told and "a workbook" in told and "--encoding" not in told


def test_restore_names_what_it_was_given(new_office):
    office = new_office(None)
    assert "it is a PDF" in office.run("restore", office.write("a", b"%PDF-1.7\n"), status=1).err


def test_a_file_is_decoded_once(monkeypatch):
    calls, decode = [], door.decode
    monkeypatch.setattr(door, "decode", lambda *given: calls.append(given) or decode(*given))
    read_notices([Source("a", f"id,text\n1,{WRECK}\n".encode())], Reading())
    assert len(calls) == 1


def test_a_strict_workbook_with_an_odd_font_shows_its_formats_and_errors(office):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ["number", "title"], [101, "#REF!"]:
        book.active.append(row)
    book.active["A2"].number_format = "0000"
    book.save(content)
    usual = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    with zipfile.ZipFile(content) as archive:
        parts = {
            name: archive.read(name)
            .replace(usual, b"http://purl.oclc.org/ooxml/spreadsheetml/main")
            .replace(b'family val="2"', b'family val="34"')
            for name in archive.namelist()
        }
    told = office.run("import", office.write("a.xlsx", zipped(parts)), status=1).err
    assert "0101" in told and "spreadsheet error" in told

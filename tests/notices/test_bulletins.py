"""Notices and bulletins in the forms that offices publish."""

import io
import zlib
from email.message import EmailMessage

import pytest
import typst
from pypdf import PdfWriter

from chartdb import limits
from chartdb.errors import ChartdbError
from chartdb.formats.source import Source
from chartdb.notices.files.context import Reading
from chartdb.notices.files.reading import read_notices
from chartdb.notices.files.splitting import split_bulletin
from chartdb.notices.files.writing import text_for
from chartdb.notices.reader import read_text
from support import names, read_csv, shared, zipped

WEEK = """Weekly Edition 12. A drifting buoy was seen in 35° 01´·0N., 139° 01´·0E.
1250*   JAPAN - Tokyo Wan - Buoy.
Source: Port authority
Chart 1 [ previous update 1101/26 ] WGS84 DATUM
Insert buoy 35° 27´·0N., 139° 40´·0E.
1234(T)/26* JAPAN - Sagami Nada - Works.
Source: Coast guard notice 12/26
1. Works are in progress in an area bounded by:
35° 10´·0N., 139° 30´·0E.
35° 10´·0N., 139° 40´·0E.
35° 00´·0N., 139° 40´·0E.
2. Former Notice
998(T)/25 is cancelled.
Charts affected - 1 - 2
1250 JAPAN - Tokyo Wan - Buoy. (continued)
Chart 2 [ previous update 1102/26 ] WGS84 DATUM
Delete buoy 35° 28´·0N., 139° 40´·0E.
1199   JAPAN - Izu - Light.
Source: Lighthouse service
Amend light to, Fl.10s12M 34° 40´·0N., 139° 00´·0E.
UPDATES TO ADMIRALTY SAILING DIRECTIONS
Anchor in 34° 00´·0N., 139° 00´·0E.
"""
READ = {
    "preface": ["point"],
    "1250": ["point", "point"],
    "1234(T)/26": ["area"],
    "1199": ["point"],
    "after 1199": ["point"],
}
WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
WRECK = "Wreck in 35-27.0N 139-40.0E."


def notices(content, name="week", **options):
    return read_notices(
        [Source(name, content.encode() if isinstance(content, str) else content)], Reading(**options)
    )


def kinds(found):
    assert [notice.unread for notice in found] == [[]] * len(found)
    return {notice.id: [shape.kind for shape in notice.shapes] for notice in found}


def as_pdf(text):
    """On pages so short that their headers fall within the notices."""
    lines = "\n\n".join(f'#"{line}"' for line in text.splitlines())
    page = "#set page(height: 7cm, margin: (y: 0.7cm), header: text(7pt, context [II, page #here().page()]))"
    return typst.compile(f"{page}\n{lines}".encode())


def locked(pdf, password):
    writer, content = PdfWriter(clone_from=io.BytesIO(pdf)), io.BytesIO()
    writer.encrypt(password, "the owner's")
    writer.write(content)
    return content.getvalue()


def as_docx(text, doctype=""):
    lines = "".join(
        f'<w:p><w:r><w:t xml:space="preserve">{line}</w:t></w:r></w:p>' for line in text.splitlines()
    )
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    return zipped(
        {
            "_rels/.rels": '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f'<Relationship Id="r" Type="{kind}" Target="word/document.xml"/></Relationships>',
            "word/document.xml": f'{doctype}<w:document xmlns:w="{WORD}">'
            f"<w:body>{lines}</w:body></w:document>",
        }
    )


def as_mail(**attachments):
    message = EmailMessage()
    message["Subject"] = "This week"
    message.set_content("Please see the attachment.")
    for name, content in attachments.items():
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return bytes(message)


FORMS = {
    "text": lambda: WEEK,
    "pdf": lambda: as_pdf(WEEK),
    "pdf locked against editing": lambda: locked(as_pdf(WEEK), ""),
    "docx": lambda: as_docx(WEEK),
    "html": lambda: "<html><p>" + WEEK.replace("\n", "<br>\n").replace("°", "&deg;"),
    "rtf": lambda: ("{\\rtf1\\ansi " + WEEK.replace("\n", "\\par\n") + "}").encode("cp1252"),
    "mail": lambda: as_mail(week=as_pdf(WEEK)),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_week_in_geographical_order_is_split_alike_in_every_form(form):
    assert kinds(notices(FORMS[form]())) == READ


def test_the_command_says_how_many_and_a_draft_picks_one(demo):
    demo.write("week.txt", WEEK)
    assert "3 notices found, and 2 other texts" in demo.run("extract week.txt").err
    assert [len(each["shapes"]) for each in demo.json("extract week.txt --whole")["notices"]] == [6]
    ids = [each["id"] for each in demo.json("extract week.txt", demo.write("one.txt", WRECK))["notices"]]
    assert ids == [*READ, "one"]
    assert "1234(T)/26" in demo.run("notice draft week.txt --title Works", status=1).err
    drafted = demo.run("notice draft week.txt --title Works --notice 1234")
    assert "--kind" in drafted.err
    assert demo.json("notice show 10")["text"].startswith("1234(T)/26*")


@pytest.mark.parametrize("printed", [False, True])
def test_the_danish_week_is_its_twenty_notices(office, browser, printed):
    week = shared("notices/denmark-2015-week-49.html")
    if printed:
        page = browser.new_page()
        page.goto(week.absolute().as_uri())
        week = office.write(
            "week.pdf", page.pdf(display_header_footer=True, margin={"top": "2cm", "bottom": "2cm"})
        )
        page.close()
    office.run("import", shared("catalogues/denmark-niord.json"))
    found, pasted = (
        office.json("extract", file)["notices"] for file in (week, shared("notices/denmark-2015-week-49.csv"))
    )
    assert {n["id"]: names(n["charts"]) for n in found} == {n["id"][:4]: names(n["charts"]) for n in pasted}
    assert sum(len(notice["comparison"]["agreed"]) for notice in found) == 40


def test_a_year_of_warnings_is_split_at_its_numbers_and_no_warning_alone():
    rows = read_csv(shared("notices/nga-hydrolant-2012.csv"))
    assert [row["id"] for row in rows if len(split_bulletin(row["text"]).pieces) > 1] == []
    pieces = split_bulletin(
        "".join(f"312316Z DEC 12\n{row['id']}(35).\n{row['text']}\n" for row in rows)
    ).pieces
    assert [piece.number for piece in pieces] == [row["id"] for row in rows]
    found = notices(shared("notices/nga-hydrolant-2012-part.xml").read_bytes())
    texts = {row["id"]: row["text"] for row in rows}
    assert len(found) == 30 and all(notice.shapes == read_text(texts[notice.id]).shapes for notice in found)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        (f"1. Bay\n1. {WRECK}\n2. Keep clear.\nChart 1\n2. Sound\n{WRECK}\nChart 2", ["1", "2"]),
        (f"Notice No. 7 of 2026\n{WRECK}\n\nNotice No. 9 of 2026\n{WRECK}", ["7 of 2026", "9 of 2026"]),
        (f"4年83項 本州南岸\n{WRECK}\n4年84項 本州東岸\n{WRECK}", ["4年83項", "4年84項"]),
        (f"ZCZC IA01\n{WRECK}\nNNNN\nZCZC IA02\nWZ 124\n{WRECK}\nNNNN", ["ZCZC IA01", "WZ 124"]),
        (f"207 AUSTRALIA - Wreck.\n{WRECK}\n201 AUSTRALIA - Buoy.\n{WRECK}", ["207", "201"]),
        (f"71234. * Oslofjorden\n{WRECK}\n71100. * Bergen\n{WRECK}", ["71234", "71100"]),
        (f"HYDROPAC 802/26.\n1. FOLLOWS\nHYDROPAC 700/26.\n2. {WRECK}", [None]),
        (f"1. Wrecks\n{WRECK}\n2. More wrecks\n{WRECK}\nCharts 1, 2", [None]),
        ("Buoys:\n101. Red 35-27.0N 139-40.0E\n102. Green 35-28.0N 139-40.0E", [None]),
        (f"NAVAREA XI 12/26\n{WRECK}\nNAVAREA XI 12/26\n{WRECK}", [None]),
        ("IN FORCE:\nNAVAREA XI 12/26\nNAVAREA XI 13/26\nNAVAREA XI 14/26\nEND", [None]),
    ],
)
def test_items_rows_and_translations_are_no_notices(text, numbers):
    assert [piece.number for piece in split_bulletin(text).pieces] == numbers


def test_a_tracked_deletion_is_not_read():
    [notice] = notices(rb"{\rtf1 Wreck in 35-{\deleted 1}27.0N 139-40.0E.{\deleted Tokyo datum.}}")
    assert notice.text == WRECK


def test_a_preface_gives_its_datum_to_each_notice():
    text = f"Positions are referred to Tokyo datum.\n101. Bay\n{WRECK}\n102. Sound\nWGS 84\n{WRECK}"
    assert [notice.datum for notice in notices(text)] == ["Tokyo", "WGS84"]


def test_the_limit_is_for_each_notice(monkeypatch):
    monkeypatch.setattr(limits, "NOTICE_LENGTH", limits.NOTICE_LENGTH._replace(most=400))
    assert kinds(notices(WEEK)) == READ
    with pytest.raises(limits.LimitError):
        notices(WEEK, whole=True)


@pytest.mark.parametrize(
    ("xml", "shapes"),
    [
        (
            "<kml><Placemark><Point><coordinates>-70.5,-33.25,0</coordinates></Point></Placemark></kml>",
            [("point", 0)],
        ),
        ('<gpx><wpt lat="-33.25" lon="-70.5"><desc>Keep 500 m clear</desc></wpt></gpx>', [("point", 500)]),
        (
            '<gpx><rte><rtept lat="-33.25" lon="-70.5"/><rtept lat="-33" lon="-70"/></rte></gpx>',
            [("line", 0)],
        ),
        (
            '<Dataset xmlns="http://www.iho.int/S124/2.0"><Polygon><exterior><posList>'
            "-33.25 -70.5 -33 -70.5 -33 -70 -33.25 -70.5</posList></exterior></Polygon></Dataset>",
            [("area", 0)],
        ),
    ],
)
def test_geometry_keeps_its_axes_and_survives_as_text(xml, shapes):
    [notice] = notices(xml)
    assert [(shape.kind, (shape.wider or shape).radius_m) for shape in notice.shapes] == shapes
    assert str(notice.shapes[0].positions[0]) == "33-15.00S 070-30.00W"
    assert {s.positions for s in read_text(text_for(notice)).shapes} == {notice.shapes[0].positions}


def test_the_danish_s124_warning_is_one_point():
    [notice] = notices(shared("exchange/s124/datasetpoint.xml").read_bytes())
    assert (notice.id, [(p.lat, p.lon) for s in notice.shapes for p in s.positions]) == (
        "327/2024",
        [(54.6586333, 10.63625)],
    )


def test_unknown_xml_and_unreadable_attachments_are_told():
    [notice] = notices(f"<week><item>{WRECK}</item></week>")
    assert read_text(text_for(notice)).unread
    assert len(notice.shapes) == 1 and "<week>" in notice.unread[0].reason
    assert "is an image" in notices(as_mail(a=b"\x89PNG\r\n"))[0].unread[0].reason


ENTITY = '<!DOCTYPE a [<!ENTITY b "35-27.0N 139-40.0E">]>'


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: typst.compile(b"#rect()"), "it is a scan"),
        (lambda: locked(as_pdf(WRECK), "secret"), "needs a password"),
        (lambda: as_pdf(WRECK)[:400], "damaged"),
        (lambda: f"{ENTITY}<kml><Placemark><name>&b;</name></Placemark></kml>", "entities"),
        (lambda: as_docx("&b;", ENTITY), "entities"),
        (lambda: as_docx(" " * 20_000), "unpacked document"),
        (lambda: b"%PDF-1.7\nstream\n" + zlib.compress(b" " * 20_000), "unpacked document"),
    ],
)
def test_a_document_that_cannot_be_read_is_refused_with_the_cause(make, cause, monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENT_BYTES", limits.DOCUMENT_BYTES._replace(most=19_000))
    with pytest.raises(ChartdbError, match=cause):
        notices(make())


@pytest.mark.parametrize("header", ["id,text", "id,text,"])
def test_a_column_with_no_heading_is_a_warning_unless_it_holds_a_position(office, header):
    assert (
        "no heading"
        in office.run("extract", office.write("a.csv", f"{header}\n1,{WRECK},x\n2,{WRECK},y\n")).err
    )
    office.run("extract", office.write("a.csv", f"{header}\n1,Wreck, at 35-27.0N 139-40.0E\n"), status=1)


def test_the_desk_and_the_api_take_several_files(site, visit):
    files = {"week.pdf": as_pdf(WEEK), "one.txt": WRECK.encode()}
    answer = site.api("editor").post("/api/extract", files=[("file", pair) for pair in files.items()]).json()
    assert [notice["id"] for notice in answer["notices"]] == [*READ, "one"]
    page = visit(site, "editor")
    page.goto("/")
    page.locator("[name=file]").set_input_files(
        [{"name": n, "mimeType": "", "buffer": b} for n, b in files.items()]
    )
    page.locator("#notices").wait_for()
    assert page.locator("#notices b").all_inner_texts() == [*READ, "one"]
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert "1234(T)/26" in download.value.path().read_text("utf-8")
    with page.expect_popup() as opened:
        page.locator("#notices a", has_text="1234").click()
    page = opened.value
    page.get_by_role("button", name="Make a draft notice").click()
    assert "Sagami" in page.inner_text("main") and "Lighthouse" not in page.inner_text("main")

"""Reports as an office would file them: on paper, in a terminal and in a browser."""

import io
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from chartdb.rendering import pdf
from chartdb.rendering.plain import as_table, terminal_width
from chartdb.rendering.report import Report, Section
from chartdb.rendering.terminal import width_of

HEAD = "number,title,scale,west,south,east,north\n"


def pages_of(office, command, *more, status=0):
    office.run(command, *more, "--out", path := office.folder / "out.pdf", status=status)
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def test_charts_with_no_scale_go_smallest_outline_first(office):
    office.load(
        f"{HEAD}5,Ocean,,100,0,170,60\n60,Bay,,139,35,140,36\n700,Port,,139.4,35.4,139.6,35.6\n8,Coast,9000000,90,0,179,70"
    )
    assert [hit["number"] for hit in office.json("find 35.5 139.5")["charts"]] == ["8", "700", "60", "5"]
    [notice] = office.json("extract", office.write("n.txt", "Wreck 35-30.0N 139-30.0E"))["notices"]
    assert [hit["number"] for hit in notice["charts"]] == ["8", "700", "60", "5"]


def test_the_printed_gazetteer_leaves_out_only_inland_places(office):
    office.load(f"{HEAD}1,Ocean,5000000,120,20,160,50")
    places = "Matsumoto,town,36.24,137.97\nChoshi,town,35.73,140.83\nErimo,seamount,40.9,144.9"
    places += "\nSpeck,island,30,150"
    office.run("gazetteer import", office.write("p.csv", f"name,kind,lat,lon\n{places}"))
    cover, body = pages_of(office, "gazetteer")
    assert "Inland places left out: 1." in cover
    assert re.findall("Matsumoto|Choshi|Erimo|Speck", body) == ["Choshi", "Erimo", "Speck"]
    assert len(office.json("gazetteer")["places"]) == 4


def test_an_extraction_and_a_chart_have_a_map_and_the_offices_name(demo):
    pages = pages_of(
        demo, "extract", demo.write("n.txt", "Wreck 35-27.0N 139-40.0E. Buoy 35-77.0N 139-40.0E"), status=1
    )
    assert len(pages) <= 2 and "Not read: 35-77.0N" in pages[0]
    for page in (pages[0], pages_of(demo, "show D101")[0]):
        assert "Demonstration Office" in page and re.search(r"139°\s*\d", page)


def test_a_pdf_in_parts_keeps_every_row_and_its_page_numbers(monkeypatch):
    monkeypatch.setattr(pdf, "_CELLS_IN_A_PART", 100)
    report = Report("Long", [Section("Rows", ("A", "B"), [(f"row{at}", at) for at in range(170)])], dict)
    made = pdf.as_pdf(report)
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(made)).pages]
    assert re.findall(r"row(\d+)", " ".join(pages)) == [str(at) for at in range(170)]
    assert [page.split()[-1] for page in pages] == [str(at) for at in range(1, len(pages) + 1)]
    assert len(pages) > 3 and made == pdf.as_pdf(report)


@pytest.mark.parametrize("room", [40, 80, 120])
def test_a_table_fits_the_terminal_and_loses_nothing(room):
    row = ["東京湾" * 20, "x" * 130, 12345, *(f"word{at} " * at for at in range(1, 9))]
    report = Report("", [Section("", [f"H{at}" for at in range(11)], [row])], dict, ["note " * 40])
    piped, token = as_table(report), terminal_width.set(room)
    fitted = as_table(report)
    terminal_width.reset(token)
    assert max(map(width_of, fitted.splitlines())) <= room < max(map(width_of, piped.splitlines()))
    for part in ("東", "x", "12,345", "word8", "note", "H10"):
        assert fitted.count(part) == piped.count(part)


def test_the_catalogue_has_the_offices_front_matter_and_only_the_agents_that_it_names(office):
    office.load(f"{HEAD}101,101 Tokyo Bay,50000,139,35,140,36")
    office.run("stock recipient add A Seabooks")
    office.run("stock recipient add B Navy")
    office.run("setting preface", "# Ordering\nWrite to #us.")
    office.run("setting agents A,Z")
    book = " ".join(pages_of(office, "catalogue"))
    assert "Ordering Write to #us." in book and "Seabooks" in book
    assert not re.search("Navy|101 101|INT numbers", book)
    assert "names Z" in office.run("catalogue --format json").err


def test_the_catalogues_page_shows_one_part_and_finds_a_chart(demo, browser):
    demo.run("catalogue --out", path := demo.folder / "book.html")
    with browser.new_page() as page:
        page.goto(path.as_uri())
        expect(page.locator(".part:visible")).to_have_count(1)
        expect(page.locator("tr:visible")).to_have_count(0)
        page.get_by_role("searchbox").fill("yokohama")
        page.keyboard.press("Enter")
        expect(page.locator("tr:target")).to_be_visible()
        expect(page.locator("tr:target")).to_contain_text("D101")

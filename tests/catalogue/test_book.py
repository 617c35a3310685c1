"""The catalogue's maps, PDF and web page, read back as a mariner would meet them."""

import io
import json
import random
import re
from itertools import combinations

import pytest
import shapely
from pypdf import PdfReader

from chartdb.catalogue import book_pdf
from chartdb.geo.plane import Box, folded
from chartdb.rendering.maps.index_map import Limits
from chartdb.rendering.maps.splitting import index_maps
from support import shared

HEADINGS = "number,title,scale,west,south,east,north\n"


def printed(office, name, *options):
    office.run("catalogue", "--out", name, *options)
    return office.folder / name


def read_back(path):
    reader = PdfReader(io.BytesIO(path.read_bytes()))
    return reader, [" ".join(page.extract_text().split()) for page in reader.pages]


def one_page(office, west, south, east, north):
    pages = f"page,name,west,south,east,north\n1,Home waters,{west},{south},{east},{north}\n"
    office.run("page import", office.write("pages.csv", pages).name)


def harbours(count):
    rng = random.Random(1)
    corners = [(10 + rng.random(), 55 + rng.random()) for _ in range(count)]
    return HEADINGS + "".join(
        f"H{at},Harbour,10000,{x:.3f},{y:.3f},{x + 0.05:.3f},{y + 0.03:.3f}\n"
        for at, (x, y) in enumerate(corners)
    )


@pytest.fixture
def opened(browser):
    page = browser.new_page(java_script_enabled=False)
    yield lambda path: (page.goto(path.as_uri()), page)[1]
    page.close()


def test_denmarks_book_holds_every_chart_with_its_fonts_and_no_pictures(office):
    source = shared("catalogues/denmark-niord.json")
    office.run("import", source)
    reader, pages = read_back(printed(office, "book.pdf"))
    index = " ".join(page for page in pages if page.startswith("Numerical index")).split()
    assert {chart["chartNumber"] for chart in json.loads(source.read_bytes())} <= set(index)
    assert "Østersøen" in " ".join(index)
    assert not any(page.images for page in reader.pages)
    fonts = [
        font["/DescendantFonts"][0] for page in reader.pages for font in page["/Resources"]["/Font"].values()
    ]
    assert all({"/FontFile2", "/FontFile3"} & set(font["/FontDescriptor"]) for font in fonts)


def test_contents_and_bookmarks_lead_to_their_pages_in_a_book_set_in_parts(office, monkeypatch):
    monkeypatch.setattr(book_pdf, "_ROWS_IN_A_PART", 70)
    office.load(harbours(80))
    one_page(office, 10, 55, 11.1, 56.1)
    reader, pages = read_back(printed(office, "book.pdf"))
    marks = [mark for entry in reader.outline for mark in (entry if isinstance(entry, list) else [entry])]
    titles = [" ".join(mark.title.split()) for mark in marks]
    assert titles[0] == "Contents" and any(title.startswith("1b Home waters") for title in titles)
    for mark, title in zip(marks[1:], titles[1:], strict=True):
        at = reader.get_destination_page_number(mark)
        assert pages[at].startswith(" ".join(title.split()[:3]))
        assert re.search(rf"\D{reader.page_labels[at]}$", pages[at])
        ending = "".join(title.split()[-2:])
        assert ending + reader.page_labels[at] in pages[1].replace(" ", "")
    index = [page for page in pages if page.startswith("Numerical index")]
    assert len(index) > 1 and all("Chart Title Scale" in page for page in index)
    assert re.findall(r"H\d+", " ".join(index)) == [f"H{at}" for at in range(80)]


@pytest.mark.parametrize("name", ["book.pdf", "book.html"])
def test_the_same_data_and_date_give_the_same_bytes(office, name):
    office.load(harbours(5))
    assert len({printed(office, name, "--on", "2030-01-01").read_bytes() for _ in range(2)}) == 1


def test_one_page_in_japanese_has_no_cover_and_keeps_markup_as_text(office):
    office.load(HEADINGS + "<b>1,東京湾 #strong[x] <i>,50000,139.6,35.2,140,35.7\n")
    one_page(office, 139, 35, 141, 36)
    _, [page] = read_back(printed(office, "page.pdf", "--page", "1", "--lang", "ja"))
    assert "東京湾 #strong[x] <i>" in page and "メルカトル図法" in page.replace(" ", "")
    assert page.lower().count("<b>1") == 2
    html = printed(office, "page.html", "--page", "1").read_text().lower()
    assert "<i>" not in html and "<b>" not in html


def test_outlines_and_rows_link_to_each_other_without_scripts(office, opened):
    office.load(HEADINGS + "1,Bay,50000,10.2,55.2,10.6,55.5\n2,Ocean,900000,0,50,20,60\n")
    one_page(office, 10, 55, 11, 56)
    page = opened(printed(office, "book.html"))
    page.locator(".plate svg a text").click()
    assert "Bay" in page.locator("tr:target").inner_text()
    page.locator("tr:target a").click()
    assert page.locator("svg a:target title").text_content() == "1 Bay"
    assert page.locator("figcaption").inner_text() == "Covering the whole of this map: 2"
    ids = re.findall(r' id="([^"]+)"', page.content())
    assert len(ids) == len(set(ids)) and set(re.findall(r'href="#([^"]+)"', page.content())) <= set(ids)


@pytest.mark.parametrize(
    ("trace", "drawn"), [("1111", "LTRB"), ("1011", "TRB"), ("0110", "LT"), ("0000", "")]
)
def test_an_edge_is_drawn_if_the_vertex_it_ends_at_is_flagged(office, trace, drawn):
    ring = "179 50, 179 51, -179 51, -179 50, 179 50"
    office.load(f'number,title,scale,outline,trace\n1,Strait,90000,"POLYGON (({ring}))",{trace}\n')
    one_page(office, 178, 49, -178, 52)
    outline = re.search(r'id="outline-page-1-panel-1">(.*?)</a>', printed(office, "a.html").read_text())[1]
    assert ("<rect" in outline) == (not drawn)
    assert sides_of(outline) == set(drawn)


def sides_of(outline):
    """Which sides of a rectangle its path holds, by their place about the path's middle."""
    middles = []
    for run in re.findall(r"M([^M\"]+)", "".join(re.findall(r' d="([^"]+)"', outline))):
        x, y, *steps = map(float, re.findall(r"-?[\d.]+", run))
        for dx, dy in zip(steps[::2], steps[1::2], strict=True):
            middles.append((x + dx / 2, y + dy / 2, abs(dx) > abs(dy)))
            x, y = x + dx, y + dy
    return {"TB"[y > 200] if level else "LR"[x > 380] for x, y, level in middles}


@pytest.mark.parametrize(("west", "south"), [(10, 55), (177, 50), (-60, 76)])
def test_a_crowded_page_labels_every_outline_once_and_no_two_labels_overlap(west, south):
    rng, boxes = random.Random(west), [(west + 3, south + 3, 0.01)] * 30
    boxes += [
        (west + 6 * rng.random(), south + 4 * rng.random(), 3 * rng.random() ** 4 + 0.01) for _ in range(90)
    ]
    limits = [
        Limits(folded(shapely.box(x, y, x + size, y + size / 2)), f"{11000 + at}", f"a{at}")
        for at, (x, y, size) in enumerate(boxes)
    ]
    maps = index_maps(limits, Box(west, south, west + 6, south + 4))
    assert sorted(each.label for one in maps for each in one.shown) == [each.label for each in limits]
    for one in maps:
        assert one.mercator.view.east - one.mercator.view.west < 60
        labels = [shapely.box(*mark.spot.box) for mark in one.main.marks]
        assert not any(a.intersects(b) for a, b in combinations(labels, 2))
        assert shapely.covers(shapely.box(*one.mercator.frame), labels).all()
        assert all(each.ground.covers(folded(shapely.box(*one.mercator.view))) for each in one.enclosing)


def test_a_chart_put_on_a_page_from_outside_its_area_is_still_drawn():
    [drawn] = index_maps([Limits(shapely.box(20, 60, 21, 61), "7", "a")], Box(10, 55, 11, 56))
    assert [word.text for mark in drawn.marks for word in mark.words] == ["7"]

"""Tiers, each chart's own correction, and the weekly edition that prints them."""

import io
import math
import re
from datetime import date
from xml.etree.ElementTree import fromstring

import pypdfium2
import pytest
import typst
from pyproj import Geod

from chartdb.notices.reader import read_text
from chartdb.notices.wording.instructions import proposed
from faults import FIXTURES

CHARTS = """number,title,scale,datum,int_number,edition,west,south,east,north
1,Harbour,10000,Tokyo,9100,1,139.6,35.4,139.7,35.5
2,Bay,40000,,,1,139.5,35.2,139.9,35.6
3,Approaches,150000,,,1,139,34.8,140.2,35.8
4,Ocean,3500000,,,1,130,25,150,45
5,Unscaled,,,,1,139.4,35.1,140,35.7
"""
BUOY = "Insert light-buoy, Fl.Y.4s 35-27.25N 139-39.50E"
YEAR = date.today().year


@pytest.fixture
def desk(office):
    office.load(CHARTS)
    return office


def draft(desk, text, *options):
    return desk.json("notice draft --title Subject", desk.write("n.txt", text), *options)


def publish(desk, id):
    desk.run("notice verify", id)
    return desk.json("notice publish", id)


def tiers(desk, text):
    [notice] = desk.json("extract", desk.write("n.txt", text))["notices"]
    return {hit["number"]: hit["tier"] for hit in notice["charts"]}


def corrections(notice):
    return {
        chart["number"]: [
            (line["verb"], [[point["text"] for point in run] for run in line["runs"]])
            for line in chart["correction"]
        ]
        for chart in notice["charts"]
    }


def test_charts_are_ranked_by_their_ratio_to_the_largest_scale(desk):
    assert tiers(desk, BUOY) == {
        "1": "largest",
        "2": "likely",
        "3": "consider",
        "4": "unlikely",
        "5": "consider",
    }
    assert "estimated from the outline" in desk.run("extract n.txt --format csv").out
    desk.run("setting tier-likely 2")
    assert tiers(desk, BUOY)["2"] == "consider"


def test_a_line_gives_a_chart_its_best_tier_over_any_part(desk):
    ranked = tiers(desk, "Cable along the line joining 35-27.0N 139-39.0E and 35-00.0N 139-39.0E")
    assert ranked == {"1": "largest", "2": "largest", "5": "largest", "3": "largest", "4": "unlikely"}


def test_one_act_leaves_out_the_lower_tiers_and_is_a_precedent_nearby(desk):
    id = draft(desk, BUOY)["id"]
    chosen = desk.json("notice choose", id, "--down-to", "likely")
    assert [each["number"] for each in chosen["charts"]] == ["1", "2"]
    assert {each["reason"] for each in chosen["not_included"]} == {"below the tier likely"}
    publish(desk, id)
    assert tiers(desk, "Rock 35-27.0N 139-39.0E")["3"] == "unlikely"
    assert f"left out nearby in 1/{YEAR}" in desk.run("extract n.txt").out
    assert tiers(desk, "Rock 35-13.0N 139-53.0E")["3"] == "likely"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Insert wreck (a) 35-27.0N 139-39.0E\n  depth, 9m 35-28.0N 139-39.0E\nDelete buoy "
        "at 35-29.0N 139-39.0E",
         [("Insert", "wreck", (1,)), ("Insert", "depth, 9m", (2,)), ("Delete", "buoy", (3,))]),
        ("Replace depth, 12m, with depth, 10m "
        "35-27.0N 139-39.0E", [("Replace", "depth, 12m, with depth, 10m", (1,))]),
        ("Chart 1\nAmend light to Q 35-27.04N 139-39.04E\nChart 4\nAmend light to Q "
        "35-27.0N 139-39.0E", [("Amend", "light to Q", (1,))]),
        ("The racon has been removed at 35-27.0N 139-39.0E.", [("Delete", "The racon", (1,))]),
        ("Amend light 35-27.0N 139-39.0E to Fl.R.5s", [("Amend", "light to Fl.R.5s", (1,))]),
        ("Substitute depth 5m for depth 7m "
        "35-27.0N 139-39.0E", [("Replace", "depth 7m with depth 5m", (1,))]),
        ("Move buoy to 35-27.0N 139-39.0E from 35-28.0N 139-39.0E", [("Move", "buoy", (2, 1))]),
        ("Insert depth, 6m (a) 35-27.0N 139-39.0E\nDelete depth, 8m, close NW of (a) above",
         [("Insert", "depth, 6m", (1,)), ("Delete", "depth, 8m, close NW of", (1,))]),
        ("Insert wreck 35-27.0N 139-39.0E and buoy 35-28.0N 139-39.0E",
         [("Insert", "wreck", (1,)), ("Insert", "buoy", (2,))]),
        ("Delete wreck 35-27.0N 139-39.0E. Works at 35-28.0N 139-39.0E",
         [("Delete", "wreck", (1,)), ("Insert", "Works", (2,))]),
        ("1. Insert wreck 35-27.0N 139-39.0E\n2. Buoy at 35-28.0N 139-39.0E",
         [("Insert", "wreck", (1,)), ("Insert", "Buoy", (2,))]),
        ("35-27.0N 139-39.0E", [("Insert", "Title", (1,))]),
    ],
)  # fmt: skip
def test_instructions_are_proposed_from_the_text(text, expected):
    assert [(each.verb, each.words, each.shapes) for each in proposed(read_text(text), "Title")] == expected


@pytest.mark.parametrize(
    "text",
    [
        "The wreck in 35-27.0N 139-39.0E has not been removed.",
        "The beacon in 35-27.0N 139-39.0E will be removed.",
        "Dredging goes on in 35-27.0N 139-39.0E.\nThe buoy in 35-28.0N 139-39.0E has been removed.",
    ],
)
def test_what_is_denied_or_said_of_another_thing_is_no_order(text):
    assert proposed(read_text(text), "Title")[0].basis == "guess"


def test_each_chart_has_its_own_positions_on_its_datum_and_to_its_precision(desk):
    found = corrections(draft(desk, f"{BUOY}\nMove beacon from 35-15.00N 139-45.00E to 35-00.00N 139-45.00E"))
    assert found["1"] == [("Insert", [["35-27.054N 139-39.693E"]])]
    assert found["2"] == [("Insert", [["35-27.250N 139-39.500E"]]), ("Delete", [["35-15.000N 139-45.000E"]])]
    assert found["4"][1] == ("Move", [["35-15.0N 139-45.0E", "35-00.0N 139-45.0E"]])


def test_a_line_is_cut_at_the_border_even_across_180(desk):
    desk.load("number,title,scale,west,south,east,north\n9,Dateline,500000,179,-1,-179,1")
    notice = draft(desk, "Insert cable joining 00-00.0N 178-00.0E, 00-00.0N 179-30.0W, 02-00.0N 179-30.0W")
    [[(_, [run])]] = corrections(notice).values()
    assert run == ["00-00.0N 179-00.0E", "00-00.0N 179-30.0W", "01-00.0N 179-30.0W"]
    assert "Cut at the border" in desk.run("notice show", notice["id"]).out


def test_the_editor_changes_an_instruction(desk):
    id = draft(desk, BUOY)["id"]
    changed = desk.json("notice instruction", id, 1, "--do", "delete", "--what", "buoy")
    assert (changed["instructions"][0]["words"], corrections(changed)["2"][0][0]) == ("buoy", "Delete")
    assert "text first" in desk.run("notice instruction", id, 1, "--at", "1N 1E", status=1).err
    assert desk.json("notice instruction", id, "--reset")["instructions"][0]["verb"] == "Insert"


def test_a_wording_off_its_chart_is_refused(desk):
    id = draft(desk, BUOY)["id"]
    assert (
        "off that chart"
        in desk.run("notice wording", id, 2, "Insert buoy 45-27.25N 139-39.50E", status=1).err
    )
    desk.run("notice wording", id, 2, "Insert buoy 35-27.3N 139-39.5E")


def test_a_draft_is_held_against_its_text_and_can_adopt_it(desk):
    publish(desk, draft(desk, BUOY, "--kind", "temporary")["id"])
    text = (
        f"Works at 35-27.0N 139-39.0E until 22 March {YEAR + 1}. "
        f"Former Notice 1(T)/{YEAR % 100} is cancelled."
    )
    id = draft(desk, text)["id"]
    told = desk.run("notice verify", id).err
    assert all(option in told for option in ("--cancels", "--expires", "--adopt"))
    adopted = desk.json("notice edit", id, "--adopt")
    assert (adopted["kind"], adopted["expires_on"], adopted["conflicts"]) == (
        "temporary",
        f"{YEAR + 1}-03-22",
        [],
    )
    assert adopted["references"] == [{"relation": "cancels", "number": f"1/{YEAR}"}]


def test_a_previous_update_that_differs_from_the_offices_is_told(desk):
    publish(desk, draft(desk, BUOY)["id"])
    for previous, is_told in ((f"1/{YEAR % 100}", False), ("7/19", True)):
        assert bool(draft(desk, f"Chart 2 [previous update {previous}]\n{BUOY}")["conflicts"]) == is_told


def test_a_notice_that_only_cancels_corrects_nothing(desk):
    desk.run("stock produce 2 5")
    publish(desk, draft(desk, BUOY, "--kind", "temporary")["id"])
    publish(desk, draft(desk, f"Former Notice 1(T)/{YEAR} is cancelled.", "--adopt")["id"])
    assert desk.json("notice cumulative 2")["charts"][0]["notices"] == desk.json("stock owed")["owed"] == []
    assert desk.json("notice show 1")["cancelled_by"] == f"2/{YEAR}"
    publish(desk, draft(desk, BUOY)["id"])
    assert desk.json("show 2")["notices"][-1]["previous"] is None
    desk.run("check")


def objects_in(page, kind):
    return [each.get_bounds() for each in page.get_objects(filter=[kind])]


def test_the_edition_has_the_mariners_form_and_a_block_at_true_size(desk, new_office):
    picture = typst.compile(b"#set page(width: 30mm, height: 20mm, fill: blue)", format="png")
    id = draft(desk, BUOY, "--source", "Port authority", "--region", "Honshu")["id"]
    file = desk.write("b.png", picture)
    assert "high, not 60" in desk.run("notice add-block", id, 2, file, "--size", "120x60", status=1).err
    desk.run("notice add-block", id, 2, file, "--size", "120x80")
    publish(desk, id)
    publish(desk, draft(desk, BUOY, "--kind", "temporary")["id"])
    desk.run("notice weekly --publish")
    desk.run("backup --out a.backup")
    other = new_office(like=None)
    other.run("restore", desk.folder / "a.backup")
    other.run("notice weekly --out week.pdf")
    pages = list(pypdfium2.PdfDocument((other.folder / "week.pdf").read_bytes()))
    text = " ".join(" ".join(page.get_textpage().get_text_range() for page in pages).split())
    for words in ("Numerical index", "Geographical index", "Honshu – Subject", "Source: Port authority.",
                  f"Chart 1 (INT 9100) [previous update 1/{YEAR}] "
                  "Tokyo datum", "Temporary and preliminary notices"):  # fmt: skip
        assert words in text
    [(left, bottom, right, top)] = objects_in(pages[-1], pypdfium2.raw.FPDF_PAGEOBJ_IMAGE)
    assert [round(side * 25.4 / 72, 1) for side in (right - left, top - bottom)] == [120, 80]
    assert "記載" in other.run("notice weekly --lang ja").out


def test_a_tracing_measures_true_to_the_charts_scale(desk):
    ends = [(35.4, 139.6), (35.42, 139.65)]
    id = draft(desk, "\n".join(f"Insert rock {lat}N {lon}E" for lat, lon in ends))["id"]
    desk.run("notice tracing", id, 2, "--out", "t.pdf")
    [page] = pypdfium2.PdfDocument(io.BytesIO((desk.folder / "t.pdf").read_bytes()))
    boxes = [[side * 25.4 / 72 for side in box] for box in objects_in(page, pypdfium2.raw.FPDF_PAGEOBJ_PATH)]
    rings = [((a + c) / 2, (b + d) / 2) for a, b, c, d in boxes if 1.9 < c - a < 2.4 and 1.9 < d - b < 2.4]
    metres = Geod(ellps="WGS84").inv(*ends[0][::-1], *ends[1][::-1])[2]
    assert math.dist(*rings) == pytest.approx(metres * 1000 / 40000, abs=0.05)


def test_the_public_has_each_charts_corrections_and_a_feed(serve, desk):
    for text in (BUOY, "Insert <b>rock</b> 35-00.0N 139-10.0E", "Delete pile 35-28.0N 139-39.0E"):
        publish(desk, draft(desk, text)["id"])
    draft(desk, BUOY)
    client = serve(desk).client()
    page = client.get(f"/notices/corrections?chart=3&since=1/{YEAR}").text
    assert re.findall(rf">(\d)/{YEAR} ", page) == ["2", "3"] and "<b>rock" not in page
    feeds = [fromstring(client.get(f"/notices/feed.atom?chart={chart}").content) for chart in ("", "1")]
    assert [len(feed.findall("{*}entry")) for feed in feeds] == [3, 2]
    assert [client.get(f"/notices/{id}/tracing.pdf?chart=1").status_code for id in (1, 4)] == [200, 404]


def test_an_issue_of_release_1_keeps_its_content(office):
    office.run("restore", FIXTURES / "office-0008.backup")
    printed = office.run("notice weekly --date 2020-05-15").out
    assert "A wreck lies at 35-30.0N 139-30.0E." in printed and "previous update" not in printed
    office.run("notice weekly --date 2020-05-15 --out old.pdf")

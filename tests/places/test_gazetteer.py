import subprocess
import sys

import openpyxl
import pytest

from support import names, shared

CHARTS = """number,title,scale,west,south,east,north,edition_date
1,Harbour,10000,139.6,35.4,139.7,35.49,2020-01-01
2,Coast,200000,139,35,140,36,2010-01-01
"""
PLACES = """name,kanji,kana,kind,lat,lon
Yokohama Kō,横浜港,よこはまこう,Port,35-27.0N,139-39.0E
Ō Shima,大島,おおしま,Island,35.1,139.1
Ō Shima,大島,おおしま,Island,33.9,130.4
Gake (Kiri) Saki,崖埼,がけさき,Cape,35.2,139.2
Kasa Shima,笠島,かさしま,Island,35.3,139.3
"""


def load(office, text, *options, status=0):
    return office.json("gazetteer import", office.write("places.csv", text), *options, status=status)


@pytest.fixture
def coast(office):
    office.load(CHARTS)
    load(office, PLACES)
    return office


def test_the_real_files_load_as_they_are_and_a_second_time_changes_nothing(office):
    for name, count in ("gazetteer-of-japan-2007.csv", 3881), ("japan-ports.csv", 163):
        assert office.json("gazetteer import", shared(f"places/{name}"))["added"] == count
        assert office.json("gazetteer import", shared(f"places/{name}"))["unchanged"] == count
    found = office.json("find --place Yokohama", status=1)["candidates"]
    assert {place["name"] for place in found} == {"Yokohama Ko", "Yokohama Shi", "Yokohama Machi"}
    assert {place["doubt_m"] for place in found} == {1852}
    assert office.json("find --place 'Akita-Funakawa Ko'")["place"]["doubt_m"] == 0
    assert office.json("find --place 姶良町")["place"]["remark"] == "削除"


def test_any_spelling_gives_the_answer_of_the_position(coast):
    plain = coast.json("find 35-27.0N 139-39.0E")
    for name in ("YOKOHAMA KO", "ｙｏｋｏｈａｍａ　ｋｏ", "ヨコハマコウ", "ﾖｺﾊﾏｺｳ", "横浜港", "p1"):
        found = coast.json("find --place", name)
        assert found.pop("place")["name"] == "Yokohama Kō"
        assert found == plain
    assert coast.json("find --place 'Kiri Saki'")["place"]["kanji"] == "崖埼"


def test_a_repeated_name_lists_candidates_that_their_ids_choose(coast):
    found = coast.json("find --place oshima", status=1)["candidates"]
    assert [coast.found("--place", place["place_id"]) for place in found] == [["2"], []]


def test_a_misspelt_name_is_never_taken_for_the_nearest(coast):
    found = coast.json("find --place 'Yokahama Ko'", status=1)
    assert (found["place"], found["suggestions"][0]["name"]) == (None, "Yokohama Kō")
    assert "anything like it" in coast.run("find --place zzz", status=1).err


@pytest.mark.parametrize(
    ("position", "near"),
    [
        ("35-30N,139-38E", ["1"]),
        ("35.5,139.6333", ["1"]),
        ("35-30.0N,139-38.0E", []),
        ("35.5,139.6341", []),
    ],
)
def test_whole_minutes_widen_near(coast, position, near):
    load(coast, f"name,lat,lon\nEdge,{position}\n")
    assert names(coast.json("find --place Edge")["near"]) == near
    assert names(coast.json("gazetteer")["places"][0]["near"]) == near


def test_the_book_derives_charts_and_pages_and_counts_places_on_no_chart(coast):
    coast.run("page import", coast.write("p.csv", "page,name,west,south,east,north\n7,Bay,138,34,141,37\n"))
    book = coast.json("gazetteer")
    assert (names(book["places"][-1]["charts"]), book["places"][-1]["pages"]) == (["1", "2"], ["7"])
    assert book["uncharted_count"] == 1
    assert [place["lat"] for place in coast.json("gazetteer --uncharted")["uncharted"]] == [33.9]


def test_japanese_order_files_voiced_kana_with_plain_ones(coast):
    kana = [place["kana"] for place in coast.json("gazetteer --lang ja")["places"]]
    assert kana == ["おおしま", "がけさき", "かさしま", "よこはまこう"]


def test_the_csv_loads_back_and_its_ids_carry_a_correction_that_can_be_undone(coast):
    load(coast, "name,lat,lon\nBank,35N,139E\nReef,35-10N,139-10.5E\nRock,35.4333,139.6333\n")
    table = coast.run("gazetteer --uncharted --format csv").out
    assert load(coast, table)["unchanged"] == 8
    assert load(coast, table.replace("Kasa Shima", "Kasa Jima"))["changed"] == 1
    coast.run("undo")
    coast.run("find --place 'Kasa Shima'")
    coast.run("gazetteer remove P5")
    coast.run("find --place 'Kasa Shima'", status=1)


def test_bad_rows_are_all_listed_and_nothing_is_loaded(coast):
    result = load(coast, "name,lat,lon\nGood,35,139\n,35,139\nFar,95,139\nGood,35,139\n", status=1)
    assert (result["written"], result["invalid"]) == (False, 3)
    coast.run("find --place Good", status=1)


def test_a_name_stays_text_in_every_format(coast):
    load(coast, "name,lat,lon\n=1+<b>#x,35.5,139.5\n")
    for name in "g.html", "g.xlsx", "g.pdf":
        coast.run("gazetteer --out", name)
    assert "=1+&lt;b&gt;#x" in (coast.folder / "g.html").read_text()
    sheet = openpyxl.load_workbook(coast.folder / "g.xlsx")["Places"]
    assert [cell.data_type for cell in sheet["A"] if cell.value == "=1+<b>#x"] == ["s"]
    assert (coast.folder / "g.pdf").read_bytes().startswith(b"%PDF")


def test_the_demonstration_has_places(demo):
    assert demo.found("--place", "Yokohama")
    assert demo.json("gazetteer")["uncharted_count"]


def test_the_find_command_loads_no_place_modules_until_asked():
    code = "import sys, chartdb.cli.charts.find; sys.exit('chartdb.places' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)

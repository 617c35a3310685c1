import openpyxl
import pytest

from chartdb.text import kana_key
from support import box, feature, shared


def on_pages(office, *options):
    return {chart["number"]: chart["pages"] for chart in office.json("catalogue", *options)["charts"]}


@pytest.fixture
def paged(office):
    office.run("page add 1 --name Ocean --west 160 --south 0 --east -160 --north 30 --largest-scale 1000000")
    office.run("page add 2 --name Coast --west 175 --south 5 --east -175 --north 15 --smallest-scale 999999")
    office.load(
        [
            feature("wide", box(170, 5, -170, 20), scale=2_000_000, edition_date="2020-01-01"),
            feature("port", box(-179, 10, -178.9, 10.1), scale=10_000),
            feature("unscaled", box(176, 6, 177, 7)),
            feature("far", box(0, 0, 1, 1), scale=100_000),
            {"type": "Feature", "properties": {"number": "blank"}, "geometry": None},
        ]
    )
    return office


def test_pages_follow_from_area_and_scale_and_no_chart_is_left_out(paged):
    assert on_pages(paged) == {"blank": [], "far": ["3"], "port": ["2"], "unscaled": ["2"], "wide": ["1"]}
    assert "wide" not in on_pages(paged, "--on", "2019-01-01")
    told = paged.run("catalogue --out book.xlsx").err
    assert "on no map: blank" in told
    assert "fit no index page" in told
    assert "blank" in [row[0] for row in openpyxl.load_workbook(paged.folder / "book.xlsx").active.values]
    assert paged.json("show port")["pages"] == ["2"]


def test_a_clerk_overrides_a_page_and_the_difference_is_listed(paged):
    paged.run("chart edit port --pages 1")
    paged.run("chart edit unscaled --pages 2")
    assert [chart["number"] for chart in paged.json("list --page 1")["charts"]] == ["port", "wide"]
    assert paged.json("page differences")["differences"] == [
        {"number": "port", "plan": None, "given": ["1"], "computed": ["2"]}
    ]


def test_a_proposal_shows_every_outline_and_saving_it_changes_no_page(office):
    office.run("import", shared("catalogues/denmark-niord.json"))
    proposed = on_pages(office)
    assert [number for number, pages in proposed.items() if not pages] == ["C", "D"]
    assert 5 < office.json("page propose --save")["added"] < 25
    assert on_pages(office) == proposed
    assert office.json("page propose")["pages"] == []


def test_kana_sorts_as_a_dictionary_does():
    ordered = ["かがわ", "カキ", "ｺｰﾍﾞ", "こおり", "しやま", "じゃまん", "しゆ"]
    assert sorted(set(ordered), key=kana_key) == ordered

from datetime import date, timedelta

import openpyxl
import pytest

from support import box, feature, names, shared

HEAD = "number,plan,title,scale,edition,edition_date,west,south,east,north\n"
ONE = HEAD + "1,,Bay,100000,1,2020-01-01,0,0,1,1\n1,1,Port,10000,,,0.4,0.4,0.45,0.45\n"


def checks(office, content, *options):
    office.write("charts.csv", content)
    report = office.json("import charts.csv --dry-run", *options, status=1)
    return [(p["check"], p["row"], p["column"]) for p in report["problems"] if p["severity"] == "error"]


def test_one_run_shows_every_problem_of_all_four_checks(office):
    content = (
        "number,plan,type,scale,west,south,east,north\n"
        "1,,,,0,0,1,1\n1,,,,0,0,1,1\n2,1,,,0,0,1,1\n3,,2,,,,,\n4,,,big,0,0,1,95\n5,,,,10.0,0,9.83,1\n6,,,,0,2,1,1\n"
    )
    assert checks(office, content) == [
        ("duplicate", 3, "number"),
        ("pair", 4, "plan"),
        ("pair", 5, "type"),
        ("item", 6, "scale"),
        ("item", 6, "north"),
        ("relation", 7, "west"),
        ("relation", 8, "south"),
    ]
    office.run("import charts.csv --errors errors.xlsx", status=1)
    rows = list(openpyxl.load_workbook(office.folder / "errors.xlsx").active.values)
    assert rows[4][:8] == ("error", "item", "charts.csv", None, 6, "scale", "4", "big")


@pytest.mark.parametrize(
    ("ring", "cause"),
    [
        ([(0, 0), (1, 1), (1, 0), (0, 1)], "crosses itself"),
        ([(0, 0), (3, 1), (3, 0), (0, 2)], "crosses itself"),
        ([(0, 0), (1, 1), (2, 2)], "no area"),
        ([(35, 139), (36, 139), (36, 140)], "past 90"),
        ([(-100, 0), (0, 0), (100, 0), (100, 9), (-100, 9)], "100 to 300"),
    ],
)
def test_an_outline_that_would_hide_a_chart_is_refused(office, ring, cause):
    assert cause in office.load([feature("1", ring)], status=1).err


def test_a_wide_chart_is_written_past_180_and_an_oversized_one_is_a_warning(office):
    assert "too large for its scale" in office.load(HEAD + "1,,Wide,50000,,,100,0,300,10\n").err
    assert [office.found(5, lon) for lon in (120, -70, 0)] == [["1"], ["1"], []]


def test_a_dry_run_or_a_refused_file_makes_no_database(new_office):
    office = new_office(like=None)
    assert "1 added" in office.load(ONE, "--dry-run").out
    office.load(HEAD + "1,,Bay,1,,,0,9,1,1\n", status=1)
    assert "no office" in office.run("list", status=1).err


def test_a_dry_run_shows_old_and_new_and_a_second_import_changes_nothing(office):
    office.load(ONE)
    assert "1 unchanged" in office.load(ONE).out
    assert len(office.json("history")["history"]) == 1
    office.write("charts.csv", HEAD + "1,,Gulf,100000,1,2020-01-01,0,0,1,1\n2,,New,5000,,,0,0,0.01,0.01\n")
    assert [tuple(line.values()) for line in office.json("import charts.csv --dry-run")["changes"]] == [
        ("1", "changed", "", "title", "Bay", "Gulf"),
        ("1", "removed", "plan 1", "title", "Port", ""),
        ("2", "added", "", "title", "", "New"),
    ]
    assert office.found(0.42, 0.42) == ["1/1", "1"]


def test_skipping_loads_the_good_charts_whole_and_lists_the_others(office):
    result = office.load(ONE + "2,,Good,,,,0,0,1,1\n2,1,Bad,,,,0,9,1,1\n", "--skip-invalid", status=1)
    assert "Left out as invalid: 2" in result.out
    assert office.found(0.9, 0.9) == ["1"]


def test_a_file_without_a_column_leaves_that_field_alone(office):
    office.load(ONE)
    office.load("number,plan,title\n1,,Gulf\n1,1,Haven\n")
    assert [(hit["title"], hit["scale"]) for hit in office.json("find 0.42 0.42")["charts"]] == [
        ("Haven", 10000),
        ("Gulf", 100000),
    ]


def test_each_edition_keeps_its_own_limits_and_one_dated_ahead_waits(office):
    ahead = date.today() + timedelta(days=30)
    office.load(ONE)
    office.load(HEAD + "1,,Bay,200000,2,2022-06-01,0,0,2,2\n")
    assert "dated ahead" in office.load(HEAD + f"1,,Bay,300000,3,{ahead},0,0,3,3\n").err
    scales = {"2019-12-31": [], "2022-05-31": [10000, 100000], "2022-06-01": [200000], str(ahead): [300000]}
    for day, expected in scales.items():
        assert [hit["scale"] for hit in office.json("find 0.42 0.42 --on", day)["charts"]] == expected
    assert office.found(2.5, 2.5) == []
    assert office.json("show 1 --on 2021-01-01")["plan_count"] == 1
    assert office.json("list --on 2019-01-01")["charts"] == []
    office.write("n.csv", "id,lat,lon\nA,1.5,1.5\n")
    assert office.json("extract n.csv --on 2021-01-01")["notices"][0]["charts"] == []
    assert "superseded" in office.load(ONE).err
    assert checks(office, HEAD + "1,,Bay,1,4,2021-01-01,0,0,2,2\n") == [("relation", 2, "edition_date")]


def test_a_reprint_is_no_new_edition(office):
    office.load(ONE)
    office.run("chart publish 1 --reprint --date 2021-05-01")
    office.load("number,plan,event,edition_date\n1,,補刷,2022-05-01\n1,1,,\n")
    [publication] = office.json("show 1")["kinds"][0]["publications"]
    assert (publication["date"], publication["reprinted"]) == ("2020-01-01", "2022-05-01")


def test_only_a_whole_catalogue_withdraws_or_brings_back(office):
    two = HEAD + "2,,Other,100000,,,0,0,1,1\n"
    office.load(ONE)
    office.load(two)
    assert office.found(0.9, 0.9) == ["1", "2"]
    office.load(two + ",,Nameless,,,,0,0,1,1\n", "--whole-catalogue", "--skip-invalid", status=1)
    assert "1 withdrawn" in office.load(two, "--whole-catalogue").out
    assert "stays withdrawn" in office.load(ONE).err
    assert (office.found(0.9, 0.9), office.found(0.9, 0.9, "--on", "2021-01-01")) == (["2"], ["1", "2"])
    office.load(ONE, "--whole-catalogue")
    assert office.found(0.9, 0.9) == ["1"]


def test_noaa_2017_over_2016_gives_the_lookups_of_a_fresh_2017(new_office):
    updated, fresh = new_office(), new_office()
    updated.run("import", shared("catalogues/noaa-2016.geojson"))
    for office in (updated, fresh):
        office.run("import --whole-catalogue", shared("catalogues/noaa-2017.geojson"))
    positions = shared("expected/noaa-2017-positions.csv")
    assert (
        updated.run("find --format csv --file", positions).out
        == fresh.run("find --format csv --file", positions).out
    )


def test_a_chart_goes_through_its_life_by_commands(office):
    office.run(
        "chart add 7 --title Bay --scale 1:90,000 --west 0 --south 0 --east 1 --north 01-00.0N "
        "--edition 1 --date 2020-01-01"
    )
    assert "exists already" in office.run("chart add 7", status=1).err
    office.run("chart add-plan 7 1 --title Port --scale 9000 --west 0.4 --south 0.4 --east 0.45 --north 0.45")
    office.run("chart add-overprint 7 L")
    office.run("chart edit 7 --plan 1 --east 0.47")
    assert "swap" in office.run("chart edit 7 --east -0.5", status=1).err
    assert office.found(0.42, 0.46) == ["7/1", "7"]
    office.run("chart publish 7 --date 2023-01-01 --north 2")
    office.run("chart remove-plan 7 1")
    assert [(hit["edition"], hit["overprints"]) for hit in office.json("find 0.42 0.46")["charts"]] == [
        ("2", ["L"])
    ]
    assert office.found(0.42, 0.46, "--on", "2022-01-01") == ["7/1", "7"]
    assert "out of order" in office.run("chart edit 7 --date 2019-01-01", status=1).err
    office.run("chart edit 7 --date 2023-02-01")
    assert len(office.json("show 7")["kinds"][0]["publications"]) == 2
    office.run("chart remove-overprint 7 L")
    for command, found_before in (("withdraw", ["7"]), ("delete", [])):
        office.run(f"chart {command} 7")
        assert (office.found(1.5, 0.5), office.found(1.5, 0.5, "--on", "2024-01-01")) == ([], found_before)
        office.run("chart restore 7")
        assert office.json("find 1.5 0.5")["charts"][0]["overprints"] == []


def test_the_journal_names_the_user_and_an_undo_never_tramples(office):
    office.load(ONE, "--user", "clerk-a")
    office.load([feature("1", box(5, 5, 6, 6), edition="2"), feature("2", box(0, 0, 1, 1))])
    office.run("chart edit 2 --title Second --user clerk-b")
    latest, first = office.json("history 2")["history"]
    assert (latest["user"], latest["changes"][0]["new"], first["changes"][0]["action"]) == (
        "clerk-b",
        "Second",
        "added",
    )
    assert "change 3 (chart edit 2, by clerk-b" in office.run("undo 2", status=1).err
    office.run("undo --user clerk-b")
    office.run("undo")
    assert names(office.json("find 0.42 0.42")["charts"]) == ["1/1", "1"]
    assert "undone already" in office.run("undo 2", status=1).err
    assert "1 unchanged" in office.load(ONE).out
    assert "clerk-a" in office.run("history").out


def test_sea_areas_are_a_tree_that_charts_are_checked_against(office):
    assert "kept unchecked" in office.load("number,sea_areas\n1,30101\n").err
    office.write("areas.csv", "code,name,parent\n30101,Tokyo Bay,301\n301,Kanto,Honshu\n,Honshu,\n")
    office.run("area import areas.csv")
    assert "3 unchanged" in office.run("area import areas.csv").out
    assert checks(office, "number,sea_areas\n2,99999\n") == [("relation", 2, "sea_areas")]
    office.run("area add --name Sagami --parent Kanto")
    office.load("number,sea_areas\n2,sagami\n3,\n")
    assert [chart["number"] for chart in office.json("list --area Honshu")["charts"]] == ["1", "2"]
    assert "30101 Tokyo Bay" in office.run("show 1").out
    assert "Chart 1 lies in" in office.run("area remove 30101", status=1).err
    assert "within itself" in office.run("area edit Honshu --parent 30101", status=1).err


def test_denmarks_sea_areas_load_and_can_be_undone(office):
    path = shared("catalogues/denmark-areas-niord.json")
    assert office.json("import", path)["added"] == 108
    assert office.json("area import", path)["unchanged"] == 108
    office.run("undo")
    assert office.json("area list")["areas"] == []


def test_index_pages_are_maintained_and_checked(office):
    office.run(
        "page add 1 --name Pacific --west 170 --south 0 --east -170 --north 10 --smallest-scale 1:300,000"
    )
    office.run("page edit 1 --north 20")
    office.run("page list --out pages.xlsx")
    assert "1 unchanged" in office.run("page import pages.xlsx").out
    [page] = office.json("page list")["pages"]
    assert (page["east"], page["north"], page["smallest_scale"]) == (190, 20, 300000)
    assert checks(office, "number,pages\n1,01\n2,2\n") == [("relation", 3, "pages")]
    office.run("page remove 1")
    assert office.json("page list")["pages"] == []


def test_skipping_a_row_with_a_bad_number_never_costs_a_chart_its_plan(office):
    office.load(ONE)
    mistyped = ONE.replace("1,1,Port", "11,1,Port")
    assert "would lose a plan" in office.load(mistyped, "--skip-invalid", status=1).err
    assert "part of the chart above" in office.load(ONE.replace("1,1,Port", ",1,Port")).err
    assert office.found(0.42, 0.42) == ["1/1", "1"]


def test_a_new_edition_under_the_old_date_leaves_the_past_alone(office):
    office.load(ONE)
    assert "holds from today" in office.load("number,edition,edition_date,north\n1,2,2020-01-01,0.5\n").err
    assert (office.found(0.9, 0.9), office.found(0.3, 0.9), office.found(0.9, 0.9, "--on", "2021-01-01")) == (
        [],
        ["1"],
        ["1"],
    )

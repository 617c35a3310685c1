import csv
import io

import openpyxl
import pytest

from support import box, feature, names

HOSTILE = ["=1+1", "<b>bold</b>", "<r><t>x</t></r>", "'=quoted", "<script>document.title='x'</script>"]


def test_the_demonstration_office_has_every_sort_of_chart(demo):
    charts = demo.json("list --all")["charts"]
    assert len(charts) >= 60
    assert all("(demo)" in chart["title"] for chart in charts)
    assert {chart["type"] for chart in charts} == {1, 2, 3, 4}
    assert "withdrawn" in {chart["status"] for chart in charts}
    for scale_class in ("harbour", "coastal", "general", "sailing", "overview"):
        assert demo.json("list --scale", scale_class)["charts"]
    hits = demo.json("find 35-27.0N 139-40.0E")["charts"]
    assert names(hits)[:3] == ["D101/1", "D101", "D107"]
    assert any(hit["overprints"] for hit in hits)
    assert set(demo.found(45, 179)) & set(demo.found(45, -179))


def test_the_demonstration_replaces_only_itself(demo):
    assert "Try next" in demo.run("demo").err
    demo.load([feature("mine", box(0, 0, 1, 1))])
    assert "charts of your own" in demo.run("demo", status=1).err
    assert demo.found(0.5, 0.5) == ["mine"]


def test_show_gives_the_information_list_by_section(demo):
    chart = demo.json("show d100")
    assert (chart["number"], chart["title_ja"], chart["overprint_count"]) == ("D100", "東京湾（見本）", 1)
    assert [(kind["kind"], kind["code"]) for kind in chart["kinds"]] == [("base", None), ("overprint", "6")]
    assert len(chart["kinds"][0]["coverage"]) == 4
    coverage = demo.run("show D100 --section coverage").out
    assert "Latitude" in coverage
    assert "Tokyo Bay" not in coverage
    assert "no chart D0" in demo.run("show D0", status=1).err


def test_list_searches_titles_in_any_script_and_plans_too(demo):
    def listed(*options):
        return [chart["number"] for chart in demo.json("list", *options)["charts"]]

    assert listed("--title", "honmoku") == listed("--number", "d101") == ["D101"]
    assert "D101" in listed("ﾖｺﾊﾏ")
    assert "D101" in listed("--scale", "1:8,000")
    assert "D101" not in listed("--scale", "16000..")


def test_a_bad_file_changes_nothing_and_names_each_fault(office):
    good = "1,0,0,1,1\n"
    errors = office.load(f"number,west,south,east,north\n{good}2,0,0,1,35-65.0N\n3,x,0,1,1\n", status=1).err
    assert "charts.csv, row 3, column north (2)" in errors
    assert "charts.csv, row 4, column west (3)" in errors
    assert office.json("list --all")["charts"] == []


def test_map_names_a_column_and_other_headings_are_understood(office):
    office.load(
        "Kort,図名,縮尺,West,South,East,North\n0101,横浜,1:5000,0,0,0.01,0.01\n", "--map", "number=Kort"
    )
    hit = office.json("find 0.005 0.005")["charts"][0]
    assert (hit["number"], hit["title"], hit["scale"], hit["datum"]) == ("0101", "横浜", 5000, "WGS84")


def test_find_file_has_a_row_for_each_hit_and_for_a_position_on_no_chart(office):
    office.load([feature("1", box(0, 0, 1, 1), title="One", scale=90000), feature("2", box(0, 0, 2, 2))])
    office.write("at.csv", "id,position\nfar,-33.85 151.2\nboth,00-30.0N 000-30.0E\nclose,1.001 0.5\n")
    assert office.run("find --file at.csv --format csv").out.splitlines() == [
        "id,lat,lon,number,plan,scale,title",
        "far,-33.85,151.2,,,,",
        "both,0.5,0.5,1,,90000,One",
        "both,0.5,0.5,2,,,",
        "close,1.001,0.5,2,,,",
    ]
    [miss] = office.json("find --file at.csv")["positions"][2]["near"]
    assert (miss["number"], miss["distance_m"]) == ("1", 110.6)
    office.write("bad.csv", "lat,lon\n1,1\n95,1\n1,nan\n")
    errors = office.run("find --file bad.csv", status=1).err
    assert "row 3, column lat" in errors
    assert "row 4, column lon" in errors


@pytest.mark.parametrize(
    ("command", "status"),
    [("find", 2), ("find 1 1 --fromat json", 2), ("find 95 1", 1), ("extract none.csv", 1)],
)
def test_a_mistake_gets_a_message_and_the_right_status(office, command, status):
    assert office.run(command, status=status).err.strip()


def test_extract_keeps_what_it_can_read_and_exits_1(office):
    office.load([feature("1", box(0, 0, 1, 1)), feature("2", box(5, 5, 6, 6))])
    office.write("n.csv", "id,lat,lon\nA,0.5,0.5\nB,9,9\nA,5.5,5.5\nA,00-65.0N,1\n")
    report = office.json("extract n.csv", status=1)
    first, second = report["notices"]
    assert (names(first["charts"]), [unread["text"] for unread in first["unread"]]) == (
        ["2", "1"],
        ["00-65.0N"],
    )
    assert (second["id"], second["charts"]) == ("B", [])
    assert [(chart["number"], chart["notices"]) for chart in report["by_chart"]] == [
        ("1", ["A"]),
        ("2", ["A"]),
    ]
    rows = list(csv.DictReader(io.StringIO(office.run("extract n.csv --format csv", status=1).out)))
    assert [(row["id"], row["match"]) for row in rows] == [
        ("A", "hit"),
        ("A", "hit"),
        ("A", "unread"),
        ("B", "none"),
    ]


def test_a_table_can_join_its_positions_into_shapes(office):
    office.load([feature("1", box(0.9, 0.4, 1.1, 0.6))])
    office.write("n.csv", "id,shape,lat,lon\nA,line,0.5,0\nA,line,0.5,2\nB,,0.5,0\nB,,0.5,2\n")
    assert [names(notice["charts"]) for notice in office.json("extract n.csv")["notices"]] == [["1"], []]


@pytest.fixture
def hostile(office):
    office.load([feature(str(at), box(0, 0, 1 + at / 9, 1), title=title) for at, title in enumerate(HOSTILE)])
    office.write("n.csv", "id,lat,lon\n<i>N</i>,0.5,0.5\n")
    return office


def test_the_workbook_reads_both_ways_and_text_stays_text(hostile):
    hostile.run("extract n.csv --out report.xlsx")
    book = openpyxl.load_workbook(hostile.folder / "report.xlsx")
    for sheet in (book["Notices to charts"], book["Charts to notices"]):
        assert (sheet.freeze_panes, bool(sheet.auto_filter.ref)) == ("A2", True)
        [titles] = [column[1:] for column in sheet.columns if column[0].value == "Title"]
        assert [(cell.value, cell.data_type) for cell in titles] == [(title, "s") for title in HOSTILE]
    assert ",'=1+1," in hostile.run("extract n.csv --format csv").out


def test_the_page_is_self_contained_and_text_stays_text(hostile, browser):
    hostile.run("extract n.csv --out report.html")
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((hostile.folder / "report.html").as_uri())
    assert len(requests) == 1
    assert page.locator("svg").count() == 1
    assert page.locator("b, i, script").count() == 0
    assert all(title in page.inner_text("#by-chart") for title in HOSTILE)
    page.close()


@pytest.mark.parametrize(
    "table", ["lat (S),lon (°W)\n3.5,4.5", "lat,N/S,lon,E/W\n3.5,S,4.5,W", "南緯,西経\n3.5,4.5"]
)
def test_a_hemisphere_in_the_heading_or_its_own_column_counts(office, table):
    office.write("at.csv", table)
    assert office.json("find --file at.csv")["positions"][0]["position"] == {"lat": -3.5, "lon": -4.5}


def test_a_radius_is_read_in_its_unit_or_reported(office):
    triangle = [(0, 0), (0, 1), (1, 1)]
    office.write(
        "n.geojson",
        [
            feature("a", triangle, radius_km=2),
            feature("b", triangle, radius=5),
            feature("c", triangle, radius_nm=1),
        ],
    )
    assert [notice["shapes"][0]["radius_m"] for notice in office.json("extract n.geojson")["notices"]] == [
        2000,
        5,
        1852,
    ]
    assert "<svg" in office.run("extract n.geojson --format html").out
    office.write("n.csv", "id,lat,lon,radius_ft\nA,1,1,300\n")
    assert "looks like a radius" in office.run("extract n.csv", status=1).err
    assert "names the input" in office.run("extract n.csv --out n.csv", status=2).err

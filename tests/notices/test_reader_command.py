"""`extract` on notices given as text."""

import json

import pytest

from support import box, feature, names, shared

A, B, C, D = "35-10.0N 139-30.0E", "35-10.0N 139-40.0E", "35-00.0N 139-40.0E", "35-00.0N 139-30.0E"


@pytest.fixture
def charted(office):
    """Chart 1 covers the square ABCD, 2 lies inside its corner D, and 3 is far away."""
    charts = [
        feature("1", box(139, 34, 140, 36), scale=200000),
        feature("2", box(139.505, 35.005, 139.52, 35.02), scale=5000),
        feature("3", box(130, 30, 131, 31), scale=200000),
    ]
    (office.folder / "c.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": charts}))
    office.run("import c.geojson")
    return office


def extracted(office, text, options="", name="n.txt", encoding="utf-8", status=0):
    (office.folder / name).write_bytes(text.encode(encoding))
    return office.json(f"extract {name} {options}", status=status)["notices"]


@pytest.mark.parametrize(
    ("text", "status", "found"),
    [
        (f"AREA BOUND BY {A}, {B}, {C}.", 0, ["1"]),
        (f"AREA BOUND BY {A}, {B}, {C}, 35-00.0N 139-70.0E.", 1, ["2", "1"]),
        (f"下記4地点により囲まれる区域\n(1){A}\n(2){B}\n(3){C}", 0, ["2", "1"]),
        (f"下記3地点及び陸岸により囲まれる区域\n(1){A}\n(2){B}\n(3){C}", 0, ["2", "1"]),
    ],
)
def test_a_doubtful_area_keeps_its_points_and_is_searched_generously(charted, text, status, found):
    [notice] = extracted(charted, text, status=status)
    [shape] = notice["shapes"]
    assert (shape["kind"], len(shape["positions"]), shape["radius_m"]) == ("area", 3, 0)
    assert (names(notice["charts"]), bool(shape["remarks"])) == (found, len(found) > 1)


def test_a_point_given_on_two_datums_is_not_converted_again(charted):
    [notice] = extracted(charted, "35-20-41N 139-44-40E (WGS-84 35-20-53N 139-44-28E)", "--datum Tokyo")
    assert notice["shapes"][0]["positions"][0]["lat"] == pytest.approx(35 + 20 / 60 + 53 / 3600, abs=1e-9)


def test_each_shape_is_converted_from_its_own_datum(charted):
    [notice] = extracted(charted, f"TOKYO DATUM\nWRECK IN {D}.\nWGS 84\nBUOY IN {C}.")
    lats = [shape["positions"][0]["lat"] for shape in notice["shapes"]]
    assert lats == [pytest.approx(35.0033, abs=1e-4), 35]


def test_every_format_sets_the_listed_charts_against_those_found(charted):
    [notice] = extracted(charted, "<b>WRECK</b> IN 35-00.6N 139-30.6E.\nCHARTS 1, 3.")
    assert notice["comparison"] == {"agreed": ["1"], "listed_not_found": ["3"], "found_not_listed": ["2"]}
    for format in "table", "csv":
        out = charted.run(f"extract n.txt --format {format}").out
        assert "Listed, not found" in out and "[35-00.6N 139-30.6E]" in out
    page = charted.run("extract n.txt --format html").out
    assert "Listed, not found" in page and "35-00.6N 139-30.6E</mark>" in page and "<b>WRECK" not in page


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "euc_jp", "utf-16"])
def test_a_text_is_read_in_any_encoding(charted, encoding):
    [notice] = extracted(charted, f"[予告] 灯浮標が消灯している\r\n位置 {A}付近\r\n", encoding=encoding)
    assert (notice["id"], names(notice["charts"])) == ("n", ["1"])


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        (f"Position\n{A}\nMariners are warned.", ["point"]),
        (f"WRECK, DANGEROUS\n{A}, UNMARKED", ["point"]),
        (f"[1] WRECK IN {A}", ["point"]),
        (
            "Area bounded by\nNo\tLat\tLon\n1\t35-10N\t139-30E\n2\t35-10N\t139-40E\n3\t35-00N\t139-40E",
            ["area"],
        ),
        (f'id,text\n7,"LINE JOINING {A},\n{B}"', ["line"]),
        ("id\tlat\tlon\n7\t35.1\t139.5", ["point"]),
    ],
)
def test_text_and_tables_are_told_apart_by_their_content(charted, text, kinds):
    assert [shape["kind"] for notice in extracted(charted, text) for shape in notice["shapes"]] == kinds


@pytest.mark.parametrize("name", ["n.csv", "n.txt"])
def test_a_table_with_wrong_headings_is_refused(charted, name):
    (charted.folder / name).write_text("ref,northing,easting\n7,35.1,139.5\n")
    assert "headings needed" in charted.run(f"extract {name}", status=1).err


def test_a_notice_with_no_position_says_so_and_needs_no_attention(charted):
    assert extracted(charted, "CANCEL HYDROLANT 3072/12.")[0]["unread"] == []
    assert "gives no position" in charted.run("extract n.txt").out


def test_the_danish_texts_find_every_chart_that_the_office_listed(office):
    office.run("import", shared("catalogues/denmark-niord.json"))
    notices = office.json("extract", shared("notices/denmark-2015-week-49.csv"))["notices"]
    assert sum(len(notice["comparison"]["agreed"]) for notice in notices) == 40

"""Reading free text: the forms of each office, doubt, and the real samples."""

import runpy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from chartdb.notices.content import Content, marked_runs
from chartdb.notices.reader import read_text
from support import ROOT, read_csv, shared

accuracy = runpy.run_path(str(ROOT / "benchmarks" / "reader_accuracy.py"))

A, B, C, D = "35-10.0N 139-30.0E", "35-10.0N 139-40.0E", "35-00.0N 139-40.0E", "35-00.0N 139-30.0E"


def outline(text):
    """Each shape as its kind, its count of positions and any radius."""
    return ", ".join(
        f"{shape.kind} {len(shape.positions)}" + f" r{shape.radius_m:g}" * bool(shape.radius_m)
        for shape in read_text(text).shapes
    )


@pytest.mark.parametrize(
    ("text", "shapes"),
    [
        (f"AREA BOUNDED BY:\nA. {A}\nB. {B}\nC. {C}\nD. {D}", "area 4"),
        (f"AREAS BOUNDED BY (A) {A}, {B}, {C} (B) {A}, {C}, {D}.", "area 3, area 3"),
        (f"AREAS BOUND BY:\nA. 3 MAY {A}, {B}, {C}.\nB. 4 MAY {A}, {C}, {D}.", "area 3, area 3"),
        (f"AREA BOUND BY {A}, {B}, {C}, {A}. LIGHT IN {D} UNLIT.", "area 3, point 1"),
        (
            f"An area bounded by these positions.\n1. {A}\n2. {B}\n3. {C}\nA buoy is at {D}.",
            "area 3, point 1",
        ),
        (f"Area bounded by:\r\n{A} pier head\r\n{B} buoy\r\n{C}\r\n", "area 3"),
        (f"Area bounded by a line from {A} to {B}; thence to {C}; thence south to {D}.", "area 4"),
        (f"1. WITHIN 5 MILES OF {A}.\n2. LIGHT {B} UNLIT.", "circle 1 r9260, point 1"),
        (f"WITHIN SIX MILES OF:\nA. {A}.\nB. {B}.", "circle 1 r11112, circle 1 r11112"),
        (f"WITHIN TWO AND A HALF MILES OF {A} AND WITHIN 1/2 MILE OF {B}", "circle 1 r4630, circle 1 r926"),
        (f"WITHIN TWENTY-FIVE MILES OF {A}", "circle 1 r46300"),
        (f"WITHIN 1,500 METERS OF {A}", "circle 1 r1500"),
        (f"WITHIN .5 MILES OF {A}", "circle 1 r926"),
        (f"A. {A} WITHIN A RADIUS OF 1 MILE\nB. {B} RADIUS 2 MILES", "circle 1 r1852, circle 1 r3704"),
        (f"Cable laid from {A} to {B}, 500 m either side.", "band 2 r500"),
        (f"Area bounded by\nNW corner: {A}\nNE corner: {B}\nSE corner: {C}\nSW corner: {D}", "area 4"),
        (f"Insert limit, radius 0·5M, centred on: {A}\ndepth, 12m {B}", "circle 1 r926, point 1"),
        (f"{A}を中心とする半径5海里の円内のうち、139-30E以西を除く区域", "circle 1 r9260"),
        (f"Buoy moved from {A} to {B}.", "point 1, point 1"),
        (f"TRACKLINES BETWEEN:\nA. {A} AND {B}.\nB. {C} AND {D}.", "line 2, line 2"),
        (f"Insert cable joining: (a) {A}\n(b) {B}\nInsert pipe joining: (a) above\n{C}", "line 2, line 2"),
        ("DANGER AREA BOUNDED BY 12-49N TO 12-59N AND 080-46E TO 081-26E", "area 4"),
        ("AREA BETWEEN 033-38.0E 034-47.0E AND 69-58.0N 69-34.5N", "area 4"),
        (f"下記2地点を中心とする半径500メートルの円内\n(1) {A}\n(2) {B}", "circle 1 r500, circle 1 r500"),
        (f"区域1 {A}を中心とする半径5海里\n区域2 {B}を中心とする半径3海里", "circle 1 r9260, circle 1 r5556"),
        (f"(1){A}\n(2){B}\n(3){C}\n上記3地点により囲まれる区域", "area 3"),
        (f"{A}、{B}、{C}を順に結ぶ線で囲まれる海面", "area 3"),
        (f"(1)～(3)を結ぶ線上、幅50m\n(1){A}\n(2){B}\n(3){C}\n(4){D}", "band 3 r25, point 1"),
        (f"区域 下記3地点付近\n(1){A}\n(2){B}\n(3){C}", "point 1, point 1, point 1"),
        (f"1) {A}. 2) {B}. 3) {C}. 4) {D}.\nOmråde afgrænset af position 1) - 2) og 4).", "point 1, area 3"),
        ("1) 55\n 02,885\n N 12\n 55,876\n E\n2) 55\n 03,885\n N 12\n 55,876\n E", "point 1, point 1"),
        ("РАЙОНЕ 69-31.03С 032-56.63В 69-35.03C 032-56.63В 69-31.03С 033-56.63В", "area 3"),
    ],
)
def test_words_give_the_positions_their_shape(text, shapes):
    assert (outline(text), read_text(text).unread) == (shapes, [])


def test_every_form_of_position_is_found_in_a_sentence():
    for row in read_csv(shared("expected/position-forms.csv")):
        content = read_text(f"Wreck 12 in {row['text']} is marked.")
        found = [(p.lat, p.lon) for shape in content.shapes for p in shape.positions]
        wanted = [pytest.approx((float(row["lat"]), float(row["lon"])), abs=1e-6)] if row["lat"] else []
        assert (found, len(content.unread)) == (wanted, 1 - len(wanted)), row["text"]


@pytest.mark.parametrize(
    "slip",
    [
        "09-60.0N 139-10E",
        "43-57.OON 139-10E",
        "35-10N 052.23.0W",
        "35-10N 009-00.77",
        "35-10N 59-3.12W",
        "35-10.0 139-40.0",
        "35-10.0N",
        "12 35 10.5N 139 30.2E",
    ],
)
def test_a_slip_is_reported_at_its_place_and_the_area_is_flagged(slip):
    content = read_text(f"AREA BOUND BY {A},\n  {slip}, {B}, {C}.")
    [unread], [area] = content.unread, content.shapes
    assert (unread.text, unread.where) == (slip, "line 2, column 3")
    assert content.text[unread.start : unread.end] == slip
    assert (area.kind, len(area.positions)) == ("area", 3)
    assert "not read" in area.remarks[0]


def test_a_bearing_from_an_unplaced_light_is_unread():
    assert [unread.text for unread in read_text("灯台から 23゜30´ 2,950m").unread] == ["から 23゜30´ 2,950m"]


def test_other_numbers_are_no_positions():
    content = read_text(
        "TEL 03-3595-3571, 2012-10-12 10-12 S, FL(2) 10S 15M, 12.577 16.804 MHZ, 0800-1700 E-MAIL, "
        "12-15 NOV, 518 KHZ, 090°-180°, 10:30 N, 15°C, CHANNELS 156.800, 156.650. 10月12日 0900-1700"
    )
    assert (content.shapes, content.unread) == ([], [])


@pytest.mark.parametrize(
    "text",
    [
        "33-59-06.9N 131-01-45.7E\n (33-59-18.6N 131-01-37.0E WGS-84)",
        "33-59-06.9N 131-01-45.7E (世界測地系 33-59-18.6N 131-01-37.0E)",
        "33-59-18.6N 131-01-37.0E (WGS84)\n33-59-06.9N 131-01-45.7E (Tokyo Datum)",
        "ED50  WGS 84\n33-59-21.0N 131-01-40.0E  33-59-18.6N 131-01-37.0E",
    ],
)
def test_of_a_point_on_two_datums_the_one_on_wgs84_is_kept(text):
    content = read_text(text)
    assert [str(p) for shape in content.shapes for p in shape.positions] == ["33-59.31N 131-01.62E"]
    assert content.datum == "WGS84"


def test_each_block_keeps_its_own_datum():
    content = read_text(
        f"Chart 1 [previous update 1/03] ED50 DATUM\nInsert {A}\n"
        f"Chart 2 [previous update 2/03] UNDETERMINED DATUM\nInsert {A}"
    )
    assert (content.datum, [shape.datum for shape in content.shapes]) == (None, ["ED50", "Undetermined"])


@pytest.mark.parametrize(
    ("text", "listed"),
    [
        ("海 図 W77(JP共)−W150A(分図「友ヶ島水道」、JP共)−1062\n出 所 5", "W77,JP77,W150A,JP150A,1062"),
        ("海図 90−92", "90,92"),
        ("CHARTS: 309-311", "309,310,311"),
        ("Kort. 134 (INT 1334), 133 (INT 1333).", "134,133"),
        ("CHARTS IN 32 357 INT 7397", "32,357"),
        ("CHART 35001\n1. WRECK", "35001"),
        ("Charts NZ 23 (INT 640), F52 and BA752.", "NZ 23,F52,BA752"),
        ("2 m below chart datum", ""),
    ],
)
def test_the_listed_charts_are_read(text, listed):
    assert ",".join(read_text(text).listed) == listed


PIECES = [
    A,
    B,
    C,
    "35-61N 139-00E",
    "89-59N 179-59W",
    "00-00 000-00",
    "10-00S",
    "020-00W",
    "(1)",
    "2)",
    "A.",
    "イ",
]
PIECES += [
    "AREA BOUND BY",
    "WITHIN",
    "RADIUS",
    "99999",
    "MILES",
    "OF",
    "position",
    "-",
    "AND",
    "TO",
    "CHART 1",
]
PIECES += [
    "WGS84",
    "日本測地系",
    "3地点",
    "及び陸岸により囲まれる",
    "幅",
    "m",
    "°",
    "'",
    "N",
    "E",
    ".",
    ",",
    "\n",
    "\0",
    "½",
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=25), st.sampled_from(["", " "]))
def test_any_text_is_read_kept_whole_and_can_be_stored(pieces, gap):
    content = read_text(gap.join(pieces))
    assert "".join(run for run, _ in marked_runs(content)) == gap.join(pieces)
    adapter = TypeAdapter(Content)
    assert adapter.validate_json(adapter.dump_json(content)) == content
    assert not any((shape.wider or shape).core().is_empty for shape in content.shapes)


@pytest.mark.parametrize(
    "piece",
    ["1", "1-", "1 ", " ", "(1)", "ONE ", "CHART 1,", "N1°", "N1 E", "WITHIN 1 ", "五", "(", "WGS84 "],
)
def test_a_long_repeat_does_not_stall_the_patterns(piece):
    assert read_text(f"{A} {piece * 5000} ! {B}").shapes


def test_every_shared_form_is_read():
    cases = accuracy["json_lines"](shared("expected/notice-forms.jsonl"))
    assert [case["id"] for case in cases if not accuracy["reads_form"](case)] == []


def test_the_shapes_agree_with_those_that_nga_drew():
    cases = accuracy["json_lines"](shared("notices/nga-shapes.jsonl"))
    assert sum(map(accuracy["agrees_with_nga"], cases)) >= 0.97 * len(cases)


def test_a_year_of_warnings_loses_no_position():
    contents = [
        read_text(row["text"], row["id"]) for row in read_csv(shared("notices/nga-hydrolant-2012.csv"))
    ]
    assert [content.id for content in contents if accuracy["lost_from"](content)] == []
    assert {content.id.split()[1] for content in contents if content.unread} == {
        "458/12",
        "2174/12",
        "2742/12",
    }


@pytest.mark.parametrize(
    ("text", "radius_m", "flagged"),
    [
        (f"{A}を中心とする5海里の円内", 9260, False),
        (f"{A}を中心とする半径五百メートルの円内", 500, False),
        (f"{A}を中心とする半径千二百五十メートルの円内", 1250, False),
        (f"{A}を中心とする半径一・五海里の円内", 2778, False),
        (f"{A}を中心とする半径5の円内", 9260, True),
        (f"WITHIN 25 MLIES OF {A}", 46300, True),
        (f"WITHIN 25 OF {A}", 46300, True),
        (f"WITHIN TWO MLIES OF {A}", 3704, True),
        (f"{A}, RADIUS 3", 5556, True),
        (f"REPORT WITHIN 24 HOURS. WRECK IN {A}", 0, False),
    ],
)
def test_a_radius_is_read_or_taken_as_miles_and_flagged(text, radius_m, flagged):
    content = read_text(text)
    [shape] = content.shapes
    assert (shape.radius_m, bool(shape.remarks), content.unread) == (radius_m, flagged, [])


@pytest.mark.parametrize(
    "text", [f"WITHIN FVIE MILES OF {A}", f"{A}を中心とする半径数海里の円内", f"Circle centred on {A}"]
)
def test_a_circle_with_no_readable_radius_is_unread(text):
    [unread] = read_text(text).unread
    assert "radius was not read" in unread.reason


@pytest.mark.parametrize(
    ("text", "datum"),
    [
        (f"Positions are referred to WGS 84, not Tokyo datum. Wreck in {A}", "WGS84"),
        (f"Positions were converted from Tokyo datum to WGS 84. Wreck in {A}", "WGS84"),
        (f"位置は世界測地系による。日本測地系ではない。{A}", "WGS84"),
        (f"Wreck in {A}. Former chart was on Tokyo datum.", None),
        (f"Wreck in {A}. The survey of 1950 used Tokyo datum.", None),
        (f"Wreck in {A}. Positions are on Tokyo datum, not WGS 84.", "Tokyo"),
        (f"Positions are on WGS 84 (formerly Tokyo datum):\n{A}", "WGS84"),
        (f"This notice uses the Tokyo datum. Wreck in {A}", "Tokyo"),
        (f"Former position (Tokyo datum): {A}", "Tokyo"),
        (f"Light not lit in {A} Tokyo datum", "Tokyo"),
        (f"Wreck in {A}.\nTokyo datum.", "Tokyo"),
    ],
)
def test_a_datum_named_in_passing_moves_nothing_and_widens_the_search(text, datum):
    content = read_text(text)
    assert (content.datum, bool(content.shapes[0].wider)) == (datum, datum is None)


@pytest.mark.parametrize("bare", ["35 27.0 139 39.0", "35 27,0 - 9 39,0", "35 27 12 139 39 04"])
def test_figures_with_no_signs_or_hemispheres_are_unread(bare):
    assert [unread.text for unread in read_text(f"Wreck {bare}").unread] == [bare]


def test_a_datum_is_no_listed_chart():
    assert read_text("Chart 2 [previous update 12/03] WGS84 DATUM").listed == ["2"]


def test_things_between_two_named_places_are_points_and_all_between_them_is_searched():
    text = f"UNLIT BETWEEN ONE HEAD AND THE OTHER:\nA. BUOY {A}.\nB. BUOY {B}.\nC. BEACON {C}."
    assert outline(text) == "point 1, point 1, point 1"
    assert read_text(text).shapes[0].wider.kind == "area"

"""Bearings, limits, datums, what a notice says of itself, and whatever is left over."""

import os
import subprocess
import sys
from datetime import date

import pytest
from pyproj import Geod

from chartdb.notices.reader import read_text

A, B, C, D = "35-10.0N 139-30.0E", "35-10.0N 139-40.0E", "35-00.0N 139-40.0E", "35-00.0N 139-30.0E"


def read(text):
    """Each shape as its kind and any radius, with + and the reach where a wider one is searched."""
    content = read_text(text)
    assert content.unread == []
    return ", ".join(
        shape.kind
        + f" {shape.radius_m:.0f}" * bool(shape.radius_m)
        + (f" +{shape.wider.radius_m:.0f}" if shape.wider else "")
        for shape in content.shapes
    )


@pytest.mark.parametrize(
    ("text", "shapes"),
    [
        (f"Keep 500 m clear of {A}.", "point +500"),
        (f"Relitto entro 2 miglia da {A}", "point +3704"),
        (f"Alue: Piste 1 {A}\nPiste 2 {B}\nPiste 3 {C}", "point +0, point, point"),
        (f"Kaapeli {A}, {B}", "point +0, point"),
        (f"AREA BOUND BY {A},\n{B},\n{C}\nPage 2 of 3\nWeekly Edition\n{D}", "area +0, point"),
        (f"Amend light to, Fl(2)10s23m12M {A}", "point"),
        (f"SURVEY AT {A}. 8000 M CABLES. WIDE BERTH OF 3 NM REQUESTED.", "point"),
        (
            f"DEPTHS REPORTED:\nA. 7.8 METERS IN {A}.\nB. 13 METERS IN {B}.\nC. 9 METERS IN {C}.",
            "point, point, point",
        ),
        (f"BUOYS ESTABLISHED IN:\nA. {A}\nB. {B}\nC. {C}", "point, point, point"),
        (f"BUOY 12N AT {A} FL 10S UNLIT", "point"),
        (f"Insert pipeline, joining: (a) {A}\n{B}\n(b) {C}\n{D}", "line"),
        (f"Line extending 045° for 2 miles from {A}.", "line"),
        (f"AREA BOUND BY {A} THENCE 090 DEGREES 5 MILES THENCE 180 DEGREES 5 MILES.", "area"),
        (f"Wreck 135° 2.5 miles from Kite Light, in position {A}.", "point +4630"),
        (f"Zone interdite délimitée par les points: A: {A} B: {B} C: {C}", "area"),
        (f"Sperrgebiet mit einem Radius von 500 m um {A}", "circle 500"),
        (f"ÁREA ENTRE AS POSIÇÕES {A} E {B} E {C}", "area"),
        (f"Forbudt innenfor en avstand på 2 nautiske mil fra {A}", "circle 3704"),
        (f"以{A}为圆心，3海里为半径的水域", "circle 5556"),
        (f"{A}를 중심으로 반경 2해리 이내", "circle 3704"),
        (f"WRECK {A} RADIUS 2 000 M", "circle 2000"),
        (f"DANGER AREA:\nPoint Alpha {A}\nPoint Bravo {B}\nPoint Charlie {C}", "point +0, point, point"),
        (f"THE SITE IS MARKED BY BUOYS:\nA. {A}\nB. {B}\nC. {C}", "point +0, point, point"),
        (f"Insert limit, joining: {B} (shore)\n{C} (shore)", "line +18520"),
        (f"Waters east of a line joining {B} and {C}", "line +18520"),
        (f"FIRING RANGE 12 MILES FROM {A}", "point +22224"),
        (f"WITHIN TEN (10) MILES OF {A}", "circle 18520"),
        (f"Amend range of light to, 16M {A}", "point"),
        (f"Insert limit, radius 500m (0·27M), centred on {A}", "circle 500"),
    ],
)
def test_a_shape_is_read_or_searched_more_widely(text, shapes):
    assert read(text) == shapes


@pytest.mark.parametrize(
    "text",
    [
        "ICE SOUTH OF 60S.",
        "ICE NORTH OF 60-00N\nAND WEST OF 010-00W.",
        "Wreck 34*10.5'N 139*20.5'E",
        "Wreck 34°10'9N 139°20'9E",
        "Bangkai 06 10 30 LS 106 20 10 BT",
        "Epave dans le 135 du phare du Four à 2,5 milles",
        "Waters east of the 141st meridian.",
        "AREA NORTH OF 35N, SOUTH OF 33N, EAST OF 139E AND WEST OF 141E.",
        "WRECK BEARING 135 DEGREES FROM KITE POINT.",
        "WRECK 2 MILES SOUTH OF KITE POINT.",
        "Batık 40 10,50 K - 029 20,25 D",
        "Wreck 48°12,5'N 005°07,2'O",
        "<coordinates>-70.5000,-33.2500</coordinates>",
    ],
)
def test_what_cannot_be_placed_is_unread(text):
    content = read_text(text)
    assert content.unread and not content.shapes


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("Wrack auf 54° 20, 5' N; 10° 30, 2' O", "54-20.50N 010-30.20E"),
        ("Epave en 48°12,5'N 005°07,2'O", "48-12.50N 005-07.20W"),
        ("침선 북위 35도 10분 30초, 동경 129도 20분 12초", "35-10.50N 129-20.20E"),
        ("BUOY 2 09-25. 1N 079-49. 7W", "09-25.10N 079-49.70W"),
        ("LIGHT 56-43\n.6N 006-13.4W", "56-43.60N 006-13.40W"),
    ],
)
def test_a_position_is_read_with_odd_spacing_or_foreign_hemispheres(text, position):
    assert [str(p) for shape in read_text(text).shapes for p in shape.positions] == [position]


@pytest.mark.parametrize(
    "text",
    [f"Wreck bearing 135°(T), distance 2,950 m from Kite Light {A}.", f"灯台({A})から135°2,950mの地点"],
)
def test_a_bearing_and_distance_is_computed(text):
    content = read_text(text)
    [[position]] = [shape.positions for shape in content.shapes]
    bearing, _, metres = Geod(ellps="WGS84").inv(139.5, 35 + 1 / 6, position.lon, position.lat)
    assert (bearing, metres, content.kind) == (
        pytest.approx(135, abs=0.02),
        pytest.approx(2950, abs=0.1),
        None,
    )


def test_the_gazetteer_gives_an_origin_with_a_remark(office):
    office.run(
        "gazetteer import", office.write("p.csv", "name,lat,lon\nKite Point,35.0,139.5\nTwin,1,1\nTwin,2,2\n")
    )
    [notice] = office.json(
        "extract", office.write("n.txt", "WRECK 000 DEGREES 6 MILES FROM KITE POINT LIGHT.")
    )["notices"]
    [shape] = notice["shapes"]
    assert shape["positions"] == [{"lat": pytest.approx(35.1, abs=0.001), "lon": pytest.approx(139.5)}]
    assert "Kite Point, as the gazetteer places it" in shape["remarks"][0]
    office.run("extract", office.write("n.txt", "WRECK 000 DEGREES 6 MILES FROM TWIN."), status=1)


@pytest.mark.parametrize(
    ("text", "lons"),
    [
        ("AREA NORTH OF 33N, SOUTH OF 35N, EAST OF 170E AND WEST OF 170W", [170, -170]),
        ("North: 35° 00´·00N.\nEast: 141° 00´·00E.\nSouth: 33° 00´·00N.\nWest: 139° 00´·00E.", [139, 141]),
        ("北緯33度以北、北緯35度以南、東経139度以東、東経141度以西の海域", [139, 141]),
        ("РАЙОН СЕВЕРНЕЕ 33-00С ЮЖНЕЕ 35-00С ВОСТОЧНЕЕ 033-00В ЗАПАДНЕЕ 035-00В", [33, 35]),
    ],
)
def test_parallels_and_meridians_bound_an_area(text, lons):
    [shape] = read_text(text).shapes
    assert {(p.lat, p.lon) for p in shape.positions} == {(lat, lon) for lat in (33, 35) for lon in lons}


@pytest.mark.parametrize(
    ("after", "datum"),
    [
        (" (Hjorsey 1955).", "Hjorsey 1955"),
        (" (GDA94)", "GDA94"),
        (". Positions are referred to Kite Island Datum.", "Kite Island"),
        (". Datum: Bermuda 1957", "Bermuda 1957"),
        (", 3m below chart datum.", None),
        (". Datum: 12.05.2026", None),
        (" (Survey 1955)", None),
    ],
)
def test_any_datum_that_is_named_is_taken(after, datum):
    assert read_text(f"Wreck in {A}{after}").datum == datum


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "NAVAREA XIX 12/26\nCANCEL NAVAREA XIX 10/26 AND 11/26.\nCANCEL THIS MSG 310001Z DEC 26.",
            ("NAVAREA XIX 12/26", "temporary", date(2026, 12, 31), ["NAVAREA XIX 10/26", "11/26"]),
        ),
        (
            "1234(P)/26* WALES - Buoy.\nSource: Notice 12/26\nFormer Notice 998(T)/25 is cancelled.",
            ("1234(P)/26", "preliminary", None, ["998(T)/25"]),
        ),
        ("1234* WALES - Buoy.\nSource: Port\nRacon (T) until 3 May 2026", ("1234", "permanent", None, [])),
        (
            "1277. (T). Danmark.\nTidligere EfS. 48/1257 2015 udgår.\nTid. Indtil 18. december 2015.",
            ("1277", "temporary", date(2015, 12, 18), ["48/1257 2015"]),
        ),
        (
            "ПРИП МУРМАНСК 123/25 КАРТА 12000\n2. ОТМ ЭТОТ НР 302100 СЕНТ\n3. ОТМ 32/25",
            ("ПРИП МУРМАНСК 123/25", "temporary", date(2025, 9, 30), ["32/25"]),
        ),
        ("4年83項 本州南岸 (予告)\n(3年12項削除)", ("4年83項", "preliminary", None, ["3年12項"])),
        ("1. RACON (T) OFF AIR.\n2. CANCEL THIS MSG 16 SEP.", (None, None, None, [])),
    ],
)
def test_a_notice_says_its_number_kind_expiry_and_what_it_cancels(text, said):
    content = read_text(text)
    assert (content.number, content.kind, content.expires_on, content.cancels) == said


def test_an_office_adds_its_own_words_and_is_told_of_a_slip(tmp_path):
    def run(words):
        (tmp_path / "finnish.toml").write_text(words, "utf-8")
        text = f"Alue, jota rajaavat {A}, {B}, {C}"
        code = f"from chartdb.notices.reader import *; print(read_text('{text}').shapes[0].kind)"
        env = os.environ | {"CHARTDB_WORDS": str(tmp_path)}
        return subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)

    assert run("[shapes]\narea = ['JOTA RAJAAVAT']").stdout == "area\n"
    assert (
        "finnish.toml cannot be used as a file of words: [shapes] has no key aera"
        in run("[shapes]\naera = []").stderr
    )

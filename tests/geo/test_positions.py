import math
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chartdb.errors import BadValueError
from chartdb.geo.notation import coordinate_pattern, normalise
from chartdb.geo.positions import (
    Position,
    checked_position,
    format_coordinate,
    format_position,
    parse_coordinate,
    parse_position,
    position_from,
)
from support import read_csv, shared

seeded = settings(derandomize=True, deadline=None, max_examples=300, database=None)


def reads_as(text, lat, lon, within=1e-7):
    position = parse_position(text)
    return (position.lat, position.lon) == pytest.approx((lat, lon), abs=within)


def test_every_collected_form_is_read_or_refused_as_listed():
    rows = read_csv(shared("expected/position-forms.csv"))
    assert rows
    for row in rows:
        if row["lat"]:
            assert reads_as(row["text"], float(row["lat"]), float(row["lon"])), row["form"]
        else:
            with pytest.raises(BadValueError):
                parse_position(row["text"])


@pytest.mark.parametrize(
    "text",
    [
        "35.45N 139.65E",
        "35.45° N, 139.65° E",
        "35.45°, 139.65°",
        "N35.45E139.65",
        "35,45N 139,65E",
        "35°27'N, 139°39'E",
        "35° 27' 139° 39'",
        "35-27.0 139-39.0",
        "35º27´00´´N\u00a0139゜39’00”E",
        "35° 27' 00\"·0N., 139° 39' 00·0E.",
        "35:27:00N/139:39:00E",
        "35d27m00sN 139d39m00sE",
        "35 deg 27 min north 139 deg 39 min east",
        "35,45 139,65",
        "35,45; 139,65",
        "35,45, 139,65",
        "35.45,139.65",
        "(+35.45, +139.65)",
        "3.545e1\t1.3965e2",
        "lat 35.45 lon 139.65",
        "Longitude=139.65, Latitude=35.45",
        "Lat. 35-27N Long. 139-39E",
        "3527.0N 13939.0E",
        "3527N13939E",
        "35-27,0N - 139-39,0E",
        "35-27.00C 139-39.00В",
        "35°27' с.ш. 139°39' в.д.",
        "35-27N\r\n139-39E.",
        "35-27N 139-39Eを中心",
        "35-27N 139-39E付近（岸線上）",
        "北緯三五度二七分、東経一三九度三九分",
        "北緯三十五度二十七分零秒東経百三十九度三十九分",
    ],
)
def test_every_spelling_gives_the_same_position(text):
    assert reads_as(text, 35.45, 139.65)


@pytest.mark.parametrize(
    ("text", "lat", "lon"),
    [
        ("−33.85 −70.5", -33.85, -70.5),
        ("35 -27", 35, -27),
        ("35° -27°", 35, -27),
        ("35.5°,-27.5°", 35.5, -27.5),
        ("-33°51' -0°30'", -33.85, -0.5),
        ("lat -33.85 lon -70.5", -33.85, -70.5),
        ("23-30s 041-15w", -23.5, -41.25),
        ("23-30-00s 041-15-00w", -23.5, -41.25),
        ("S23 30 00 W41 15 00", -23.5, -41.25),
        ("02-30.00S-037-15.00W", -2.5, -37.25),
        ("05-30N 000-00", 5.5, 0),
        ("05-30N 180-00", 5.5, 180),
        ("00-00 010-30W", 0, -10.5),
        ("27-06.0N 15-30.0W", 27.1, -15.5),
        ("南緯十度三十分 西経百五度", -10.5, -105),
        ("10 190.1", 10, -169.9),
    ],
)
def test_signs_and_slips_with_one_meaning_are_read(text, lat, lon):
    assert reads_as(text, lat, lon)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("35-65.8N 139-39.0E", "minutes must be less than 60"),
        ("09-60.0N 079-10.0W", "minutes must be less than 60"),
        ("352760N 1393900E", "seconds must be less than 60"),
        ("35-27.OON 139-39.00E", "letter O"),
        ("95-00.0N 139-39.0E", "past 90"),
        ("90-00.1N 139-39.0E", "past 90"),
        ("35-27.0N 239-39.0E", "past 180"),
        ("35-27.0N 139-39.0", "longitude has no hemisphere"),
        ("35-27.0N 009-00.77", "longitude has no hemisphere"),
        ("00-00N 10-00", "longitude has no hemisphere"),
        ("35.45 139.65E", "latitude has no hemisphere"),
        ("35-27.0N 36-39.0N", "two latitudes"),
        ("35-27.0E 36-39.0W", "two longitudes"),
        ("139.65 35.45", "order is latitude, longitude"),
        ("139°39' 35°27'", "order is latitude, longitude"),
        ("045-00-44.51N 54.05W", "at most 2 digits"),
        ("45-00-44.51N 54.05W", "lost its degrees"),
        ("47-10.0N 052.23.0W", "two decimal points"),
        ("47-10.0N 59-3.12W", "digit may be missing"),
        ("35-027N 139-39E", "no known form"),
        ("35.5-27N 139-39E", "only the last"),
        ("35.45N -139.65E", "both a minus"),
        ("35d27m12s 139d39m04sE", "seconds or south"),
        ("lat 35.45E lon 139.65N", "marked as a longitude"),
        ("35,45,139,65", "two ways"),
        ("35.45 - 139.65", "write one position"),
        ("35 27 139 39", "write one position"),
        ("35 27.0N", "only a latitude"),
        ("35° 27.5", "only one coordinate"),
        ("35 27.0N 13I 39.0E", "no known form"),
        ("35-27N 139-39E (日本測地系)", "no known form"),
        ("35-27N 139-39E 35-28N 139-40E", "write one position"),
        ("1e999 0", "finite"),
        (" ", "empty"),
        ("1 " * 500, "too long"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(BadValueError, match=cause):
        parse_position(text)


@pytest.mark.parametrize(
    ("text", "doubt_m"),
    [
        ("35-27N 139-39E", 1852),
        ("3527N 13939E", 1852),
        ("35N 139E", 60 * 1852),
        ("60-00.0N 010-34E", 926),
        ("60-00N 010E", 30 * 1852),
        ("35-27.0N 139-39.0E", 0),
        ("35-27-00N 139-39-00E", 0),
        ("35.5N 139.5E", 0),
        ("35 139", 0),
    ],
)
def test_a_rough_position_is_in_doubt_by_its_last_figure(text, doubt_m):
    assert parse_position(text).doubt_m == pytest.approx(doubt_m)


def test_doubt_does_not_make_a_position_another_one():
    rough = position_from(parse_coordinate("35N", "lat"), parse_coordinate("139E", "lon"))
    assert rough.doubt_m
    assert rough == Position(35, 139)


def test_longitudes_wrap_only_when_they_must():
    assert checked_position(0, 190.1).lon == -169.9
    assert checked_position(0, -360).lon == 0
    for lon in 180, -180, 1 / 3:
        assert checked_position(0, lon).lon == lon


@pytest.mark.parametrize(("lat", "lon"), [(math.nan, 0), (0, math.inf), (0, 360.1), (91, 139), (10**400, 0)])
def test_a_place_off_the_globe_is_refused_with_no_false_hint_of_a_swap(lat, lon):
    with pytest.raises(BadValueError) as refusal:
        checked_position(lat, lon)
    assert "order" not in str(refusal.value)


@pytest.mark.parametrize(
    "text", ["139-39.0E", "139.65", "139,65", "139°39'", "139-39.0", "139 39", "東経139度39分", "1.3965e2"]
)
def test_a_cell_holds_one_coordinate(text):
    assert parse_coordinate(text, "lon").degrees == pytest.approx(139.65)


def test_a_signed_cell_keeps_its_sign_and_is_not_wrapped():
    assert parse_coordinate("-219.5", "lon") == (-219.5, 0)
    assert parse_coordinate("-0-30.0", "lat") == (-0.5, 0)


@pytest.mark.parametrize("text", ["35-27.0E", "-35.45S", "90.1", "nan", "1_0", "", "N35S", "3527"])
def test_a_bad_cell_is_refused_with_its_text(text):
    with pytest.raises(BadValueError, match=re.escape(f"latitude {text!r}")):
        parse_coordinate(text, "lat")


def test_writing_carries_sixty_and_drops_the_sign_of_zero():
    assert str(Position(35.45, 139.65)) == "35-27.00N 139-39.00E"
    assert str(Position(-35.9999999, -1e-9)) == "36-00.00S 000-00.00E"
    assert format_coordinate(9.085, "lon") == "009-05.10E"
    assert format_coordinate(190, "lon", 0) == "170-00W"
    assert format_coordinate(35.4499999, "lat", 1, seconds=True) == "35-27-00.0N"


@seeded
@given(st.floats(-90, 90), st.floats(-180, 180), st.integers(0, 5), st.booleans())
def test_a_written_position_reads_back_within_its_rounding(lat, lon, decimals, seconds):
    text = format_position(Position(lat, lon), decimals, seconds)
    half_a_step = 0.5 / (3600 if seconds else 60) / 10**decimals
    assert reads_as(text, lat, lon, within=half_a_step + 1e-12)


PIECES = [*"0159 -.,;°'\"NSEWIJMD度分秒十百五九〇(²٣", "35", "139", "27.5", "lat", "lon", "北緯", "東経"]


@seeded
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_read_or_refused_and_never_crashes(text):
    assert len(normalise(text)) == len(text)
    with suppress(BadValueError):
        position = parse_position(text)
        assert abs(position.lat) <= 90
        assert abs(position.lon) <= 180
    with suppress(BadValueError):
        assert abs(parse_coordinate(text, "lon").degrees) <= 360


def test_the_grammar_finds_coordinates_at_their_offsets_in_the_original():
    text = "½ ß ゜ ３５−２７．０Ｎ と 139º39´e"
    found = [text[slice(*match.span())] for match in coordinate_pattern().finditer(normalise(text))]
    assert found == ["３５−２７．０Ｎ", "139º39´e"]

from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chartdb.errors import BadValueError
from chartdb.formats.dates import Day, from_era, parse_day, to_era
from chartdb.formats.values import code, decimal, flag, integer, scale, text

READ = {
    text: [
        (101.0, "101"),
        (0.1 + 0.2, "0.3"),
        (" I\u0302le\u3000", "Île"),
        ("a\r\nb", "a\nb"),
        ("①\xa0a", "① a"),
    ],
    code: [("0101", "0101"), ("Ｗ９０", "W90"), (101.0, "101"), ("12−A\u200b", "12-A")],
    integer: [("1,200", 1200), ("１２", 12), (3.0, 3), ("3.0", 3), ("1.200", 1200), ("-1 200", -1200)],
    decimal: [
        *((form, Decimal("1234.5")) for form in ("1,234.50", "1.234,5", "1 234,50 €", "$1234.5", "1'234.5")),
        *((form, 3200) for form in ("¥3,200", "￥３，２００", "3,200円", "\\3,200", "3.2E+03")),
        (0.1, Decimal("0.1")),
        ("0,125", Decimal("0.125")),
    ],
    flag: [("Yes", True), ("はい", True), ("○", True), (1.0, True), (False, False), ("なし", False)],
    scale: [
        *((form, 50000) for form in (50000, 50000.0, "50000.0", "1:50,000", "1:50.000", "1/50000", 2e-05)),
        *(
            (form, 25000)
            for form in ("2万5千分の1", "2.5万分の1", "１：２５，０００", "25,000分の1", "1/2.5万")
        ),
        ("1 : 12 500", 12500),
        ("120万分の1", 1200000),
        (timedelta(hours=1, minutes=5000), 5000),
    ],
}
REFUSED = {
    text: ["a\0b", "\ud800", "#REF!", ["a"]],
    code: [date(2020, 1, 2)],
    integer: ["1.5", 1.125, "1.000", "12,34", True, "9" * 30, float("nan")],
    decimal: ["1,23,4", "abc", "NaN", float("inf"), "1e999999", "-", "1 2"],
    flag: ["maybe", 2],
    scale: [0, "-5", "1:", "2:50000", 50000.5, 3.513888888888889, 4.0, time(1, 50), date(5000, 1, 1), True],
}


@pytest.mark.parametrize(("parser", "cell", "value"), [(p, *case) for p in READ for case in READ[p]])
def test_a_value_is_read_as_its_writer_meant(parser, cell, value):
    assert parser(cell) == value


@pytest.mark.parametrize(("parser", "cell"), [(p, cell) for p in REFUSED for cell in REFUSED[p]])
def test_a_bad_value_is_refused(parser, cell):
    with pytest.raises(BadValueError):
        parser(cell)


@pytest.mark.parametrize(
    "cell",
    [
        *(date(2020, 4, 25), datetime(2020, 4, 25, 9), 43946, 43946.5, "43946", 20200425.0, "2020/4/25"),
        *("2020-04-25T23:00:00+09:00", "2020-04-25 0:00", "25 Apr 2020", "April 25th, 2020", "25-APR-2020"),
        *(
            "Saturday, April 25, 2020",
            "2020年4月25日(土)",
            "令和02年04月25日",
            "Ｒ２．４．２５",
            "㋿2年4月25日",
        ),
        *("25/04/2020", "4/25/2020 12:00:00 AM", "25.04.2020"),
    ],
)
def test_every_spelling_gives_the_same_day(cell):
    assert parse_day(cell) == Day(date(2020, 4, 25), "day")


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        *((cell, "2020-04") for cell in ("2020年4月", "2020-04", 202004, "Apr 2020", "04/2020", "R2.4")),
        *((cell, "2020") for cell in (2020.0, "2020", "2020年", "令和2年")),
        ("令和元年5月1日", "2019-05-01"),
        ("平成31.4.30", "2019-04-30"),
        ("S64.1.7", "1989-01-07"),
        ("H1.1.8", "1989-01-08"),
        ("平成元年1月", "1989-01"),
        ("03.04.2020", "2020-04-03"),
    ],
)
def test_a_date_keeps_its_precision_and_its_era(cell, day):
    assert str(parse_day(cell)) == day


@pytest.mark.parametrize(
    "cell",
    ["R1.4.30", "H31.5.1", "S64.1.8", "H1.1.7", "R1.4", "R0.5.1", "2019-02-29", "20/4/1", 2020.1, 12, True],
)
def test_an_impossible_or_unclear_date_is_refused(cell):
    with pytest.raises(BadValueError):
        parse_day(cell)


def test_day_and_month_are_not_guessed():
    with pytest.raises(BadValueError, match="--date-order"):
        parse_day("03/04/2020")
    assert str(parse_day("03/04/2020", "dmy")) == "2020-04-03"
    assert str(parse_day("03/04/2020", "mdy")) == "2020-03-04"


@settings(derandomize=True)
@given(st.dates(date(1868, 1, 1), date(2100, 1, 1)))
def test_a_date_survives_its_era(day):
    assert from_era(*to_era(day), day.month, day.day).date == day


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.text("0123456789.,:/- 万千分の年月RHe¥٣") | st.text() | st.floats() | st.integers() | st.timedeltas()
)
def test_no_cell_crashes_a_parser(cell):
    for parser in (*READ, parse_day):
        try:
            parser(cell)
        except BadValueError as error:
            assert str(error).endswith(".")

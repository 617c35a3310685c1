"""Dates as people write them: Western or by Japanese era, to the day, the month or the year."""

import datetime
import re
from calendar import monthrange
from datetime import date, timedelta
from typing import Literal, NamedTuple

from chartdb.errors import BadValueError
from chartdb.formats.values import Cell, narrow

DateOrder = Literal["dmy", "mdy"]


class Day(NamedTuple):
    """A date and how much of it was given. What was not given is 1."""

    date: date
    precision: Literal["day", "month", "year"]

    @property
    def last_date(self) -> datetime.date:
        """The last day of the month or year, where no more was given."""
        if self.precision == "day":
            return self.date
        month = 12 if self.precision == "year" else self.date.month
        return self.date.replace(month=month, day=monthrange(self.date.year, month)[1])

    def __str__(self) -> str:
        return self.date.isoformat()[: {"day": 10, "month": 7, "year": 4}[self.precision]]


class _Era(NamedTuple):
    name: str
    kanji: str
    first: date
    last: date


_ERAS = {
    # The name Meiji was given in October, and applied to the whole of that year.
    1: _Era("Meiji", "明治", date(1868, 1, 1), date(1912, 7, 29)),
    2: _Era("Taisho", "大正", date(1912, 7, 30), date(1926, 12, 24)),
    3: _Era("Showa", "昭和", date(1926, 12, 25), date(1989, 1, 7)),
    4: _Era("Heisei", "平成", date(1989, 1, 8), date(2019, 4, 30)),
    5: _Era("Reiwa", "令和", date(2019, 5, 1), date.max),
}
_ERA_NUMBERS = {
    name.lower(): number
    for number, era in _ERAS.items()
    for name in (era.name, era.name[0], era.kanji, era.kanji[0])
}
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_YEARS = range(1600, 2200)
_SERIAL_ZERO = date(1899, 12, 30)

_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? | ?\([月火水木金土日]\)| ?.曜日")
_TIME = re.compile(
    r"(?:(?<=\d)t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|jst|[+-]\d\d(?::?\d\d)?)?$"
)
_MONTH_AND_DAY = r"(?: ?[-/.年 ] ?(\d\d?)(?: ?[-/.月 ] ?(\d\d?))?)? ?[年月日.]?"
_YEAR_FIRST = re.compile(rf"(\d{{4}}){_MONTH_AND_DAY}")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?")
_BY_ERA = re.compile(rf"({'|'.join(_ERA_NUMBERS)})\.? ?(\d\d?|元){_MONTH_AND_DAY}")
_YEAR_LAST = re.compile(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4})")
_MONTH_AND_YEAR = re.compile(r"(\d\d?)[-/.](\d{4})")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")


def to_era(day: date) -> tuple[int, int]:
    """The era, from 1 for Meiji to 5 for Reiwa, and the year of that era."""
    for number, era in _ERAS.items():
        if era.first <= day <= era.last:
            return number, day.year - era.first.year + 1
    raise BadValueError(f"{day} is before the Meiji era, so it cannot be given by era. Check the year.")


def from_era(era: int, year: int, month: int | None, day: int | None = None) -> Day:
    """A month or a year is valid when any day of it lies in the era."""
    if era not in _ERAS:
        raise BadValueError(f"{era} is not an era. Write 1 for Meiji up to 5 for Reiwa.")
    name, _, first, last = _ERAS[era]
    found = _day(first.year + year - 1, month, day)
    given = str(found)
    if not first.isoformat()[: len(given)] <= given <= last.isoformat()[: len(given)]:
        span = f"began on {first}" if found.date < first else f"ended on {last}"
        raise BadValueError(f"{name} {year} would give {given}, but {name} {span}. Check the era and year.")
    return found


def parse_day(cell: Cell, order: DateOrder | None = None) -> Day:
    if isinstance(cell, date):
        return _day(cell.year, cell.month, cell.day)
    written = narrow(cell)
    bare = _bare(written)
    # As a number, 2020.1 may have been typed as 2020.10.
    if isinstance(cell, float) and re.fullmatch(r"\d{4}\.1", bare):
        raise BadValueError(f"'{written}' could be January or October. Write it like 2020-01.")
    if match := _YEAR_FIRST.fullmatch(bare) or _COMPACT.fullmatch(bare):
        return _day(int(match[1]), _optional(match[2]), _optional(match[3]))
    if match := _BY_ERA.fullmatch(bare):
        year = 1 if match[2] == "元" else int(match[2])
        return from_era(_ERA_NUMBERS[match[1]], year, _optional(match[3]), _optional(match[4]))
    if match := _YEAR_LAST.fullmatch(bare):
        return _year_last(match, order)
    if match := _MONTH_AND_YEAR.fullmatch(bare):
        return _day(int(match[2]), int(match[1]), None)
    if match := _SERIAL.fullmatch(bare):
        return parse_day(_SERIAL_ZERO + timedelta(days=int(match[1])))
    if named := _with_month_name(bare):
        return named
    raise BadValueError(
        f"'{written}' is not a date with a four-digit year or an era. Write it like 2020-04-01 or R2.4.1."
    )


def order_shown_by(cell: Cell) -> DateOrder | None:
    """The order that a date proves its writer to use, as 25/04/2020 does."""
    try:
        match = _YEAR_LAST.fullmatch(_bare(narrow(cell)))
    except BadValueError:
        return None
    return _evident_order(int(match[1]), int(match[3])) if match else None


def _evident_order(first: int, second: int) -> DateOrder | None:
    return "dmy" if second <= 12 < first <= 31 else "mdy" if first <= 12 < second <= 31 else None


def _bare(written: str) -> str:
    return _TIME.sub("", _WEEKDAY.sub("", written.lower()))


def _optional(digits: str | None) -> int | None:
    return None if digits is None else int(digits)


def _day(year: int, month: int | None, day: int | None) -> Day:
    written = "-".join(f"{part:02}" for part in (year, month, day) if part is not None)
    if year not in _YEARS:
        raise BadValueError(f"'{written}' is not between {_YEARS[0]} and {_YEARS[-1]}. Check the year.")
    try:
        found = date(year, 1 if month is None else month, 1 if day is None else day)
    except ValueError:
        raise BadValueError(f"'{written}' is not in the calendar. Check the month and the day.") from None
    return Day(found, "year" if month is None else "month" if day is None else "day")


def _year_last(match: re.Match[str], order: DateOrder | None) -> Day:
    first, second, year = int(match[1]), int(match[3]), int(match[4])
    order = order or _evident_order(first, second)
    # Those who write dates with points put the day first.
    if order is None and match[2] != "." and first != second and max(first, second) <= 12:
        raise BadValueError(
            f"'{match[0]}' could have the day or the month first. Give --date-order dmy or "
            "--date-order mdy, or write it like 2020-04-01."
        )
    return _day(year, first, second) if order == "mdy" else _day(year, second, first)


def _with_month_name(bare: str) -> Day | None:
    parts = re.findall(r"[^\W\d]+|\d+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b(?: of)?", "", bare))
    words = [part for part in parts if not part.isdecimal()]
    numbers = sorted((part for part in parts if part.isdecimal()), key=len, reverse=True)
    if len(words) != 1 or len(words[0]) < 3 or [len(n) for n in numbers] not in ([4], [4, 1], [4, 2]):
        return None
    for month, name in enumerate(_MONTHS, 1):
        if name.startswith(words[0]):
            return _day(int(numbers[0]), month, int(numbers[1]) if numbers[1:] else None)
    return None


When = date | str | None


def day_of(when: When) -> date:
    """The day that a script gives; today without one."""
    return when if type(when) is date else parse_day(when).date if when else date.today()

"""Reading one cell as the text, number or scale that its writer meant."""

import math
import re
import unicodedata
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Literal

from chartdb import limits
from chartdb.errors import BadValueError
from chartdb.text import fold

Cell = str | float | int | bool | date | time | timedelta | None
DecimalMark = Literal[".", ","]

NO_SAVED_VALUE = "#FORMULA!"  # Stands in a cell whose formula was never calculated.
DITTO_OF_NOTHING = "#DITTO!"
_ERROR_CELL = re.compile(
    r"#(?:REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|GETTING_DATA)|Err:5\d\d"
)
_LINE_BREAK = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_FIXED_SPACE = re.compile("[\u00a0\u2007\u202f]")
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | {"’": "'", "∶": ":", "⁄": "/"})

CURRENCY = r"(?:[A-Z]{0,2}\$|[¥\\€£円₩₹₺元]|[A-Z]{3}|(?i:jpy|usd|eur|gbp|dkk|nok|sek|chf|yen|kr\.?|zł))"
_PRICE = re.compile(rf"^([+-]?){CURRENCY} ?| ?{CURRENCY}$")
_NUMBER = {
    mark: re.compile(
        rf"([+-]?)([0-9]*|[1-9][0-9]{{0,2}}([{group} '])[0-9]{{3}}(?:\3[0-9]{{3}})*)"
        rf"(?:[{mark}]([0-9]*))?([eE][+-]?[0-9]{{1,2}})?"
    )
    for mark, group in ((".", ","), (",", "."))
}
_LARGEST = 2**31 - 1  # What an integer column holds in every database.
_JAPANESE_NUMBER = re.compile(r"(?:([0-9.,]{1,9})万)?(?:([0-9])千)?(?:([0-9])百)?([0-9]{0,4})")
_YES = {"yes", "y", "true", "t", "1", "on", "ハイ", "有", "有リ", "アリ", "○", "〇", "◯", "✓", "✔"}
_NO = {"no", "n", "false", "f", "0", "off", "イイエ", "無", "無シ", "ナシ", "×", "✕", "✗", "-"}


class Formatted(str):
    """A number as its format shows it, such as W101. The number serves where the words are only a unit."""

    number: float


def without_controls(text: str) -> str:
    """Text in cp1252 that was once taken for Latin-1 has control characters for its quotes and dashes."""
    return re.sub(
        "(?<![ÂÃâ\x80])[\x80\x8a\x8c\x8e\x91-\x97\x99\x9a\x9c\x9e]",
        lambda c: c[0].encode("latin-1").decode("cp1252"),
        text,
    )


def check_computed(cell: Cell) -> None:
    """Refuse what a spreadsheet leaves in place of a value."""
    if cell == DITTO_OF_NOTHING:
        raise BadValueError("The ditto mark has nothing above it to repeat. Type the value.")
    if cell == NO_SAVED_VALUE:
        raise BadValueError(
            "The cell has a formula with no saved value. Recalculate the workbook and save it again."
        )
    if isinstance(cell, str) and _ERROR_CELL.fullmatch(cell):
        raise BadValueError(f"'{cell}' is a spreadsheet error. Mend the formula, or type the value.")


def shown(cell: Cell) -> str:
    """A cell as a spreadsheet shows it, whatever it holds."""
    if isinstance(cell, float) and math.isfinite(cell):
        return f"{Decimal(f'{cell:.15g}'):f}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return "" if cell is None else str(cell).strip()


def text(cell: Cell) -> str:
    if isinstance(cell, list | dict):  # JSON can nest these where a value belongs.
        raise BadValueError(f"{str(cell)[:60]} is not a single value. Give one text or number.")
    check_computed(cell)
    limits.CELL_LENGTH.check(len(written := shown(cell)), "The text")
    written = _INVISIBLE.sub("", _LINE_BREAK.sub("\n", written)).strip()
    written = _FIXED_SPACE.sub(" ", written)  # Pasted from the web, they would defeat a search.
    if stray := _NOT_TEXT.search(written):
        raise BadValueError(
            f"{written[:60]!r} holds the unprintable character U+{ord(stray[0]):04X}. Type the text again."
        )
    return unicodedata.normalize("NFC", written)


def narrow(cell: Cell) -> str:
    """A cell's text in ordinary width, with plain hyphens and single spaces."""
    return " ".join(unicodedata.normalize("NFKC", text(cell)).translate(_DASHES).split())


def code(cell: Cell) -> str:
    """A chart number or the like, in which leading zeros count."""
    if isinstance(cell, date | time | timedelta):
        raise BadValueError(
            f"'{shown(cell)}' is a date or a time, which a spreadsheet may have made of what was typed. "
            "Format the column as text and type it again."
        )
    return narrow(cell)


def flag(cell: Cell) -> bool:
    word = fold(narrow(cell))
    if word not in _YES | _NO:
        raise BadValueError(f"'{shown(cell)}' is neither yes nor no. Write yes or no.")
    return word in _YES


def _readings(written: str) -> dict[str, Decimal]:
    """What a number comes to with each decimal mark that can make sense of it."""
    readings = {}
    for mark, pattern in _NUMBER.items():
        if (match := pattern.fullmatch(written)) and (match[2] or match[4]):
            sign, whole, _, fraction, exponent = match.groups("")
            readings[mark] = Decimal(f"{sign}{re.sub('[^0-9]', '', whole)}.{fraction}{exponent}")
    return readings


def _without_currency(cell: Cell) -> str:
    return _PRICE.sub(r"\1", narrow(cell))


def decimal_mark(cell: Cell) -> DecimalMark | None:
    """The decimal mark that a cell proves its writer to use, as `12,5` does and `1,200` does not."""
    try:
        marks = list(_readings(_without_currency(cell))) if isinstance(cell, str) else []
    except BadValueError:
        return None
    return "." if marks == ["."] else "," if marks == [","] else None


def decimal(cell: Cell, mark: DecimalMark | None = ".") -> Decimal:
    """An exact number. `mark` settles `1,200` and `1.200`; with None they are refused."""
    readings = _readings(_without_currency(cell))
    if not readings:
        raise BadValueError(f"'{shown(cell)}' is not a number. Write it like 1200 or 12.5.")
    if not isinstance(cell, str):
        return readings["."]
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if re.search("[¥￥\\\\円]|JPY", cell):  # The yen has no fractions.
        return max(readings.values(), key=abs)
    if mark is None:
        small, large = sorted(readings.values(), key=abs)
        raise BadValueError(
            f"'{shown(cell)}' could be {small.normalize():f} or {large}. Write the one that you mean."
        )
    return readings[mark]


def _whole_readings(written: str) -> list[int]:
    return sorted({int(value) for value in _readings(written).values() if value == int(value)}, key=abs)


def integer(cell: Cell) -> int:
    written = narrow(cell)
    wholes = _whole_readings(written)
    if not wholes or (isinstance(cell, float) and "." in written):
        raise BadValueError(f"'{written}' is not a whole number. Write it like 12 or 1200.")
    if len(wholes) > 1 and "." in written:
        raise BadValueError(f"'{written}' could be {wholes[0]} or {wholes[1]}. Write the one that you mean.")
    if abs(wholes[-1]) > _LARGEST:
        raise BadValueError(f"'{written}' is too large. Write a number up to {_LARGEST:,}.")
    return wholes[-1]


def scale(cell: Cell) -> int:
    """The denominator of a scale."""
    if isinstance(cell, float | date | time | timedelta):
        denominator = _converted_denominator(cell)
        advice = (
            "A spreadsheet may have made a time, a date or a fraction of it. Type 50000 for 1:50,000, "
            "or format the column as text."
        )
    else:
        denominator = _written_denominator(narrow(cell))
        advice = "Write it like 50000 or 1:50,000."
    if denominator is None or not 0 < denominator <= _LARGEST:
        raise BadValueError(f"'{shown(cell)}' is not a scale. {advice}")
    return denominator


def _written_denominator(written: str) -> int | None:
    if clock := re.fullmatch(r"(\d{2,}|[3-9]):([0-5]\d):00", written):  # What Excel saves of 1:5000.
        return _converted_denominator(timedelta(hours=min(int(clock[1]), 10**8), minutes=int(clock[2])))
    written = re.sub(r"^1 ?[:/] ?| ?分の ?[1一]$", "", written, count=1)
    if wholes := _whole_readings(written):
        return wholes[-1]  # 50.000 is fifty thousand: no chart is drawn at 1:50.
    if match := _JAPANESE_NUMBER.fullmatch(written.replace(" ", "")):
        myriads, thousands, hundreds, units = (part or "0" for part in match.groups())
        if readings := _readings(myriads):
            total = next(iter(readings.values())) * 10_000
            total += int(thousands) * 1000 + int(hundreds) * 100 + int(units)
            return int(total) if total == int(total) else None
    return None


def _converted_denominator(cell: float | date | time | timedelta) -> int | None:
    """The denominator in a number cell, or in what a spreadsheet made of `1:5000` or `=1/5000`."""
    if isinstance(cell, timedelta):
        exact = cell / timedelta(minutes=1) - 60  # It took 1:5000 for an hour and 5000 minutes.
    elif isinstance(cell, float) and 1 / _LARGEST < cell <= _LARGEST:
        exact = 1 / cell if cell < 1 else cell
    else:
        return None
    # A small number is such a time counted in days: 1:5700 comes to exactly 4.
    return round(exact) if exact >= 100 and math.isclose(exact, round(exact)) else None

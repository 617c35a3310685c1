"""Numbers, lengths and bearings, in figures or in words."""

import re
import unicodedata
from functools import cache

from chartdb.geo.positions import NAUTICAL_MILE_M
from chartdb.geo.shapes import HALF_THE_WORLD_M
from chartdb.notices.reader.tokens import EDGE, SPACE, in_any_language, pattern, phrase
from chartdb.notices.reader.vocabulary import LANGUAGES, Language

_NUMBERS = {word: value for language in LANGUAGES for word, value in language.numbers.items()}
_UNITS = {phrase(unit): metres for language in LANGUAGES for unit, metres in language.units.items()}
_KANJI_VALUES = {kanji: value for value, kanji in enumerate("〇一二三四五六七八九十")} | {
    "百": 100,
    "千": 1000,
}
_KANJI = "[〇一二三四五六七八九十百千]{1,8}(?:[.点][〇一二三四五六七八九]{1,3})?"
_FIGURES = (
    r"(?<![0-9])(?:(?:[0-9]{1,3} )?[0-9]/[1-9]|[0-9]{0,3}[¼½¾]|[0-9]{1,2} [0-9]00(?![0-9])"
    r"|[0-9]{1,3}\s{1,9}\.\s{0,9}[0-9]{1,2}(?![0-9])"
    r"|[0-9]{1,7}(?:[.,][0-9]{1,4}){0,2}|(?<![A-Z])\.[0-9]{1,4}|A(?= (?:NAUTICAL )?MILE))"
)
_SMALL_M = 100
_MOST_MILES = 250

UNIT = rf"(?:{'|'.join(_UNITS)}|M(?!/))(?:{EDGE}|(?<=MILES|ETERS)|(?<=MILE)(?!S))"
DEGREES = rf"(?:°|{in_any_language('degrees')})"
BEARING = (
    rf"(?<![0-9])(?P<degrees>[0-3]?[0-9]{{1,2}}(?:[.,][0-9]{{1,2}})?){SPACE}{DEGREES}(?P<tenths>\.[0-9])?"
    rf"(?:{SPACE}(?P<minutes>[0-9]{{1,2}}){SPACE}['分])?(?:{SPACE}\(?T(?:RUE)?\b\)?)?"
)


@cache
def number_in(language: Language) -> str:
    """A number in figures or kanji, or in the language's own words."""
    if not (spelt := "|".join(sorted(language.numbers, key=len, reverse=True))):
        return f"(?:{_FIGURES}|{_KANJI})"
    more = rf"(?:[-\s]{{1,12}}(?:{spelt}|AND|OF|AN?|DECIMAL|POINT)(?![A-Z])){{0,5}}"
    return f"(?:{_FIGURES}|{_KANJI}|(?:{spelt}){more})"


@cache
def length_pattern(language: Language) -> re.Pattern[str]:
    return pattern(
        rf"(?:{EDGE}|(?<=WITHIN))(?:{number_in(language)} \((?=[0-9,.]{{1,7}}\)))?"
        rf"(?P<number>{number_in(language)}){SPACE}(?:(?:(?<![0-9]{{4}})-|-(?!M\b)|\)){SPACE})?"
        rf"(?P<unit>{UNIT})"
    )


def metres_of(length: re.Match[str], text: str) -> tuple[float, str]:
    """A length, and any remark on how it was read. `text` has the letter case that plain text has lost."""
    remark = ""
    if length["unit"] != "M":
        unit_m = _unit_m(length["unit"])
    elif text[length.start("unit")].islower():
        unit_m = 1
    elif value_of(length["number"]) > _MOST_MILES:
        unit_m, remark = 1, "M may be metres or miles; so many were read as metres"
    else:
        unit_m = NAUTICAL_MILE_M
        if text[max(0, length.start() - 50) : length.end() + 40].isupper():
            remark = "in capitals M may be metres or miles; it was read as miles, which finds more charts"
    number = length["number"]
    if unit_m == 1 and re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", number):  # Nobody means millimetres.
        number = number.replace(".", "")
    return min(round(value_of(number) * unit_m, 6), HALF_THE_WORLD_M), remark


def is_small(length: re.Match[str], text: str) -> bool:
    """Whether it is of the size of a depth or a height."""
    metres, may_be_metres = metres_of(length, text)
    return (value_of(length["number"]) if may_be_metres else metres) <= _SMALL_M


def is_miles(unit: str) -> bool:
    return len(unit) > 4 and _unit_m(unit) == NAUTICAL_MILE_M


def degrees_of(bearing: re.Match[str]) -> float:
    whole = float(bearing["degrees"].replace(",", "."))
    return whole + float(bearing["tenths"] or 0) + int(bearing["minutes"] or 0) / 60


@cache
def _unit_m(unit: str) -> float:
    return next(metres for units, metres in _UNITS.items() if pattern(units).fullmatch(unit))


def value_of(number: str) -> float:
    number = re.sub(r"\s*\.\s*", ".", number)
    if number == "A":
        return 1
    if fraction := re.fullmatch(r"([0-9]*) ?(?:([0-9])/([1-9])|([¼½¾]))", number):
        whole, above, below, sign = fraction.groups()
        return int(whole or 0) + (unicodedata.numeric(sign) if sign else int(above) / int(below))
    if number[-1] in "0123456789":
        # 2,950 has thousands; 0,5 has a decimal comma.
        whole, *decimals = re.split("[.,]", re.sub(r"(?<!^0)[, ](?=[0-9]{3}(?![0-9]))", "", number))
        return float(f"{whole}{''.join(decimals[:-1])}.{''.join(decimals[-1:])}")
    if re.fullmatch(_KANJI, number):
        return _kanji_value(number)
    return _spelt_value(re.split(r"[-\s]+", number.upper()))


def _kanji_value(number: str) -> float:
    """By tens, as 千五百, or digit by digit, as 一五〇〇."""
    whole, _, decimals = number.replace("点", ".").partition(".")
    total = digits = 0.0
    for value in map(_KANJI_VALUES.__getitem__, whole):
        total, digits = (total + (digits or 1) * value, 0) if value >= 10 else (total, 10 * digits + value)
    return total + digits + sum(_KANJI_VALUES[digit] / 10**place for place, digit in enumerate(decimals, 1))


def _spelt_value(words: list[str]) -> float:
    total, place, previous = 0.0, 1.0, ""
    for word in words:
        value = _NUMBERS.get(word, 0)
        if word in ("DECIMAL", "POINT"):
            place = 0.1
        elif value >= 100 or (0 < value < 1 and previous in _NUMBERS):
            total = (total or 1) * value
        else:
            total += value * place
            place /= 10 if place < 1 else 1
        previous = word
    return total

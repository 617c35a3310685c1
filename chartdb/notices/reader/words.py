"""Finding the vocabulary's phrases about shapes, with their lengths and counts."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache

from chartdb.geo.positions import NAUTICAL_MILE_M
from chartdb.geo.shapes import HALF_THE_WORLD_M
from chartdb.notices.reader.tokens import EDGE, SPACE, START, Word, blanked, in_any_language, pattern, phrase
from chartdb.notices.reader.vocabulary import LANGUAGES, Role

_NUMBERS = {word: value for language in LANGUAGES for word, value in language.numbers.items()}
_UNITS = {phrase(unit): metres for language in LANGUAGES for unit, metres in language.units_m.items()}

_SPELT = "|".join(sorted(_NUMBERS, key=len, reverse=True))
_KANJI = "[〇一二三四五六七八九十百千]{1,8}(?:[.点][〇一二三四五六七八九]{1,3})?"
_NUMBER = (
    r"(?:(?<![0-9])(?:(?:[0-9]{1,3} )?[0-9]/[1-9]|[0-9]{0,3}[¼½¾]"
    r"|[0-9]{1,7}(?:[.,][0-9]{1,4}){0,2}|\.[0-9]{1,4})"
    rf"|{_KANJI}"
    rf"|(?:{_SPELT})(?:[-\s]{{1,12}}(?:{_SPELT}|AND|OF|AN?|DECIMAL|POINT)(?![A-Z])){{0,5}})"
)
_LENGTH = rf"(?P<number>{_NUMBER}){SPACE}-?(?P<unit>{'|'.join(_UNITS)}|M){EDGE}"
_BEARING = phrase("[0-9]{1,3}(?:[.][0-9]{1,2})? (?:°|度|DEG(?:REES)?)(?: [0-9]{1,2} ['分])?")


_STARTS = rf"(?=[^\s\0]){EDGE}"
_AROUND_A_LENGTH = 120
_UNITLESS = pattern(in_any_language("unitless").replace("NUMBER", _NUMBER))
_UNITLESS_REMARK = "the unit of its radius was not read; it was taken as miles, which finds more charts"


@cache
def _patterns(measured: bool) -> list[tuple[Role, re.Pattern[str]]]:
    """Those of the phrases that hold a length, or those of the others."""
    parts = {"LENGTH": re.sub(r"\?P<\w+>", "?:", _LENGTH), "NUMBER": _NUMBER, "BEARING": _BEARING}
    choices: dict[Role, list[str]] = {}
    for language in LANGUAGES:
        for role, phrases in language.shapes.items():
            if ("LENGTH" in phrases) == measured:
                filled = re.sub("|".join(parts), lambda name: parts[name[0]], phrase(phrases))
                choices.setdefault(role, []).append(filled)
    return [(role, pattern(f"{_STARTS}(?:{'|'.join(each)}){EDGE}")) for role, each in choices.items()]


def _around_lengths(plain: str) -> list[tuple[int, int]]:
    """Phrases with a length are slow to look for, so they are tried only near a unit."""
    stretches: list[tuple[int, int]] = []
    for unit in pattern(rf"{_STARTS}(?:{'|'.join(_UNITS)}|M(?!/)){EDGE}").finditer(plain):
        start = max(0, unit.start() - _AROUND_A_LENGTH)
        if stretches and start <= stretches[-1][1]:
            start = stretches.pop()[0]
        stretches.append((start, unit.end() + _AROUND_A_LENGTH // 2))
    return stretches


def find_words(plain: str, text: str) -> list[Word]:
    """Of phrases that overlap the first is kept, and of those that start together the longest."""
    found = [
        (role, match)
        for measured, stretches in ((False, [(0, len(plain))]), (True, _around_lengths(plain)))
        for stretch in stretches
        for role, phrases in _patterns(measured)
        for match in phrases.finditer(plain, *stretch)
    ]
    words: list[Word] = []
    done = 0
    for role, match in sorted(found, key=lambda pair: (pair[1].start(), -pair[1].end())):
        # `BY 4 POINTS` shares its first word with `BOUNDED BY`.
        if role == "circle":
            continue
        if role == "count":
            number = pattern(_NUMBER).search(match[0])
            words.append(Word(*match.span(), role, _value(number[0]) if number else 0))
        elif match.start() >= done or role == "coast":
            words.append(_measured(role, match, text))
            done = max(done, match.end())
    # These two are only what the phrases above have left.
    circles = [Word(*match.span(), role) for role, match in found if role == "circle"]
    words += _unitless(plain, words)
    taken = {at for word in words for at in range(word.start, word.end)}
    return sorted(words + [word for word in circles if word.start not in taken], key=START)


def _unitless(plain: str, words: Sequence[Word]) -> Iterator[Word]:
    measured = blanked(plain, [word for word in words if word.value], "|")
    for match in _UNITLESS.finditer(measured):
        if number := pattern(f"{EDGE}{_NUMBER}").search(match[0]):
            radius_m = min(_value(number[0]) * NAUTICAL_MILE_M, HALF_THE_WORLD_M)
            yield Word(*match.span(), "radius", radius_m, _UNITLESS_REMARK)


def _measured(role: Role, match: re.Match[str], text: str) -> Word:
    length = pattern(_LENGTH).search(match.string, *match.span())
    if not length:
        return Word(*match.span(), role)
    number, remark = _value(length["number"]), ""
    if length["unit"] != "M":
        unit_m = next(metres for unit, metres in _UNITS.items() if pattern(unit).fullmatch(length["unit"]))
    elif text[length.start("unit")].islower():
        unit_m = 1
    else:
        unit_m = NAUTICAL_MILE_M
        if text[max(0, match.start() - 40) : match.end() + 40].isupper():
            remark = "in capitals M may be metres or miles; it was read as miles, which finds more charts"
    return Word(*match.span(), role, min(round(number * unit_m, 6), HALF_THE_WORLD_M), remark)


def _value(number: str) -> float:
    if fraction := re.fullmatch(r"([0-9]*) ?(?:([0-9])/([1-9])|([¼½¾]))", number):
        whole, above, below, sign = fraction.groups()
        return int(whole or 0) + (unicodedata.numeric(sign) if sign else int(above) / int(below))
    if number[-1] in "0123456789":
        # 2,950 has thousands; 0,5 has a decimal comma.
        whole, *decimals = re.split("[.,]", re.sub(r"(?<!^0),(?=[0-9]{3}(?![0-9]))", "", number))
        return float(f"{whole}{''.join(decimals[:-1])}.{''.join(decimals[-1:])}")
    if re.fullmatch(_KANJI, number):
        return _kanji_value(number)
    return _spelt_value(re.split(r"[-\s]+", number.upper()))


def _kanji_value(number: str) -> float:
    """By tens, as 千五百, or digit by digit, as 一五〇〇."""
    whole, _, decimals = number.replace("点", ".").partition(".")
    total = digits = 0.0
    for value in map(_NUMBERS.__getitem__, whole):
        total, digits = (total + (digits or 1) * value, 0) if value >= 10 else (total, 10 * digits + value)
    return total + digits + sum(_NUMBERS[digit] / 10**place for place, digit in enumerate(decimals, 1))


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

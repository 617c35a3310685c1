"""Finding the vocabulary's phrases about shapes, with their lengths and counts."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from chartdb.geo.positions import NAUTICAL_MILE_M
from chartdb.geo.shapes import HALF_THE_WORLD_M
from chartdb.notices.reader import lengths
from chartdb.notices.reader.tokens import (
    AT,
    EDGE,
    START,
    Span,
    Word,
    any_of,
    blanked,
    in_any_language,
    pattern,
    phrase,
    starting_in,
)
from chartdb.notices.reader.vocabulary import Language, Role

# Each length is put in these signs before phrases are looked for, so that no phrase need know the units.
_OPEN, _FILL = "\ue000", "\ue001"
_STARTS = rf"(?=[^\s\0]){EDGE}"
_UNIT = pattern(rf"(?=[^\W\d])(?:{EDGE}|(?=MILE|METER)){lengths.UNIT}")
_AROUND_A_LENGTH = 120
_UNITLESS_REMARK = "the unit of its radius was not read; it was taken as miles, which finds more charts"


def find_words(rest: str, text: str, languages: Sequence[Language]) -> list[Word]:
    """Of phrases that overlap the first is kept, and of those that start together the longest."""
    units = list(_UNIT.finditer(rest))
    found_lengths = _lengths(rest, text, units, languages)
    masked = _masked(rest, found_lengths)
    found = [
        (role, match, language)
        for language in languages
        for measured, stretches in ((False, [(0, len(rest))]), (True, _stretches(found_lengths)))
        for stretch in stretches
        for role, phrases in _patterns(language, measured)
        for match in phrases.finditer(masked, *stretch)
    ]
    words: list[Word] = []
    done = 0
    for role, match, language in sorted(found, key=lambda each: (each[1].start(), -each[1].end())):
        # `BY 4 POINTS` shares its first word with `BOUNDED BY`.
        if role == "count":
            number = pattern(EDGE + lengths.number_in(language)).search(match[0])
            words.append(Word(*match.span(), role, lengths.value_of(number[0]) if number else 0))
        elif role not in ("circle", "harmless") and (match.start() >= done or role == "coast"):
            length = [*starting_in(found_lengths, *match.span()), Word(0, 0, role)][0]
            words.append(Word(*match.span(), role, length.value, length.remark))
            done = max(done, match.end())
    # The rest are only what the phrases above have left.
    taken = {at for word in words for at in range(word.start, word.end)}
    harmless = [Word(*match.span(), role) for role, match, _ in found if role == "harmless"]
    words += _unitless(blanked(rest, [word for word in words if word.value], "|"), languages)
    taken |= {at for word in words for at in range(word.start, word.end)}
    words += [
        Word(*match.span(), role)
        for role, match, _ in found
        if role == "circle" and match.start() not in taken
    ]
    taken |= {at for word in harmless for at in range(word.start, word.end)}
    words += [w for w in found_lengths if w.role == "length" and w.value and w.start not in taken]
    # Miles whose number was not read.
    taken |= {at for word in found_lengths for at in range(word.start, word.end)}
    words += [
        Word(*unit.span(), "circle") for unit in units if unit.start() not in taken and _is_a_distance(unit)
    ]
    return sorted(words, key=START)


def _is_a_distance(unit: re.Match[str]) -> bool:
    return lengths.is_miles(unit[0]) and "\0" in unit.string[unit.end() : unit.end() + 16]


def _lengths(
    rest: str, text: str, units: Sequence[re.Match[str]], languages: Sequence[Language]
) -> list[Word]:
    found: dict[int, re.Match[str]] = {}
    stretches = [(max(0, unit.start() - 70), unit.end() + 1) for unit in units]
    for each in dict.fromkeys(map(lengths.length_pattern, languages)):
        for start, end in _merged(stretches):
            for length in each.finditer(rest, start, end + 30):
                if length.start() < found.get(length.end(), length).start() + 1:
                    found[length.end()] = length
    words: list[Word] = []
    for length in sorted(found.values(), key=lambda length: length.start()):
        if not words or length.start() >= words[-1].end:
            is_restated = words and re.fullmatch(r"\s*\(", rest[words[-1].end : length.start()][:9])
            role: Role = "harmless" if is_restated or _is_a_depth(length, text) else "length"
            words.append(Word(*length.span(), role, *lengths.metres_of(length, text)))
    return words


def _is_a_depth(length: re.Match[str], text: str) -> bool:
    """A wreck's 12 m is its depth or its height."""
    rest, (start, end) = length.string, length.span()
    is_placed = pattern(rf"\s{{1,9}}{AT}\s{{1,9}}\0").match(rest, end)
    is_a_distance = pattern(rf"[^\0.,]{{0,20}}{in_any_language('of')}\s{{1,9}}(?:{AT}|\0)").match(rest, end)
    return (
        lengths.is_small(length, text)
        and not is_a_distance
        and bool(is_placed or any_of("things").search(rest, max(0, start - 160), end + 100))
    )


def _masked(rest: str, found: Sequence[Span]) -> str:
    characters = list(rest)
    for length in found:
        characters[length.start : length.end] = _OPEN.ljust(length.end - length.start, _FILL)
    return "".join(characters)


def _stretches(found: Sequence[Span]) -> list[tuple[int, int]]:
    """Phrases with a length are many, so they are tried only near one."""
    return _merged(
        [(max(0, each.start - _AROUND_A_LENGTH), each.end + _AROUND_A_LENGTH // 2) for each in found]
    )


def _merged(stretches: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, end in stretches:
        merged.append((merged.pop()[0] if merged and start <= merged[-1][1] else start, end))
    return merged


def _filled(language: Language, phrases: Sequence[str]) -> str:
    parts = {
        "<length>": f"(?:{_OPEN}{_FILL}++)",
        "<number>": lengths.number_in(language),
        "<bearing>": f"(?:{re.sub(r'P<[a-z]+>', ':', lengths.BEARING)})",
    }
    return re.sub("|".join(parts), lambda name: parts[name[0]], phrase(*phrases))


@cache
def _patterns(language: Language, measured: bool) -> list[tuple[Role, re.Pattern[str]]]:
    """Those of the phrases that hold a length, or those of the others."""
    chosen = {
        role: [p for p in phrases if ("<length>" in p) == measured]
        for role, phrases in language.shapes.items()
    }
    return [
        (role, pattern(f"{_STARTS}{_filled(language, each)}{EDGE}")) for role, each in chosen.items() if each
    ]


@cache
def _unitless_pattern(language: Language) -> re.Pattern[str]:
    return pattern(f"{_STARTS}{_filled(language, language.words['unitless'])}{EDGE}")


def _unitless(rest: str, languages: Sequence[Language]) -> Iterator[Word]:
    for language in (language for language in languages if "unitless" in language.words):
        for match in _unitless_pattern(language).finditer(rest):
            if number := pattern(EDGE + lengths.number_in(language)).search(match[0]):
                radius_m = min(lengths.value_of(number[0]) * NAUTICAL_MILE_M, HALF_THE_WORLD_M)
                yield Word(*match.span(), "radius", radius_m, _UNITLESS_REMARK)

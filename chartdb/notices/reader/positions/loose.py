"""A second look for positions: oddly spaced or signed, or with the hemispheres of another language."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from chartdb.errors import BadValueError
from chartdb.geo.positions import parse_position
from chartdb.notices.reader.positions.parallels import is_a_limit
from chartdb.notices.reader.tokens import LETTER, Span, Spot, pattern, phrase
from chartdb.notices.reader.vocabulary import SIDES, Language

_GAP = r"\s{0,40}+"
_DECIMALS = rf"(?:{_GAP}[.,]{_GAP}[0-9]{{1,6}}(?![0-9]))?"
# The Admiralty puts a sign before its decimals, and others after.
_SIXTIETHS = rf"(?:[0-5][0-9]|[0-9](?={_DECIMALS}{_GAP}['分분秒초\"]))(?![0-9])"
_FIGURES = (
    rf"(?<![0-9])[0-9]{{1,3}}(?:{_GAP}(?:[-°OD度도:]|I(?=[\s0-9.,]{{1,30}}J)){_GAP}|\s{{1,8}}+)"
    rf"{_SIXTIETHS}(?:(?:{_GAP}[-'M分분:]{_GAP}|\s{{1,8}}+){_SIXTIETHS})?"
    rf"(?:{_GAP}(?:''|['\"]))?{_DECIMALS}(?:{_GAP}(?:''|['\"分분秒초J])|S(?={_GAP}[NSEW])|M(?={_GAP}[NSEW]))?"
)
_BETWEEN = r"[-\s.,;/]{0,24}+(?:[Lλ] ?[=:] ?)?"
# A table's row that wraps puts a word of its first cell between the two halves.
_NO_HALF = r"(?:(?![0-9]\s*[NSEW]\b|[0-9]\s*[-.]\s*[0-9]{2})[^\n\0])"
_WRAPPED = rf"(?:[^\S\n]{{0,40}}+{_NO_HALF}{{0,30}}\n\s{{0,60}}+{_NO_HALF}{{0,50}}?\s)"
_MAY_BE_FIGURES = re.compile(r"(?<![0-9])[0-9]{1,2}(?=(?:\s{0,12}[-°ODI度도:]|\s)\s{0,12}[0-9])")
_NUMBER = re.compile(r"[0-9]+")
_FRACTION = re.compile(r"[.,]\s*([0-9]+)")


def find_loosely(rest: str, sound: Sequence[Spot], languages: Sequence[Language]) -> Iterator[Spot]:
    """A stray space may have left a `sound` position that is only the end of the true one."""
    done, inside = 0, {at for spot in sound for at in range(spot.start, spot.end)}
    for figures in _MAY_BE_FIGURES.finditer(rest):
        if figures.start() < done or figures.start() in inside:
            continue
        last, first = _patterns(tuple(languages))
        before = first.search(rest, max(done, figures.start() - 12), figures.end() + 140)
        for match in last.match(rest, figures.start()), before:
            if not match or match.start("lat") != figures.start() or _opens_with_a_label(match):
                continue
            if is_a_limit(rest, Span(match.start("lon"), match.end())):
                continue
            is_clear = inside.isdisjoint(range(*match.span())) or _is_the_longer(match)
            if is_clear and (spot := _spot(match, languages)):
                done = spot.end
                yield spot
                break


def _opens_with_a_label(match: re.Match[str]) -> bool:
    """As `2 09-25.1N 079-49.7W` does, whose halves would be unlike."""
    lat, lon = (_tidied(match[name]).count("-") for name in ("lat", "lon"))
    return (
        lat > lon and match.start() == match.start("lat") and bool(re.match(r"[0-9]+\s+[0-9]", match["lat"]))
    )


def _is_the_longer(match: re.Match[str]) -> bool:
    lat, lon = (_tidied(match[name]).count("-") for name in ("lat", "lon"))
    return lat == lon and match.start() == match.start("lat") and bool(re.search("[-°]", match["lat"]))


@cache
def _patterns(languages: tuple[Language, ...]) -> list[re.Pattern[str]]:
    def named(*sides: str) -> str:
        words = {word for each in languages for side in sides for word in each.hemispheres.get(side, ())}
        return phrase(*sorted(words, key=lambda word: (-len(word), word)))

    north, east = f"(?P<north>{named('north', 'south')})", f"(?P<east>{named('east', 'west')})"
    lat, lon = f"(?P<lat>{_FIGURES})", f"(?P<lon>{_FIGURES})"
    return [
        pattern(
            rf"(?<![-0-9])(?<![0-9][.,]){lat}{_GAP}{north}(?:{_BETWEEN}|{_WRAPPED})"
            rf"{lon}{_GAP}{east}(?:(?!{LETTER})|(?<=[0-9][EW]))"
        ),
        pattern(rf"(?<!{LETTER}){north}{_GAP}{lat}{_BETWEEN}{east}{_GAP}{lon}(?![-.,]?[0-9])"),
    ]


def _spot(match: re.Match[str], languages: Sequence[Language]) -> Spot | None:
    letters = [_letters(match[name], languages) for name in ("north", "east")]
    if len(letters[1]) > 1:
        return Spot(*match.span(), fault=f"{match['east']} may mean east or west; write E or W")
    written = f"{_tidied(match['lat'])}{letters[0][0]} {_tidied(match['lon'])}{letters[1][0]}"
    try:
        return Spot(*match.span(), (parse_position(written),))
    except BadValueError:
        return None


def _letters(word: str, languages: Sequence[Language]) -> list[str]:
    return sorted(
        {
            SIDES[side]
            for language in languages
            for side, words in language.hemispheres.items()
            if pattern(phrase(*words)).fullmatch(word)
        }
    )


def _tidied(figures: str) -> str:
    fraction = _FRACTION.search(figures)
    wholes = _NUMBER.findall(figures[: fraction.start()] if fraction else figures)
    return "-".join(whole.zfill(2) for whole in wholes) + (f".{fraction[1]}" if fraction else "")

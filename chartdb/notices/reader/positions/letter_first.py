"""Positions that put each hemisphere before its figures, and so have nothing to mark their end."""

import re
from collections.abc import Iterator

from chartdb.notices.reader.positions import forms

_NUMBER = re.compile(r"[0-9O]+(?:'? ?[.,][0-9]+)?")
_LOOK_BACK = 80


def find_letter_first(plain: str) -> Iterator[tuple[int, int]]:
    at = done = 0
    while match := forms.LETTER_FIRST.search(plain, at):
        end = _end_of(match)
        lon = plain[match.start("lon") : end]
        # N1 and E2 are berths or buoys.
        if len(match["lat"] + lon) > 2 and not _letters_come_last(match, lon, done):
            yield match.start(), end
            at = done = end
        else:
            at = match.start() + 1


def _end_of(match: re.Match[str]) -> int:
    """A bare number that would make the longitude finer than the latitude begins what follows."""
    wanted = len(_NUMBER.findall(match["lat"]))
    for surplus in list(_NUMBER.finditer(match["lon"]))[wanted:][:1]:
        kept, tail = match["lon"][: surplus.start()], match["lon"][surplus.start() :]
        is_minutes = re.fullmatch(r"[0-9]{1,3}\W? ", kept)
        if kept[-1:].isspace() and not is_minutes and not re.match("[0-9.,]+['\"分秒]", tail):
            return match.start("lon") + len(kept.rstrip())
    return match.end()


def _letters_come_last(match: re.Match[str], lon: str, done: int) -> bool:
    """In `x N y E z`, y pairs with whichever of x and z is written more like it, or else stands closer."""
    plain, lat = match.string, match["lat"]
    halves = forms.LETTER_LAST.finditer(plain, max(done, match.start() - _LOOK_BACK), match.end("first"))
    before = next((half for half in halves if half.span("letter") == match.span("first")), None)
    if not before or len(match["first"]) > 1:
        return False
    gaps_if_last = (
        plain[before.end("figures") : match.start()],
        plain[match.end("lat") : match.start("letter")],
    )
    gaps_if_first = (
        plain[match.end("first") : match.start("lat")],
        plain[match.end("letter") : match.start("lon")],
    )
    return _fit(before["figures"], lat, gaps_if_last) >= _fit(lon, lat, gaps_if_first)


def _fit(one: str, other: str, gaps: tuple[str, str]) -> tuple[int, ...]:
    """How well two figures make a pair, with these gaps beside their letters. The first tests count most."""
    signs = [set(re.sub(r"[0-9O\s.,]", "", figures)) for figures in (one, other)]
    numbers = [len(_NUMBER.findall(figures)) for figures in (one, other)]
    return (
        bool(signs[0] & signs[1]),
        -abs(numbers[0] - numbers[1]),
        -len(signs[0] ^ signs[1]),
        one.isdigit() == other.isdigit(),
        gaps[0] == gaps[1],
        -"".join(gaps).count("\n"),
        -len("".join(gaps)),
    )

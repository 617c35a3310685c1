"""Places that are given by a bearing and a distance from a position or from a named place."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from chartdb.geo.distance import along_rhumb_line
from chartdb.geo.positions import Position
from chartdb.notices.reader.lengths import BEARING, degrees_of
from chartdb.notices.reader.tokens import (
    AT,
    START,
    Span,
    Spot,
    Word,
    any_of,
    pattern,
    sentence_around,
    starting_in,
)


class Landmark(NamedTuple):
    name: str
    position: Position


Gazetteer = Callable[[str], Landmark | None]
"""The one place that has exactly this name."""

_UNPLACED = "it is a bearing and distance from a place with no position; give a latitude and longitude"
_NAME = r"[^\0,;:()。]{0,60}?"
_TO_ITS_ORIGIN = pattern(rf"(?P<name>{_NAME})[\s(]{{0,9}}")
_FROM_ITS_ORIGIN = re.compile(r"[\s),]{0,6}")
_COMPASS = re.compile(
    r"(?:NORTH|SOUTH|EAST|WEST|[-\s])+(?=(?:WARDS?)?\s*(?:OF|FROM)\Z)|\b[NSEW]{1,3}(?=\s+(?:OF|FROM)\Z)|[東西南北]+"
)
_POINTS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_KANJI_POINTS = str.maketrans("北南東西", "NSEW")
# The chord of half of one of eight compass points.
_COMPASS_DOUBT = 0.4
# A light need not stand where the gazetteer puts the cape that it is named for.
_LANDMARK_DOUBT_M = 1000


class Fixes(NamedTuple):
    """`spots` and `words` are what is left for the grammar. `origins` were read only to measure from."""

    spots: list[Spot]
    words: list[Word]
    origins: list[Spot]


def with_fixes(
    rest: str, text: str, spots: Sequence[Spot], words: Sequence[Word], places: Gazetteer | None
) -> Fixes:
    """Each bearing and distance becomes a position or a fault. Beside another position it stays a word."""
    fixes: list[Spot] = []
    origins: dict[int, Spot] = {}
    used, lines = set(), []
    for word in words:
        if word.role not in ("bearing", "offset"):
            continue
        before, after = sentence_around(rest, word)
        origin = _origin(rest, word, spots, fixes) if word.role == "bearing" else None
        if origin:
            fix = _fix(rest, word, origin.positions[0], str(origin.positions[0]))
            fix.datum, fix.reach_m = origin.datum, origin.reach_m
            if not any_of("extending").search(before[-60:]) and origin in starting_in(
                spots, origin.start, origin.start + 1
            ):
                origins[origin.start] = origin
            elif origin.start > word.start:  # The line runs from its origin, which is written last.
                fix.start = fix.end = origin.end
                lines.append(Word(word.start, word.end, "line"))
        elif "\0" in before + after or (spots and word.role == "offset"):
            continue
        else:
            fix = _from_a_place(rest, text, word, places)
        fixes.append(fix)
        used.add(word.start)
    kept = [spot for spot in spots if spot.start not in origins]
    return Fixes(
        sorted(kept + fixes, key=START),
        sorted(lines + [w for w in words if w.start not in used], key=START),
        list(origins.values()),
    )


def _origin(rest: str, word: Word, spots: Sequence[Spot], fixes: Sequence[Spot]) -> Spot | None:
    says_from = any_of("of").search(rest, max(word.start, word.end - 8), word.end)
    for spot in starting_in(spots, word.end, word.end + 70)[:1] if says_from else ():
        # In `from X Light, in position P`, P is the place itself.
        gap = _TO_ITS_ORIGIN.fullmatch(rest, word.end, spot.start)
        if gap and ". " not in gap["name"] and not pattern(rf"\S.*\s{AT}\s*\Z").search(gap["name"]):
            return spot if len(spot.positions) == 1 else None
    if says_from:
        return None
    earlier = sorted([*starting_in(spots, word.start - 400, word.start), *fixes[-40:]], key=START)
    earlier = [spot for spot in earlier if len(spot.positions) == 1]
    if not earlier:
        return None
    gap_text = rest[earlier[-1].end : word.start]
    is_tied = any_of("particle").match(rest, word.start)
    if is_tied and (named := _labelled(rest, word, earlier)):
        return named
    if _FROM_ITS_ORIGIN.fullmatch(gap_text) and (is_tied or "(" not in gap_text):
        return earlier[-1] if is_tied or _follows_from(rest, earlier[-1]) else None
    return earlier[-1] if len(gap_text) < 50 and any_of("extending").search(gap_text) else None


def _follows_from(rest: str, spot: Spot) -> bool:
    return bool(any_of("of").search(rest, max(0, spot.start - 45), spot.start))


def _labelled(rest: str, word: Word, earlier: Sequence[Spot]) -> Spot | None:
    """The イ of `イから 315°30' 100m` is the point on the line that opens with イ."""
    if not (name := re.search(r"(?<!\w)(\(?\w\)?)点?\Z", rest[max(0, word.start - 5) : word.start])):
        return None
    opening = re.compile(rf"(?m)^\s*{re.escape(name[1])}(?!から)")
    for spot in reversed(earlier):
        if opening.match(rest, rest.rfind("\n", max(0, spot.start - 80), spot.start) + 1):
            return replace(spot, start=-1)
    return None


def _fix(rest: str, word: Word, origin: Position, name: str) -> Spot:
    written = rest[word.start : word.end]
    bearing = _bearing(written, word.role == "offset")
    if (
        bearing is None
        or bearing > 360
        or (position := along_rhumb_line(origin, bearing, word.value)) is None
    ):
        return Spot(word.start, word.end, fault="its bearing and distance do not make a position")
    remark = f"it was computed as {bearing:05.1f}°, {word.value:,.0f} m from {name}"
    return Spot(word.start, word.end, (position,), remark="; ".join(filter(None, (remark, word.remark))))


def _bearing(written: str, by_compass: bool) -> float | None:
    if by_compass:
        found = _COMPASS.search(written)
        point = re.sub("ORTH|OUTH|AST|EST|[^A-Z]", "", found[0].translate(_KANJI_POINTS)) if found else ""
        return _POINTS.index(point) * 22.5 if point in _POINTS else None
    if bearing := pattern(BEARING).search(written):
        return degrees_of(bearing)
    bare = re.findall(r"(?<![0-9.,])[0-3][0-9]{2}(?![0-9]|[.,][0-9])", written)
    return float(bare[0]) if len(bare) == 1 else None


def _from_a_place(rest: str, text: str, word: Word, places: Gazetteer | None) -> Spot:
    for name, is_whole in _names(rest, text, word) if places else ():
        if places and (place := places(name)):
            fix = _fix(rest, word, place.position, f"{place.name}, as the gazetteer places it")
            fix.reach_m = _LANDMARK_DOUBT_M * (not is_whole) + _COMPASS_DOUBT * word.value * (
                word.role == "offset"
            )
            return fix
    return Spot(word.start, word.end, fault=_UNPLACED)


def _names(rest: str, text: str, word: Span) -> list[tuple[str, bool]]:
    """What the origin may be called, and whether that is its whole name or lacks a word such as LIGHT."""
    if any_of("particle", "extending").match(rest, word.start) or not rest[word.start].isascii():
        run = re.search(r"\w{0,20}\Z", text[max(0, word.start - 20) : word.start])
        names = [run[0][at:] for at in range(len(run[0]) - 1)] if run else []
    else:
        after = re.split(r"[,;:()\0]|\.(?:\s|\Z)", text[word.end : word.end + 70])[0]
        names = [re.sub(r"(?i)^\s*THE\s", "", any_of("name_end").split(after)[0]).strip()]
    short = [any_of("landmark").split(name)[0].strip() for name in names]
    return [(name, is_whole) for is_whole, each in ((True, names), (False, short)) for name in each if name]

"""Finding what looks like a position. Whether it is one is for the position parser to say."""

import re
from collections.abc import Iterator, Sequence

from chartdb.errors import BadValueError
from chartdb.geo.coordinates import AXIS_NAMES
from chartdb.geo.notation import HEMISPHERES, LABELS, Axis
from chartdb.geo.positions import parse_coordinate, parse_position, position_from
from chartdb.notices.reader.tokens import ALSO, LETTER, SPACE, START, THROUGH, Spot, blanked, pattern

_GAP = r"\s{0,12}+"
# The letter O is let in among the figures, so that the slip is seen and reported.
_DIGITS = "(?:O{0,2}[0-9][0-9O]{0,11}+|OO)"
_SIGN = r"""(?:''|[°'"度分秒]|(?<=[0-9])[IJ](?![A-DF-MO-RT-VX-Z])|DEG(?:REES?|\.)?|MIN(?:UTES?|\.)?|SEC(?:ONDS?|\.)?)"""
_KANJI = "[零〇一二三四五六七八九十百]{1,6}"
_FIGURES = "|".join(
    (
        # 55 02,885 and 35 - 27.0, which need their letter to be told from other numbers
        rf"[0-9]{{1,3}}(?:(?:\s{{1,12}}+(?:-{_GAP})?)[0-9]{{2}}(?![0-9])){{1,2}}(?:[.,][0-9]{{1,8}})?'?"
        rf"(?={_GAP}[NSEWСЮВЗ](?!{LETTER}))",
        r"(?<=[NSEW] )[0-9]{1,3} [0-9]{2}\.[0-9]{1,8}|(?<=[NSEW])[0-9]{1,3} [0-9]{2}\.[0-9]{1,8}",
        rf"{_DIGITS}(?:(?:[-:.,]{{1,2}}|-{_GAP}(?=[0-9]{{2}}[.,NSEW])|\.\s(?=[0-9]{{1,3}}[NSEW]\s)"
        rf"|(?<=-[0-9]{{2}}) (?=[0-9]{{1,2}}(?:\.[0-9]{{1,4}})?[NSEW]\b)"
        rf"|{_GAP}{_SIGN}(?:{_GAP}[-.,](?=[0-9])|{_GAP}(?![0-9]{{3}}|[0-9]{{1,2}}°))){_DIGITS}){{0,6}}+(?:{_GAP}{_SIGN})?",
        rf"{_KANJI}度(?:{_KANJI}分)?(?:{_KANJI}秒)?",
    )
)
_HEMISPHERE = "|".join(map(re.escape, sorted(HEMISPHERES, key=len, reverse=True)))
_LABEL = rf"(?:(?<![A-Z])(?P<label>{'|'.join(LABELS)})\.?{_GAP}[:=]?{_GAP})?"
# A number that labels an item may touch its position: 1.35-10N.
_NOT_A_LABEL = r"(?![0-9]{1,2}[.,][0-9]{2}[-°][0-9 ])"
_LETTER_LAST = re.compile(
    rf"{_LABEL}(?<![0-9]){_NOT_A_LABEL}(?P<figures>(?>{_FIGURES}))"
    rf"(?:{_GAP}(?P<letter>{_HEMISPHERE})(?!{LETTER}))?"
)
_LETTER_FIRST = re.compile(
    rf"(?<![A-Z])(?<![0-9'\"])(?:[NS]|北緯|南緯){_GAP}(?>{_FIGURES})[\s,;/-]{{0,12}}"
    rf"(?:[EW]|東経|西経){_GAP}(?>{_FIGURES})(?! ?[NSEW](?!{LETTER})(?! ?[0-9]))"
)
_LONE_LETTER_FIRST = re.compile(
    rf"(?:北緯|南緯|東経|西経){_GAP}(?>{_FIGURES})|(?<![A-Z0-9])[NSEW] ?(?=[0-9]{{2,3}}(?:° ?|-)[0-9]{{2}}['.])"
    rf"(?>{_FIGURES})(?!{_GAP}[NSEW](?!{LETTER}))"
)
_DECIMAL_DEGREES = re.compile(
    r"(?<![-0-9.,/A-Z])-?[0-9]{1,2}\.[0-9]{3,15}°?[,;/ ] {0,4}-?[0-9]{1,3}\.[0-9]{3,15}+°?"
    r"(?![.,]?[0-9]| ?(?:[KMG]HZ|M|KM|NM|MET[A-Z]{2,3}|MILES|[NSEW])\b)"
    r"|(?<![^\n])-?[0-9]{1,2}\.[0-9]{1,15}[, ] {0,4}-?[0-9]{1,3}\.[0-9]{1,15}(?= {0,9}(?:\n|$))"
)
_HAS_MINUTES = re.compile(
    r"[0-9O]{2,3}(?:-\s?|[°I度:]\s{0,12})[0-9O]|[0-9]°\s?[0-9]|^[0-9]{2,3}\s{1,12}[0-9]{2}[.,][0-9]"
    r"|^[0-9]{2,3}\.[0-9]{2}\.[0-9]"
)
_UNLETTERED_PAIR = re.compile(
    r"[0-9]{2}(?:-[0-9]{2}){1,2}(?:[.,][0-9]{1,6})?[\s,]{1,12}[0-9]{3}(?:-[0-9]{2}){1,2}(?:[.,][0-9]{1,6})?"
    r"|[0-9]{1,2}°[^°]{1,14}'[^°]{1,20}°[^°]{1,14}'[^°]{0,9}"
)
_IN_A_PAIR = re.compile(rf"\.?{SPACE}[-,;/]?{SPACE}")
_IN_A_BOX = pattern(rf"[\s.,;/-]{{0,40}}+(?:(?:{ALSO}|{THROUGH}|BETWEEN|(?:LAT|LONG)ITUDES){SPACE}){{0,3}}")

_AXES: tuple[Axis, Axis] = "lat", "lon"

Half = re.Match[str]


def find_spots(plain: str) -> list[Spot]:
    spots = [_parsed(plain, *match.span()) for match in _LETTER_FIRST.finditer(plain)]
    halves = list(_LETTER_LAST.finditer(blanked(plain, spots)))
    spots += _paired(plain, halves)
    for leftover in _DECIMAL_DEGREES, _LONE_LETTER_FIRST:
        spots += [_parsed(plain, *match.span()) for match in leftover.finditer(blanked(plain, spots))]
    return sorted(spots, key=START)


def _paired(plain: str, halves: Sequence[Half]) -> Iterator[Spot]:
    at = 0
    while at < len(halves):
        first = halves[at]
        if _is_box(plain, halves[at : at + 4]):
            yield _box(halves[at : at + 4])
            at += 4
        elif _is_pair(plain, halves[at : at + 3]):
            yield _pair(plain, first, halves[at + 1])
            at += 2
        else:
            if (axis := _axis(first)) and first["letter"] != "C" and _has_minutes(first):
                fault = f"it has only a {AXIS_NAMES[axis]}; give a latitude and a longitude together"
                yield Spot(*first.span(), fault=fault)
            at += 1


def _axis(half: Half) -> Axis | None:
    return HEMISPHERES[half["letter"]][0] if half["letter"] else LABELS.get(half["label"])


def _has_minutes(half: Half) -> bool:
    return bool(_HAS_MINUTES.search(half["figures"]))


def _is_box(plain: str, halves: Sequence[Half]) -> bool:
    return [_axis(half) for half in halves] in (
        ["lat", "lat", "lon", "lon"],
        ["lon", "lon", "lat", "lat"],
    ) and all(_IN_A_BOX.fullmatch(plain, halves[at].end(), halves[at + 1].start()) for at in range(3))


def _is_pair(plain: str, halves: Sequence[Half]) -> bool:
    """Whether the first two belong together. A third may have the better claim to the second."""
    if len(halves) < 2 or not _IN_A_PAIR.fullmatch(plain, halves[0].end(), halves[1].start()):
        return False
    first, second = halves[:2]
    axes = _axis(first), _axis(second)
    if axes == ("lat", "lon"):
        return _has_minutes(first) or (
            first["letter"] != "C" and len(first["figures"] + second["figures"]) > 2
        )
    if axes[1] == "lat" and len(halves) > 2 and _is_pair(plain, halves[1:]):
        # Longitude first all through a list, or a stray half before a sound position?
        return (
            axes[0] == "lon"
            and _has_minutes(first)
            and len(_between(plain, first, second)) < len(_between(plain, second, halves[2]))
        )
    if not any(axes):
        return bool(_UNLETTERED_PAIR.fullmatch(plain, first.start(), second.end()))
    if _has_minutes(first) and _has_minutes(second):
        return True
    if axes == ("lon", "lat"):
        return all(re.search("[.°]", half["figures"]) for half in (first, second))
    # Decimal degrees that have lost a letter.
    return all(re.fullmatch(r"[0-9]{1,3}\.[0-9]{3,15}°?", half["figures"]) for half in (first, second))


def _between(plain: str, first: Half, second: Half) -> str:
    return plain[first.end() : second.start()]


def _pair(plain: str, first: Half, second: Half) -> Spot:
    start, end = first.start(), second.end()
    # In `BUOY 12 35 10.5N 139 30.2E` the 12 is no part of the position.
    ours, theirs = (re.split(r"\s+", half["figures"]) for half in (first, second))
    if len(ours) == 3 and len(theirs) == 2 and (ours[0] + ours[1] + theirs[0]).isdigit():
        start = plain.index(ours[1], first.start("figures") + len(ours[0]))
    spot = _parsed(plain, start, end)
    if not (_axis(first) or _axis(second)) and any(p.lat or p.lon % 180 for p in spot.positions):
        return Spot(start, end, fault="it has no hemispheres; add N or S, and E or W")
    return spot


def _parsed(plain: str, start: int, end: int) -> Spot:
    try:
        return Spot(start, end, (parse_position(plain[start:end]),))
    except BadValueError as error:
        return Spot(start, end, fault=_cause(error))


def _box(halves: Sequence[Half]) -> Spot:
    start, end = halves[0].start(), halves[-1].end()
    try:
        lats, lons = (
            [parse_coordinate(half[0], axis) for half in halves if _axis(half) == axis] for axis in _AXES
        )
        corners = [position_from(lats[row], lons[column]) for row, column in ((0, 0), (0, 1), (1, 1), (1, 0))]
    except BadValueError as error:
        return Spot(start, end, fault=_cause(error))
    return Spot(start, end, tuple(corners))


def _cause(error: BadValueError) -> str:
    """The parser's refusal without its quotation of the text, which is reported beside it."""
    return re.sub(r"""^cannot read the \w+ (?:'.*?'|".*?"): """, "", str(error))

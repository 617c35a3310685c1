"""Finding what looks like a position. Whether it is one is for the position parser to say."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from chartdb.errors import BadValueError
from chartdb.geo.coordinates import AXIS_NAMES
from chartdb.geo.notation import HEMISPHERES, LABELS, Axis
from chartdb.geo.positions import parse_coordinate, parse_position, position_from
from chartdb.notices.reader.positions import forms
from chartdb.notices.reader.positions.letter_first import find_letter_first
from chartdb.notices.reader.positions.loose import find_loosely
from chartdb.notices.reader.positions.parallels import find_limits
from chartdb.notices.reader.positions.tagged import find_tagged
from chartdb.notices.reader.tokens import START, Spot, blanked, plain_text
from chartdb.notices.reader.vocabulary import Language

_AXES: tuple[Axis, Axis] = "lat", "lon"
_NO_HEMISPHERES = "it has no hemispheres; add N or S, and E or W"

Half = re.Match[str]


def find_spots(text: str, languages: Sequence[Language]) -> list[Spot]:
    plain = plain_text(forms.LIST_COMMA.sub(";", text))
    spots = list(find_tagged(plain))
    spots += [_parsed(plain, *span) for span in find_letter_first(blanked(plain, spots))]
    halves = list(forms.LETTER_LAST.finditer(blanked(plain, spots)))
    spots += _paired(plain, halves)
    rest = blanked(plain, spots)
    lone = (_parsed(plain, *match.span()) for match in forms.LONE_LETTER_FIRST.finditer(rest))
    spots += [replace(spot, is_half=True) for spot in lone]
    bare = forms.BARE_PAIR.finditer(blanked(plain, spots))
    spots += [Spot(*match.span(), fault=_NO_HEMISPHERES) for match in bare]
    final, sound = [spot for spot in spots if spot.is_final], [spot for spot in spots if spot.positions]
    spots = _overlaid(spots, find_loosely(blanked(plain, final), sound, languages))
    spots = _overlaid(spots, find_limits(blanked(plain, [spot for spot in spots if not spot.is_half])))
    spots += _decimal_degrees(blanked(plain, spots))
    return sorted((_unless_cut(plain, spot) for spot in spots), key=START)


def _unless_cut(plain: str, spot: Spot) -> Spot:
    """The 15N of `61- 15N 60-19N` is no latitude in whole degrees."""
    is_cut = forms.WHOLE_DEGREES.match(plain, spot.start) and forms.BROKEN_OFF.search(
        plain, max(0, spot.start - 20), spot.start
    )
    if is_cut and spot.positions and "-" in plain[spot.start : spot.end]:
        return Spot(spot.start, spot.end, fault="its first figures may be broken off; take out the space")
    return spot


def _overlaid(spots: list[Spot], better: Iterable[Spot]) -> list[Spot]:
    """A later reading takes the place of those that it covers. A mere fault adds nothing to another."""
    if not (better := list(better)):
        return spots
    faulty = {at for spot in spots if spot.fault for at in range(spot.start, spot.end)}
    better = [spot for spot in better if not spot.is_half or not faulty >= {spot.start, spot.end - 1}]
    covered = {at for spot in better for at in range(spot.start, spot.end)}
    return [spot for spot in spots if not {spot.start, spot.end - 1} & covered] + better


def _decimal_degrees(rest: str) -> Iterator[Spot]:
    done = None
    for match in forms.DECIMALS.finditer(rest):
        start, end = match.span()
        fills_line = rest[start - 1 : start] in ("", "\n") and rest[end : end + 2].lstrip(" ")[:1] in (
            "",
            "\n",
        )
        is_next = done is not None and forms.IN_A_BOX.fullmatch(rest, done, start)
        decimals = min(map(len, match.groups()))
        spot = _parsed(rest, start, end)
        # Radio frequencies have up to three decimals, and lie past 90.
        is_likely = decimals > 3 or (decimals == 3 and not spot.fault)
        if is_likely or fills_line or is_next or forms.AFTER_AT.search(rest, max(0, start - 30), start):
            done = end
            yield spot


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
            if (
                (axis := _axis(first))
                and _has_minutes(first)
                and not forms.RANGE_OF_NUMBERS.fullmatch(first[0])
            ):
                fault = f"it has only a {AXIS_NAMES[axis]}; give a latitude and a longitude together"
                yield Spot(*first.span(), fault=fault, is_half=True)
            at += 1


def _axis(half: Half) -> Axis | None:
    return HEMISPHERES[half["letter"]][0] if half["letter"] else LABELS.get(half["label"])


def _has_minutes(half: Half) -> bool:
    return bool(forms.HAS_MINUTES.match(half["figures"]))


def _is_box(plain: str, halves: Sequence[Half]) -> bool:
    return [_axis(half) for half in halves] in (
        ["lat", "lat", "lon", "lon"],
        ["lon", "lon", "lat", "lat"],
    ) and all(forms.IN_A_BOX.fullmatch(plain, halves[at].end(), halves[at + 1].start()) for at in range(3))


def _is_pair(plain: str, halves: Sequence[Half]) -> bool:
    """Whether the first two belong together. A third may have the better claim to the second."""
    if len(halves) < 2 or not forms.IN_A_PAIR.fullmatch(plain, halves[0].end(), halves[1].start()):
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
        return bool(forms.UNLETTERED_PAIR.fullmatch(plain, first.start(), second.end()))
    if _has_minutes(first) and _has_minutes(second):
        return True
    if axes == ("lon", "lat"):
        return all(re.search("[.°]", half["figures"]) for half in (first, second))
    lettered = first if axes[0] else second
    if lettered["letter"] and not forms.OWN_LETTER.match(plain, lettered.end("figures")):
        # The letter labels the next pair of bare decimals, or opens a sentence.
        last = second.start() - (plain[second.start() - 1] == "-")
        if lettered is second or forms.DECIMALS.match(plain, last):
            return False
    # Decimal degrees that have lost a letter.
    return all(re.fullmatch(r"[0-9]{1,3}\.[0-9]{3,15}°?", half["figures"]) for half in (first, second))


def _between(plain: str, first: Half, second: Half) -> str:
    return plain[first.end() : second.start()]


def _pair(plain: str, first: Half, second: Half) -> Spot:
    start, end = first.start(), second.end()
    spot = _parsed(plain, start, end)
    if len(second["letter"] or "") > 3 > len(first["letter"] or "") and re.match(
        " [A-Z]", plain[end : end + 2]
    ):
        fault = f"{second['letter']} may be its hemisphere or begin a name; write E or W after the longitude"
        return Spot(start, end, fault=fault, is_final=True)
    if re.search(r"'[0-9] ?$", first["figures"]) and re.search(r"'[0-9] ?$", second["figures"]):
        return Spot(
            start, end, fault="its last figures may be tenths or seconds; add a point or ″", is_final=True
        )
    ours, theirs = (half["figures"].replace("-", " ").split() for half in (first, second))
    if len(ours) > len(theirs) and re.match(r"[0-9]{1,3}\s", first[0]) and ours[1][0].isdigit():
        # Is the 12 of `12 35 10.5N 139 30.2E` a buoy's number, or the degrees?
        shorter = _parsed(plain, plain.index(ours[1], start + len(ours[0])), end)
        labels_a_line = len(ours[0]) == 1 and not plain[max(0, start - 9) : start].rpartition("\n")[2].strip()
        if spot.fault or labels_a_line:
            return spot if shorter.fault else shorter
        if not shorter.fault:
            return Spot(
                start,
                end,
                fault=f"{ours[0]} may be its degrees or another number; add ° or a comma",
                is_final=True,
            )
    if re.match("0[0-9]{2}-", first[0]) and re.match("[0-9]{3}-", second[0]) and _axis(first) == "lat":
        # A latitude padded like the longitude beside it has only one meaning.
        return replace(_parsed(plain, start + 1, end), start=start)
    if not (_axis(first) or _axis(second)) and any(p.lat or p.lon % 180 for p in spot.positions):
        return Spot(start, end, fault=_NO_HEMISPHERES)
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

"""What nothing has read, and yet may say where something is. It is told, whatever its language."""

import re
from collections.abc import Iterator, Sequence

from chartdb.notices.reader.lengths import DEGREES
from chartdb.notices.reader.tokens import (
    LETTER,
    START,
    Span,
    Spot,
    any_of,
    in_any_language,
    pattern,
    sentence_around,
    starting_in,
)

_GAP = r"\s{0,9}+"
_SPLIT = rf"[0-9]{{2,3}}{_GAP}-{_GAP}[0-5][0-9]{_GAP}"
_FINE = r"[0-9]{1,3}\s{0,3}[-\s.]\s{0,3}[0-5][0-9]\s?(?:[.,]\s?[0-9]{1,6}|[- ][0-5][0-9](?:[.,][0-9]{1,4})?)"
_ROUGH = r"[0-9][-0-9.,'\"\s]{1,18}"
_ODDLY_SIGNED = r"[0-9]{1,3}[^0-9\0\n][^\0\n]{0,8}?[0-5][0-9](?:[.,][0-9]{1,6})?[^\0\n]{0,7}?"
_ANY_WORD, _AND = r"'?\s?[^\W\d_]{1,9}", r"[-.,;/\s]{1,6}"
_GRID = r"[0-9]{6,7}(?:\.[0-9]+)?\s?M?"
_FORMS = (
    # Both hemispheres, after their figures or before.
    rf"{_ROUGH}[NS][-.,;/\s]{{0,9}}{_ROUGH}[EW](?!{LETTER})",
    rf"(?<![-.,:/]){_ODDLY_SIGNED}(?<!{LETTER})[NS]{_AND}{_ODDLY_SIGNED}(?<!{LETTER})[EW](?!{LETTER})",
    rf"(?<!{LETTER})[NS]\s{{0,3}}[0-9][-0-9.,'\"\s]{{3,18}}[EW]\s{{0,3}}[0-9][-0-9.,]{{2,}}",
    # One hemisphere, and the start of a position that a space has broken.
    rf"{_SPLIT}[.,]{_GAP}[0-9]{{1,6}}{_GAP}[NSEW](?![.]? ?[0-9]{{0,2}}\0|{LETTER})",
    rf"{_SPLIT}\.{_GAP}(?=\0)",
    r"(?:[北南][纬緯]|[东東西][经經経]|[북남]위|[동서]경)\s{0,3}[0-9][-0-9.度分秒도분초°'\"]*",
    # The hemispheres of a language that is not known.
    rf"(?<![-.,:/+])(?<![0-9] )(?=[0-8]?[0-9]\D){_FINE}{_ANY_WORD}{_AND}{_FINE}{_ANY_WORD}(?<!UTC)",
    rf"(?<![-.,:/])[0-9]{{2}}-[0-5][0-9]{LETTER}{_AND}[01][0-9]{{2}}-[0-5][0-9]{LETTER}(?!{LETTER})",
    rf"[0-9]{{1,2}}[.,][0-9]{{4,9}}\s?{LETTER}{_AND}[0-9]{{1,3}}[.,][0-9]{{4,9}}",
    # A grid, and figures under a label.
    rf"{_GRID}\s?[NE]{_AND}{_GRID}\s?[NE](?!{LETTER})",
    rf"(?<!{LETTER})[NEXY][ :=]{{0,2}}{_GRID}{_AND}[NEXY][ :=]{{0,2}}{_GRID}",
    rf"(?<!{LETTER})(?:LAT(?:ITUDE)?|LONGITUDE|LON|LNG)[\"'>:=.\s]{{1,4}}-?[0-9]{{1,3}}[-.,°][0-9]{{1,15}}",
    r"GRID REF[A-Z.:\s]{1,16}[0-9][0-9 ]{4,12}",
)
_LIKE_A_POSITION = re.compile(rf"(?=[0-9NSLEXYG北南东東西북남동서])(?<![0-9])(?:{'|'.join(_FORMS)})")
_DEGREES = pattern(
    rf"(?=[0-9])(?<![0-9])[0-9]{{1,3}}(?:[.,][0-9]{{1,9}})?\s{{0,3}}{DEGREES}"
    rf"(?P<more>\s{{0,3}}[0-5]?[0-9](?![0-9])(?:[.,][0-9]{{1,6}})?(?:\s?['分분])?(?:[0-9.,\s]{{1,9}}[\"秒])?)?"
)
_LIMIT = pattern(rf"(?=[0-9])[0-9]{{1,3}}(?:ST|ND|RD|TH|E|ÈME)\s{in_any_language('parallel')}")
_LIMIT_FAULT = "it is a parallel or a meridian that bounds no closed area; give two of each"
_TOLD = re.compile(r"NOT READ:")
_TOLD_FAULT = "part of the file that this text came from was not read"
_TEMPERATURE = re.compile(rf"\s?(?:[CF]|CELSIUS|FAHRENHEIT)(?!{LETTER})")
_RANGE = pattern(r"(?:\.[0-9])?(?:\s?\(?T\)?)?\s{0,3}(?:[-~/]|TO|AND|THRU|\(|W|R|G){0,2}\s{0,3}")
_POSITION_FAULT = "it looks like a position in a form that is not known; write it like 35-27.0N 139-39.0E"
_BEARING_FAULT = (
    "it is an angle or a bearing that was not used; give the position, or a distance and its origin"
)
_BESIDE = 14


def find_leftovers(rest: str, faults: Sequence[Spot]) -> list[Spot]:
    """`rest` has all that was read blanked. What touches one of the `faults` is told already."""
    spots = [Spot(*match.span(), fault=_POSITION_FAULT) for match in _LIKE_A_POSITION.finditer(rest)]
    spots += _angles(rest)
    spots += [Spot(*match.span(), fault=_TOLD_FAULT, is_half=True) for match in _TOLD.finditer(rest)]
    spots += [Spot(*match.span(), fault=_LIMIT_FAULT, is_half=True) for match in _LIMIT.finditer(rest)]
    kept: list[Spot] = []
    for spot in sorted(spots, key=START):
        if kept and spot.start <= kept[-1].end + _BESIDE:
            kept[-1].end, kept[-1].fault, kept[-1].is_half = (
                max(kept[-1].end, spot.end),
                _POSITION_FAULT,
                False,
            )
        elif not any(
            f.end + _BESIDE >= spot.start for f in starting_in(faults, spot.start - 80, spot.end + _BESIDE)
        ):
            kept.append(spot)
    return kept


def _angles(rest: str) -> Iterator[Spot]:
    found = list(_DEGREES.finditer(rest))
    for at, match in enumerate(found):
        span = Span(*match.span())
        gaps = [
            (a.end(), b.start())
            for a, b in zip(found[max(0, at - 1) : at + 1], found[max(1, at) : at + 2], strict=False)
        ]
        is_sector = any(
            end > start and rest[start:end].strip() and _RANGE.fullmatch(rest, start, end)
            for start, end in gaps
        )
        has_letter = re.match(rf"\s?{LETTER}(?!{LETTER})", rest[span.end : span.end + 3])
        if _TEMPERATURE.match(rest, span.end) and not match["more"]:
            continue
        if match["more"] and has_letter and "VARIATION" not in "".join(sentence_around(rest, span)):
            yield Spot(*match.span(), fault=_POSITION_FAULT)
        elif not (is_sector or any(map(any_of("direction").search, sentence_around(rest, span)))):
            yield Spot(*match.span(), fault=_BEARING_FAULT, is_half=True)

"""What a heading says of a coordinate: its axis, its side or corner, and which part of it is there."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from chartdb.text import fold

LIMITS = ("west", "south", "east", "north")
PARTS = ("minutes", "seconds", "hemisphere")

_MEANINGS = {
    "lat": "lat latitude latitudes latitud latit lati breite bredde 緯度 緯 φ",
    "lon": "lon long longitude longitudes longitud lng longi lange 経度 経 λ",
    "n": "n north northern northernmost northerly nord norte 北",
    "s": "s south southern southernmost southerly sud sur 南",
    "e": "e east eastern easternmost easterly est este 東",
    "w": "w west western westernmost westerly ouest oeste 西",
    "n e": "ne northeast northeastern ur 右上",
    "n w": "nw northwest northwestern ul 左上",
    "s e": "se southeast southeastern lr 右下",
    "s w": "sw southwest southwestern ll 左下",
    "low": "min minimum from 最小",
    "high": "max maximum to 最大",
    "": "limit limits limite lim bound bounds boundary bounding border corner corners edge extent "
    "of the chart coverage geographic geographical coordinates coordinate position "
    "point pt vertex decimal dd dms 端 限 隅 角",
}
_WORDS = {word: meaning.split() for meaning, words in _MEANINGS.items() for word in fold(words).split()}
_ON_PAPER = {"upper": "n", "top": "n", "lower": "s", "bottom": "s", "left": "w", "right": "e"}
_WORD = re.compile(r"[a-zφλ]+|[0-9]+|[緯経]度?|[左右][上下]|最[小大]|[^\W_]")
_BRACKETED = re.compile(r"[(\[【][^(\[【]*[)\]】]")
_PART = re.compile(
    r"""(?P<stem>.*?)[\s_.,:(\[-]*(?:
      (?P<seconds>(?<![a-z])(?:sec|secs|seconds?|ss?)|"|''|秒)
    | (?P<minutes>(?<![a-z])(?:(?:dec\w*\W*)?(?:min|mins|minutes?)|mm?(?:\.m+)?)|'|分)
    | (?P<degrees>(?<![a-z])(?:deg|degs|degrees?|d{1,3})|°|(?<![緯経])度)
    | (?P<hemisphere>(?<![a-z])(?:hem|hemi|hemis|hemisphere|dir|direction|sign|h)
      |(?<![a-z])(?:n\W{0,3}s|e\W{0,3}w|w\W{0,3}e)|n\ or\ s|e\ or\ w|南北|東西|半球)
    )[.)\]]*""",
    re.VERBOSE,
)
_SIGNS = str.maketrans({"′": "'", "’": "'", "″": '"', "”": '"', "º": "°", "˚": "°"})


class Angle(NamedTuple):
    """`side` is a letter, two for a corner, or the number of a vertex."""

    axis: str
    side: str


def _plain(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading.translate(_SIGNS))
    return re.sub(r"^(lat|long?)(?=deg|min|sec|hem|dir|ns|ew|[dms]$)", r"\1 ", " ".join(fold(spaced).split()))


@lru_cache(1024)
def stem_and_part(heading: str) -> tuple[str, str | None]:
    """`Lat (min)` is the minutes of `lat`."""
    plain = _plain(heading)
    if turned := re.fullmatch(r"(degrees|deg|minutes|seconds|sec|hemisphere)[\W_]+(?:of )?(\w.*)", plain):
        plain = f"{turned[2]} {turned[1]}"
    if (found := _PART.fullmatch(plain)) and "(" not in _BRACKETED.sub("", found["stem"]):
        return found["stem"], next(name for name in ("degrees", *PARTS) if found[name])
    return plain, None


@lru_cache(1024)
def angle_in(heading: str) -> Angle | None:
    """None unless every word outside brackets belongs to a coordinate."""
    stem, part = stem_and_part(heading)
    plain = stem if part == "degrees" else _plain(heading)
    outside = _angle_of(_WORD.findall(_BRACKETED.sub(" ", plain)))
    return outside if outside and outside.side else _angle_of(_WORD.findall(plain)) or outside


def _angle_of(words: Sequence[str]) -> Angle | None:
    said: set[str] = set()
    for word in words:
        if word not in _WORDS and word not in _ON_PAPER and not re.fullmatch("[0-9]{1,2}", word):
            return None
        said.update(_WORDS.get(word, [_ON_PAPER.get(word, word)]))
    axes, sides = said & {"lat", "lon"}, said - {"lat", "lon"}
    axis = next(iter(axes), "")
    if ends := {"lat": {"low": "s", "high": "n"}, "lon": {"low": "w", "high": "e"}}.get(axis):
        sides = {ends.get(side, side) for side in sides}
    side = "".join(sorted(sides, key=lambda each: each not in "ns"))
    if len(axes) > 1 or not re.fullmatch("[ns]?[ew]?|[0-9]+", side):
        return None
    if side in ("n", "s", "e", "w"):
        own = "lat" if side in "ns" else "lon"
        # Alone, `left` and `top` are what a GIS calls the metres of a grid.
        return Angle(own, side) if axis == own or not (axis or _ON_PAPER.keys() & set(words)) else None
    return Angle(axis, side) if axis or side.isalpha() else None


def is_coordinate(field: str) -> bool:
    return field in LIMITS or field.rpartition("_")[2] in ("lat", "lon")


def parts_among(headings: Sequence[str]) -> dict[int, tuple[int, str]]:
    """For each column that may hold minutes, seconds or a hemisphere: that of its degrees, and which."""
    split = [stem_and_part(heading) for heading in headings]
    parts: dict[int, tuple[int, str]] = {}
    for at, (stem, part) in enumerate(split):
        if part not in PARTS:
            continue
        before = parts.get(at - 1, (at - 1, None))
        last_word = _plain(headings[at])[len(stem) :].strip(" _.,:()[]-")
        if last_word == "s" and before[1] != "minutes":  # It is south.
            continue
        if last_word == "min" and any(_plain(each).strip(")]").endswith("max") for each in headings):
            twin = _plain(headings[at]).replace("min", "max")
            if stem and twin in map(_plain, headings) and not stem.endswith(("min", "max")):
                continue
        if stem:
            owners = [
                other for other in range(len(split)) if other not in parts and _owns(headings[other], stem)
            ]
        else:
            leads = (
                part == "hemisphere"
                and at + 1 < len(split)
                and (at == 0 or _leads(headings, before[0], parts))
            )
            owners = [at + 1 if leads else before[0]]
        owners = [
            owner for owner in owners if owner >= 0 and owner != at and (owner, part) not in parts.values()
        ]
        if owners:
            parts[at] = min(owners, key=lambda owner: (owner > at, abs(owner - at))), part
    return parts


def _owns(heading: str, stem: str) -> bool:
    own, part = stem_and_part(heading)
    own = own if part == "degrees" else _plain(heading)
    return own == stem or (angle_in(stem) is not None and angle_in(own) == angle_in(stem))


def _leads(headings: Sequence[str], left: int, parts: Mapping[int, tuple[int, str]]) -> bool:
    """Whether a hemisphere stands before its figures, as it must if those to its left cannot take it."""
    return (left, "hemisphere") in parts.values() or not (
        angle_in(headings[left]) or _plain(headings[left]) in ("x", "y")
    )


def fields_by_grammar(headings: Sequence[str], has_limits: bool) -> dict[str, list[int]]:
    """Two opposite corners give the limits, and more give the fields `corner1_lat` and so on, in order."""
    angles = {at: angle for at, heading in enumerate(headings) if heading and (angle := angle_in(heading))}
    corners = {side for _, side in angles.values() if len(side) > 1 or side.isdigit()}
    order = sorted(corners, key=lambda side: int(side) if side.isdigit() else "swnwnese".index(side))
    found: dict[str, list[int]] = {}
    for at, (axis, side) in angles.items():
        for each in [axis] if axis else ["lat", "lon"]:
            if not has_limits:
                field = None if side in corners else each
            elif side in corners and len(corners) > 2:
                field = f"corner{order.index(side) + 1}_{each}"
            else:
                letters = {"1": "sw", "2": "ne"}.get(side, side)
                pair = ("south", "north") if each == "lat" else ("west", "east")
                field = next((limit for limit in pair if limit[0] in letters), None)
            if field:
                found.setdefault(field, []).append(at)
    return found


@lru_cache(64)
def is_sexagesimal(heading: str) -> bool:
    """Whether it says that 35.30 is 35°30'."""
    return bool(re.search(r"[(\[][^)]*(?:d\W?m|deg\w*\W+(?:and )?min|度分)", fold(heading)))


@lru_cache(64)
def _letter_said(heading: str) -> str:
    if sense := re.search(
        r"\b([sw])(?:outh|est)? (?:is )?positive|positive (?:is )?([sw])(?:outh|est)?\b", fold(heading)
    ):
        return (sense[1] or sense[2]).upper()
    said = re.search(r"[(\[]\W*(?:deg\w*\s*)?([sw])(?:outh|est)?\W*[)\]]|(南緯|西経)", fold(heading))
    return (said[1] or {"南緯": "S", "西経": "W"}[said[2]]).upper() if said else ""


def hemisphere_in(field: str, headings: Mapping[str, str]) -> str:
    """S or W, where a heading says that its figures are so."""
    heading = headings.get(field, "")
    if field in LIMITS:
        # In `Latitude (S)` beside `Latitude (N)`, the letter is the side.
        opposite = headings.get(LIMITS[LIMITS.index(field) - 2], "")
        if _BRACKETED.sub("", fold(heading)) == _BRACKETED.sub("", fold(opposite)):
            return ""
    elif (
        (angle := angle_in(heading)) and angle.side in ("s", "w") and not re.search("min|from", fold(heading))
    ):
        return angle.side.upper()
    return _letter_said(heading)

"""The grammar of a written latitude or longitude. It says what is written, not whether it is right.

Every repeat is bounded and `normalise` keeps offsets, so the patterns can also scan long text.
"""

import re
from functools import cache
from typing import Literal

Axis = Literal["lat", "lon"]

# Those from U+F0A2 on are the Symbol font's.
_LOOK_ALIKES = {
    " ": "\t\n\r\v\f\u00a0\u1680\u202f\u205f\u3000\ufeff\u200e\u200f"
    + "".join(map(chr, range(0x2000, 0x200C))),
    "-": "‐‑‒–—―−﹣ーｰ─",
    "°": "º˚゜ﾟ⁰\uf0b0",
    "'": "′´’‘`ʹʼ\uf0a2",
    '"': "″”“ʺ˝〃\uf0b2",
    ".": "٫·∙⋅•・･\uf0d7",
    ",": "、､",
}
_ASCII = {code: chr(code).upper() for code in range(0x21, 0x7F)}
_PLAIN_CHARACTERS = (
    _ASCII
    | {code + 0xFEE0: plain for code, plain in _ASCII.items()}  # full width
    | {zero + digit: str(digit) for zero in (0x660, 0x6F0) for digit in range(10)}  # Arabic and Persian
    | {ord(letter): letter.upper() for letter in "сювзшд"}
    | {ord(variant): plain for plain, variants in _LOOK_ALIKES.items() for variant in variants}
)


def normalise(text: str) -> str:
    """Text in capitals and plain signs, character for character. NFKC would shift the offsets."""
    return text.translate(_PLAIN_CHARACTERS)


# Russian notices now and then type their С (north) as a Latin C.
_HEMISPHERE_NAMES: dict[tuple[Axis, int], str] = {
    ("lat", 1): "NORTH N 北緯 С.Ш С C",
    ("lat", -1): "SOUTH S 南緯 Ю.Ш Ю",
    ("lon", 1): "EAST E 東経 В.Д В",
    ("lon", -1): "WEST W 西経 З.Д З",
}
HEMISPHERES = {name: side for side, names in _HEMISPHERE_NAMES.items() for name in names.split()}
LABELS: dict[str, Axis] = {
    "LATITUDE": "lat",
    "LAT": "lat",
    "緯度": "lat",
    "LONGITUDE": "lon",
    "LONG": "lon",
    "LON": "lon",
    "LNG": "lon",
    "経度": "lon",
}

GAP = " {0,12}+"
HEMISPHERE = "|".join(map(re.escape, HEMISPHERES))
DECIMAL = r"[-+]?(?:[0-9]{1,12}(?:[.,][0-9]{1,40}|\.)?|\.[0-9]{1,40})(?:E[-+]?[0-9]{1,3})?"

_KANJI_DIGITS = str.maketrans("零〇一二三四五六七八九", "00123456789")
_ONE_TO_NINE = "一二三四五六七八九"
_KANJI_BY_DIGIT = f"[零〇{_ONE_TO_NINE}]{{1,3}}+(?![十百])"
_KANJI_BY_TENS = f"(?=[{_ONE_TO_NINE}]?[十百])(?:[一二三]?百)?(?:[{_ONE_TO_NINE}]?十)?[{_ONE_TO_NINE}]?"
_NUMBER = f"(?:[0-9]{{1,7}}|{_KANJI_BY_DIGIT}|{_KANJI_BY_TENS})(?![0-9十百零〇{_ONE_TO_NINE}])"
_DECIMALS = "[0-9]{1,20}+"
# What leads to minutes or seconds. Three digits there are the next coordinate's degrees.
_JOIN = rf"{GAP}(?:[-:]{GAP})?(?![0-9]{{3}})"


def _figure(name: str, signs: str) -> str:
    """A number and its sign. The Admiralty puts the decimals after the sign: 58'·55."""
    return (
        rf"(?P<{name}>(?>{_NUMBER}))(?:[.,](?P<{name}_decimals>{_DECIMALS}))?"
        rf"(?:{GAP}(?P<{name}_sign>{signs})"
        rf"(?({name}_decimals)|(?:{GAP}\.(?P<{name}_late_decimals>{_DECIMALS}))?))?"
    )


# Pasted from a Danish web page, ° and ' arrive as I and J. An I with no J may be a mistyped 1.
_DEGREES = _figure("degrees", r"[°度]|DEG(?:REES?|\.)?|D|I(?=[ 0-9.,]{1,24}J)")
_MINUTES = _figure("minutes", r"['分J]|MIN(?:UTES?|\.)?|M")
_SECONDS = _figure("seconds", rf"""["秒]|''|SEC(?:ONDS?|\.)?|(?<=[0-9])S(?={GAP}[NSEW])""")

COORDINATE = (
    rf"(?:(?P<label>{'|'.join(LABELS)})\.?{GAP}[:=]?{GAP})?"
    rf"(?:(?P<before>{HEMISPHERE}){GAP})?"
    rf"(?P<sign>[-+])?"
    rf"(?P<figures>{_DEGREES}(?:{_JOIN}{_MINUTES}(?:{_JOIN}{_SECONDS})?)?)"
    rf"(?(before)|(?:{GAP}(?P<after>{HEMISPHERE})\.?)?)"
)


@cache
def coordinate_pattern() -> re.Pattern[str]:
    """Compiled on first use, since plain decimal degrees do without it."""
    return re.compile(COORDINATE)


def figure_of(written: re.Match[str], name: str) -> tuple[str, str]:
    """The whole digits and the decimals of a match's degrees, minutes or seconds; empty if absent."""
    whole = (written[name] or "").translate(_KANJI_DIGITS)
    if "十" in whole or "百" in whole:
        hundreds, hundred, rest = whole.rpartition("百")
        tens, ten, ones = rest.rpartition("十")
        whole = str(100 * int(hundreds or len(hundred)) + 10 * int(tens or len(ten)) + int(ones or 0))
    return whole, written[f"{name}_decimals"] or written[f"{name}_late_decimals"] or ""

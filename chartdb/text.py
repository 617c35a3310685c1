"""Comparing, sorting and wording text the way people expect."""

import re
import unicodedata

_HIRAGANA_TO_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}
_LATIN_ACCENTS = re.compile("[\u0300-\u036f]")
_SMALL_KANA = str.maketrans("ァィゥェォッャュョヮヵヶ", "アイウエオツヤユヨワカケ")
_DIGITS = re.compile(r"([0-9]+)")


def fold(text: str) -> str:
    """Text without its case, width, Latin accents, or the difference between hiragana and katakana."""
    bare = _LATIN_ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).casefold().translate(_HIRAGANA_TO_KATAKANA)


def squash(text: str) -> str:
    """A name folded and stripped of spaces and punctuation, so that `WGS-84` equals `wgs 84`."""
    return "".join(filter(str.isalnum, fold(text)))


def natural_key(text: str) -> tuple[tuple[str | int, ...], str]:
    """A sort key that puts 9 before 10, and W9 before W10."""
    pieces = _DIGITS.split(text.casefold())
    return tuple(int(piece) if at % 2 else piece for at, piece in enumerate(pieces)), text


def kana_key(text: str) -> tuple[str, str]:
    """A sort key in dictionary order: voicing, small kana and spaces only break ties, and ー is its vowel."""
    folded = fold(text)
    plain = re.sub("[\u3099\u309a]", "", unicodedata.normalize("NFD", folded)).translate(_SMALL_KANA)
    vowels = re.sub("(.)ー", lambda long: long[1] + _vowel_of(long[1]), plain)
    return "".join(filter(str.isalnum, vowels)), folded


def _vowel_of(kana: str) -> str:
    return dict(zip("AIUEO", "アイウエオ", strict=True)).get(unicodedata.name(kana, " ")[-1], "")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"

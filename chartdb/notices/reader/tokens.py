"""The pieces of a text that the grammar works with, and the making of patterns from the vocabulary."""

import html
import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from typing import TypeVar

from chartdb.geo.notation import normalise
from chartdb.geo.positions import Position
from chartdb.notices.reader.vocabulary import LANGUAGES, Part, Role, spaced

LETTER = "[A-Za-zÀ-ÖØ-öø-ɏΆ-ώЁА-яё]"
# Japanese has no spaces, so a phrase is bounded only where two letters would otherwise touch.
EDGE = f"(?:(?<!{LETTER})|(?!{LETTER}))"
SPACE = r"\s{0,40}+"

_MARKUP = re.compile(
    r"&(?:#[0-9]{2,5}|#x[0-9a-f]{2,4}|deg|nbsp|[lr][sd]quo|quot|apos|acute|prime|middot|ordm|[mn]dash|minus|amp);"
    r"|</?(?:[biup]|br|em|strong|su[bp]|span|font|div|t[dhr]|li)(?:\s[\w-]+=[^<>]{0,200}|\s?/)?>",
    re.IGNORECASE,
)
_SENTENCE_END = re.compile(r"。|[.;](?=\s)|\n\n")
_LONGEST_SENTENCE = 160


@dataclass
class Span:
    start: int
    end: int


@dataclass
class Label(Span):
    """The `(2)` or `B.` before an item. `style` is the first label of its series, such as `(1)` or `A.`."""

    style: str
    ordinal: int


@dataclass
class Spot(Span):
    """A position, the four corners of a box, or, with a `fault`, what should have been one."""

    positions: tuple[Position, ...] = ()
    fault: str = ""
    is_half: bool = False
    """Whether it is a latitude or a longitude alone."""
    is_final: bool = False
    """Whether its fault is a doubt that no looser reading may settle."""
    guess: Position | None = None
    datum: str | None = None
    original: "Spot | None" = None
    """The position that this one only refers to."""
    part: int = 0
    """Which range of its reference names it."""
    remark: str = ""
    reach_m: float = 0.0
    """How far off a computed position may be."""

    @property
    def is_box(self) -> bool:
        return len(self.positions) > 1


@dataclass
class Word(Span):
    """A phrase about a shape. `value` is its length in metres, or its count."""

    role: Role
    value: float = 0.0
    remark: str = ""


S = TypeVar("S", bound=Span)
START = attrgetter("start")


def starting_in(spans: Sequence[S], start: int, end: int) -> Sequence[S]:
    return spans[bisect_left(spans, start, key=START) : bisect_left(spans, end, key=START)]


def plain_text(text: str) -> str:
    """The text normalised character for character, with its line ends kept."""
    lines = re.sub("\r(?!\n)", "\n", without_markup(text)).split("\n")
    return "\n".join(map(normalise, lines))


def without_markup(text: str) -> str:
    """A web page's tags and entities, which may be pasted with a notice, padded to their own length."""
    text = text.replace("Â°", " °")  # As UTF-8 looks in a Western code page.
    if "<" not in text and "&" not in text:
        return text
    return _MARKUP.sub(
        lambda found: (html.unescape(found[0])[:1] * (found[0][0] == "&")).ljust(len(found[0])), text
    )


def sentence_around(rest: str, span: Span) -> tuple[str, str]:
    """The words of its sentence before a span, and after it."""
    before = _SENTENCE_END.split(rest[max(0, span.start - _LONGEST_SENTENCE) : span.start])[-1]
    return before, _SENTENCE_END.split(rest[span.end : span.end + _LONGEST_SENTENCE])[0]


def blanked(plain: str, spans: Iterable[Span], blank: str = "\0") -> str:
    """The text with what has been read hidden from later patterns."""
    characters = list(plain)
    for span in spans:
        characters[span.start : span.end] = blank * (span.end - span.start)
    return "".join(characters)


def phrase(*choices: str) -> str:
    """A vocabulary's phrases as a pattern for plain text. With none, it matches nothing."""
    return f"(?:{spaced('|'.join(choices)) or '(?!)'})"


def in_any_language(*parts: Part) -> str:
    choices = (each for language in LANGUAGES for part in parts for each in language.words.get(part, ()))
    return f"(?:{EDGE}{phrase(*dict.fromkeys(choices))}{EDGE})"


@cache
def any_of(*parts: Part) -> re.Pattern[str]:
    return pattern(in_any_language(*parts))


@cache
def pattern(source: str) -> re.Pattern[str]:
    return re.compile(source, re.IGNORECASE)


ALSO, THROUGH, AT = in_any_language("also"), in_any_language("through"), in_any_language("at")
MONTHS = [
    phrase(*dict.fromkeys(language.months[at] for language in LANGUAGES if len(language.months) == 12))
    for at in range(12)
]
MONTH = rf"(?:{'|'.join(MONTHS)})[^\W\d]{{0,7}}\.?"

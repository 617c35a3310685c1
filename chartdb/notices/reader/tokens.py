"""The pieces of a text that the grammar works with, and the making of patterns from the vocabulary."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import TypeVar

from chartdb.geo.notation import normalise
from chartdb.geo.positions import Position
from chartdb.notices.reader.vocabulary import LANGUAGES, Role

LETTER = "[A-Za-zÀ-ÖØ-öø-ÿА-я]"
# Japanese has no spaces, so a phrase is bounded only where two letters would otherwise touch.
EDGE = f"(?:(?<!{LETTER})|(?!{LETTER}))"
SPACE = r"\s{0,40}+"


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
    guess: Position | None = None
    datum: str | None = None
    original: "Spot | None" = None
    """The position that this one only refers to."""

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
    lines = re.sub("\r(?!\n)", "\n", text).split("\n")
    return "\n".join(map(normalise, lines))


def blanked(plain: str, spans: Iterable[Span], blank: str = "\0") -> str:
    """The text with what has been read hidden from later patterns."""
    characters = list(plain)
    for span in spans:
        characters[span.start : span.end] = blank * (span.end - span.start)
    return "".join(characters)


def phrase(choices: str) -> str:
    """A vocabulary's phrases as a pattern for plain text, where a long vowel mark has become a dash."""
    spaced = re.sub(r" \??", lambda _: SPACE, choices.replace("ー", "-"))
    return f"(?:{spaced})"


def in_any_language(part: str) -> str:
    choices = filter(None, (getattr(language, part) for language in LANGUAGES))
    return f"(?:{EDGE}{phrase('|'.join(choices))}{EDGE})"


def pattern(source: str) -> re.Pattern[str]:
    return re.compile(source, re.IGNORECASE)


ALSO, THROUGH, AT = map(in_any_language, ("also", "through", "at"))

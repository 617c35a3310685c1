"""Finding the names of datums: the vocabulary's, the EPSG register's, and any that is called a datum."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from chartdb.charts.datums.names import built_in, datum_key
from chartdb.notices.reader.tokens import EDGE, MONTH, START, Span, any_of, blanked, pattern, phrase
from chartdb.notices.reader.vocabulary import LANGUAGES

_NAMES = [(pattern(phrase(words)), name) for language in LANGUAGES for words, name in language.datums.items()]
_KNOWN = pattern(rf"(?=[^\W_]){EDGE}(?:{'|'.join(words.pattern for words, _ in _NAMES)})(?![0-9]){EDGE}")
_WORD = r"[^\W_][\w'-]*(?:\([^\W_]+\))?"
_WORDS_BEFORE = re.compile(rf"(?:{_WORD}\s{{1,3}}){{0,4}}{_WORD} {{0,3}}\Z")
_WORDS_AFTER = re.compile(rf"(?P<tie> ?[:=] ?| IS | (?:OF )?)(?P<words>{_WORD}(?: {_WORD}){{0,4}})")
# A register's name mostly ends in a year: Qornoq 1927, GDA94.
_DATED = re.compile(
    r"(?<![\w/-])(?:[^\W\d_]{2,20} ){0,3}"
    r"(?:[^\W\d_]{3,20} ?-?(?:1[89]|20)[0-9]{2}|[A-Z]{2,8} ?-?[0-9]{2}|EPSG ?:? ?[0-9]{4})"
    r"(?![\w/-]|[.,:][0-9])"
)
# In German, Datum is the date.
_A_DAY = pattern(rf"[0-9]{{1,2}}\. ?(?:[0-9]{{1,2}}\.|{MONTH})")


@dataclass
class Mention(Span):
    name: str


def find_datums(rest: str, text: str) -> list[Mention]:
    known = [
        Mention(*match.span(), next(name for words, name in _NAMES if words.match(rest, match.start())))
        for match in _KNOWN.finditer(rest)
    ]
    known += _called_datums(blanked(rest, known, "|"), text)
    if "\0" in rest:
        known += _registered(blanked(rest, known, "|"), text)
    return sorted(known, key=START)


def _called_datums(rest: str, text: str) -> Iterator[Mention]:
    """`Pulkovo 1942 Datum` and `Datum: Qornoq`. A name that nobody knows is kept, and is undetermined."""
    for word in any_of("datum").finditer(rest):
        before = _WORDS_BEFORE.search(rest, max(0, word.start() - 60), word.start())
        after = _WORDS_AFTER.match(rest, word.end())
        lead = _spans(before.span() if before else (0, 0), rest)
        trail = _spans(after.span("words") if after else (0, 0), rest)
        endings = [(start, lead[-1][1]) for start, _ in lead]
        openings = [(trail[0][0], end) for _, end in reversed(trail)]
        is_vertical = lead and rest[slice(*lead[-1])] in ("CHART", "VERTICAL", "SOUNDING", "TIDAL")
        name = next((span for span in endings + openings if _is_known(text[slice(*span)])), None)
        is_labelled = after and (
            after["tie"].strip() in (":", "=") or rest[word.start() - 1 : word.start()] == "("
        )
        if (
            not name
            and is_labelled
            and not is_vertical
            and not _A_DAY.search(rest, word.end(), word.end() + 30)
        ):
            name = (
                openings[0]
                if rest[trail[0][0]].isalpha() and not any_of("no_datum").match(rest, trail[0][0])
                else None
            )
        if "|" in rest[word.end() : word.end() + 3]:  # Its name is known, and was read already.
            continue
        if not name and lead and rest[word.start() - 1] == " " and rest[lead[0][0] - 1 : lead[0][0]] != "|":
            plain = [
                at for at, span in enumerate(lead) if any_of("no_datum", "stating").fullmatch(rest, *span)
            ]
            named = endings[max(plain, default=-1) + 1 :]
            name = next((span for span in named if text[span[0]].isupper() and span[1] - span[0] > 2), None)
        if name:
            yield Mention(
                min(name[0], word.start()), max(name[1], word.end()), " ".join(text[slice(*name)].split())
            )


def _registered(rest: str, text: str) -> Iterator[Mention]:
    """A name with no word for datum counts where it is dated, since many others are also names of places."""
    for match in _DATED.finditer(rest):
        starts = [start for start, _ in _spans(match.span(), rest) if rest[start].isalpha()]
        if starts and pattern(rf"{MONTH} ?[0-9]").match(rest, starts[-1]):
            continue
        for start in starts:
            if _is_known(name := text[start : match.end()]):
                yield Mention(start, match.end(), name)
                break


def _spans(stretch: tuple[int, int], rest: str) -> list[tuple[int, int]]:
    return [match.span() for match in re.compile(r"\S+").finditer(rest, *stretch)]


def _is_known(name: str) -> bool:
    return datum_key(name) in built_in() or _is_registered(name)


def _is_registered(name: str) -> bool:
    from chartdb.geo.epsg import is_epsg_name

    return any(map(str.isalpha, name)) and is_epsg_name(name)

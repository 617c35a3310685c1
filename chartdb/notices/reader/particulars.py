"""What a notice says of itself: its number, its kind, when it expires and what it cancels."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cache
from typing import NamedTuple

from chartdb.errors import BadValueError
from chartdb.formats.dates import parse_day
from chartdb.notices.content import NoticeKind
from chartdb.notices.reader.headings import MARK, NUMBER, SERIES, own_heading
from chartdb.notices.reader.tokens import (
    ALSO,
    EDGE,
    MONTH,
    MONTHS,
    SPACE,
    any_of,
    in_any_language,
    pattern,
    phrase,
    plain_text,
)
from chartdb.notices.reader.vocabulary import LANGUAGES, Part

_TIME = r"(?:[0-9]{4}\s?(?:Z|UTC|LT|МСК)?|\s[0-9]{4}\s?(?:Z|UTC))"
_DATE = (
    rf"(?:(?:[0-9]{{4}}\s?(?:Z|UTC){SPACE}(?:ON{SPACE})?)?(?<![0-9])[0-3]?[0-9]"
    rf"(?:{_TIME}|\.|ST|ND|RD|TH|ER)?{SPACE}(?:DE{SPACE})?{MONTH}"
    rf"(?:,?{SPACE}(?:DE{SPACE})?(?:20)?[0-9]{{2}}(?![0-9]))?"
    rf"|{MONTH} [0-3]?[0-9], 20[0-9]{{2}}"
    rf"|20[0-9]{{2}}-[01][0-9]-[0-3][0-9]|[0-3]?[0-9]\.[01]?[0-9]\.20[0-9]{{2}}"
    rf"|(?:令和|平成)?[0-9元]{{1,4}}年[01]?[0-9]月[0-3]?[0-9]日)"
)
_CITED = rf"(?:(?:{SERIES}|{in_any_language('notice')})[.:]?{SPACE})?(?:{NUMBER})"
_NOTICES = rf"{_CITED}(?:[\s,]{{1,12}}(?:{ALSO}{SPACE})?{_CITED}){{0,200}}"
_KINDS: dict[str, NoticeKind] = {"T": "temporary", "P": "preliminary"}


class Particulars(NamedTuple):
    number: str | None
    kind: NoticeKind | None
    expires_on: date | None
    cancels: list[str]


def particulars_of(plain: str, text: str, number: str | None = None) -> Particulars:
    """`number` is known where a bulletin or a file has given it."""
    heading = own_heading(plain, text)
    number = number or (heading and heading.number) or None
    title = plain[heading.start if heading else 0 :].lstrip()[:200]
    kind = _kind(f"{number or ''} {title.partition(chr(10))[0]}", title)
    year = re.search(r"[/-] ?(?:20)?([0-9]{2})\Z", number or "")
    parts: tuple[Part, ...] = (
        ("expires", "until")
        if kind == "temporary" and not any_of("indefinite").search(plain)
        else ("expires",)
    )
    days = (_day(plain, part, year and 2000 + int(year[1])) for part in parts)
    expires_on = next(filter(None, days), None)
    if not kind and (expires_on or (heading and not heading.is_warning)):
        kind = "temporary" if expires_on else "permanent"
    cancels = [" ".join(text[slice(*span)].split()) for span in sorted(_cancelled(plain))]
    return Particulars(number, kind, expires_on, [each for each in dict.fromkeys(cancels) if each != number])


def last_day_in(text: str) -> date | None:
    """The day until which a text holds, whatever kind of notice it calls itself."""
    plain = plain_text(text)
    return None if any_of("indefinite").search(plain) else _day(plain, "until", None)


def _kind(first_line: str, title: str) -> NoticeKind | None:
    # Further on, (T) is a racon's letter or a true bearing.
    if mark := pattern(rf"(?:[\W\d]|{SERIES}|{in_any_language('notice')}){{0,40}}?({MARK})").match(
        first_line
    ):
        return _KINDS[mark[1].strip("()").upper()]
    return next((kind for kind in _KINDS.values() if any_of(kind).search(title)), None)


@cache
def _phrases(part: Part) -> re.Pattern[str]:
    return pattern(r"(?=\w)" + in_any_language(part).replace("<notices>", _NOTICES).replace("<date>", _DATE))


def _cancelled(plain: str) -> Iterator[tuple[int, int]]:
    """The words are looked for first, and the numbers only beside them, which is far quicker."""
    if not pattern(f"(?=[0-9]){NUMBER}").search(plain):
        return
    leading, trailing = _cancelling()
    lists = [pattern(_NOTICES).match(plain, words.end()) for words in leading.finditer(plain)]
    lists += [
        pattern(rf"{_NOTICES}(?=[.,)\s]{{0,9}}\Z)").search(plain, max(0, words.start() - 200), words.start())
        for words in trailing.finditer(plain)
    ]
    for cited in filter(None, lists):
        yield from (each.span() for each in _cited().finditer(plain, *cited.span()))


@cache
def _cancelling() -> list[re.Pattern[str]]:
    """The words that stand before the numbers of cancelled notices, and those that stand after."""
    sides = [each.split("<notices>") for language in LANGUAGES for each in language.words.get("cancels", ())]
    leading, trailing = (
        [side[0] for side in sides if side[0]],
        [side[-1].strip() for side in sides if not side[0]],
    )
    return [pattern(rf"(?=[^\W\d]){EDGE}{phrase(*words)}") for words in (leading, trailing)]


@cache
def _cited() -> re.Pattern[str]:
    return pattern(rf"(?:{EDGE}{SERIES}[.:]?{SPACE})?(?:{NUMBER})")


def _day(plain: str, part: Part, usual_year: int | None) -> date | None:
    """The latest, where several are given."""
    days = []
    for match in _phrases(part).finditer(plain):
        *_, written = pattern(_DATE).finditer(match[0])
        with suppress(BadValueError, ValueError):
            days.append(_date(written[0], usual_year and usual_year + _is_next_year(written[0], plain)))
    return max(filter(None, days), default=None)


def _is_next_year(written: str, plain: str) -> bool:
    """A warning of December that ends in January."""
    early, late = (pattern(rf"[0-9Z]\s{phrase(*months)}") for months in (MONTHS[:3], MONTHS[9:]))
    return bool(early.search(written) and late.search(plain))


def _date(written: str, usual_year: int | None) -> date | None:
    if not (name := pattern(rf"(?<![A-Z]{{2}})(?!DE\s){MONTH}|(?<=UTC){MONTH}").search(written)):
        return parse_day(written, "dmy").date
    month = next(at for at, names in enumerate(MONTHS, 1) if pattern(names).match(name[0]))
    before, after = (re.findall("[0-9]+", part) for part in (written[: name.start()], written[name.end() :]))
    day = next((figures[:2] for figures in before if len(figures) != 4), None) or after.pop(0)
    year = 2000 + int(after[0]) % 100 if after else usual_year
    return date(year, month, int(day)) if year else None

"""The lines that may head a notice, and the forms of a notice's number."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from chartdb.notices.reader.tokens import Span, any_of, in_any_language, pattern

MARK = r"\([TP]\)"
SERIES = in_any_language("series")
_WITH_YEAR = rf"[0-9]{{1,5}}\*? ?(?:{MARK}|[TP](?=/))? ?/ ?(?:20)?[0-9]{{2}}(?![0-9/]|[.,][0-9])"
_EASTERN = r"(?:(?:令和|平成)?[0-9元]{1,4}年)?第?[0-9]{1,5}項|(?:20[0-9]{2}년 ?)?제? ?[0-9]{1,5} ?항"
# Denmark cites week, number and year.
NUMBER = (
    rf"(?<![0-9])(?:[0-9]{{1,2}}/[0-9]{{1,4}} (?:19|20)[0-9]{{2}}|{_WITH_YEAR}|{_EASTERN}"
    rf"|[0-9]{{1,5}}(?:{MARK})? OF 20[0-9]{{2}}|(?<=[A-Z]-)[0-9]{{1,4}}-[0-9]{{2}}(?![0-9])"
    rf"|제[0-9]{{2}}-[0-9]{{1,4}}호|{MARK} {_WITH_YEAR})"
)
_WORD = rf"(?:(?:{in_any_language('notice')}[.:]? {{0,3}}){{1,2}})"
_LINE = pattern(
    rf"(?m)^ {{0,12}}(?:[*★⋆«] {{0,9}})?(?:"
    rf"(?P<warning>{SERIES}[-.: ]{{0,4}}{_WORD}?(?:{NUMBER}|[0-9]{{1,4}}(?= *$))|ZCZC [A-Z]{{2}}[0-9]{{2}})"
    rf"|(?P<word>{_WORD})?(?:(?P<dated>{NUMBER}|[0-9]{{2}} [0-5][0-9] [0-9]{{1,3}}(?:-[TP])?(?=\.))"
    rf"|(?P<bare>[0-9]{{1,5}}\*?(?: ?{MARK})?)(?=[*.:)]?(?:\s|\Z)))"
    rf")(?P<title>[^\n]*)"
)
_ONLY_REFERENCES = re.compile(r"(?: ?\([^()\n]{0,40}\))*[ .:=]*\Z")
_CAPITALS = re.compile(r"\*?\s{1,20}[A-ZÀ-Þ][A-ZÀ-Þ'’ ,.()]{2,60}?(?: ?[-–—] | ?\Z|\s{2})")
_CONTINUES = re.compile(
    r"(?:,|\b(?:CANCEL\w*|REPLACES|SUPERSEDES|ALSO|"
    r"SEE|AND|TO|REF\w*|OF|IN|BY|FROM|NOTICES?|UPDATE|ОТМ|СМ))[ :]*\Z"
)
_GOES_ON = re.compile(r"\n *[2-9]\. ")  # With the next item of the same notice.
_BELOW = 400

Style = Literal["warning", "admiralty", "dated", "bare"]


@dataclass
class Heading(Span):
    """`title` is the rest of its line. A `bare` or `dated` number is believed only among others."""

    number: str
    serial: int
    style: Style
    title: str
    has_word: bool = False

    @property
    def is_warning(self) -> bool:
        return self.style == "warning"


def find_headings(plain: str, text: str, end: int | None = None) -> Iterator[Heading]:
    for line in _LINE.finditer(plain, 0, end or len(plain)):
        group = next(name for name in ("warning", "dated", "bare") if line[name])
        # A sentence that wraps may begin a line with the number of another notice.
        if (
            _CONTINUES.search(plain[max(0, line.start() - 30) : line.start()].rstrip("\n ")[-20:])
            and plain[line.start() - 2] != "\n"
        ):
            continue
        title = text[slice(*line.span("title"))].rstrip()
        style: Style = "dated" if group == "dated" else "bare"
        if group == "warning":
            if not (_ONLY_REFERENCES.match(line["title"]) or _heads_a_warning(line["title"])):
                continue
            if _GOES_ON.match(plain, line.end()) and plain[max(0, line.start() - 2) : line.start()].strip():
                continue
            style = "warning"
        elif _CAPITALS.match(title) and _has_source(plain, line.end(), title):
            style = "admiralty"
        number = " ".join(text[slice(*line.span(group))].replace("*", "").split())
        figures = re.findall("[0-9]+", line[group])
        serial = int(figures[-1 if line[group][-1] in "項항" else 0])
        yield Heading(*line.span(), number, serial, style, title, bool(line["word"]))


def own_heading(plain: str, text: str) -> Heading | None:
    """A notice's number stands at its top. A bare one must not be the number of its first item."""
    for heading in find_headings(plain, text, _BELOW * 2):
        if heading.number.startswith("ZCZC"):
            continue
        above = plain[: heading.start].split()
        is_marked = re.search(MARK, heading.number + heading.title[:8]) or heading.has_word
        is_first = not any(map(str.isalnum, "".join(above)))
        if heading.style in ("warning", "admiralty"):
            return heading if plain.count("\n", 0, heading.start) < 6 else None
        if is_first and (
            heading.style == "dated" or is_marked or (heading.serial > 20 and heading.title[:1] in ".*")
        ):
            return heading
    return None


def _heads_a_warning(title: str) -> bool:
    """A warning's number may have its chart, its time or its subject beside it, but no verb."""
    return not re.match(r"[\s,]*(?:,|(?:IS|AND|CANCELL?ED|REFERS|REMAINS?|HAS|FOR|TO)\b)", title)


def _has_source(plain: str, at: int, title: str) -> bool:
    below = plain[at : at + _BELOW].split("\n")[1:6]
    lines = [line.strip() for line in below if line.strip()][:3]
    for line in lines:
        if any_of("source").match(line):
            return True
        if re.match(r"\*?[0-9]{1,5}\b.{0,12}[A-Z]{3}.* - ", line):
            break
    return "(continued)" in title.lower()

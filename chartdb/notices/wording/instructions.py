"""A notice's instructions, and proposing them from its text."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

from chartdb.errors import BadValueError
from chartdb.geo.positions import Position, metres_apart, parse_position
from chartdb.notices.content import Content, Mark
from chartdb.resources import SEEDS

Verb = Literal["Insert", "Delete", "Move", "Amend", "Replace"]
VERBS: tuple[Verb, ...] = get_args(Verb)

CHART_HEADING = re.compile(r"(?im)^[ \t]*(?:chart|søkort|kart|carte|海図)[ \t]*(\w*[0-9][\w-]*).*$")
SOURCE = re.compile(r"(?im)^[ \t]*(?:source|authority|kilde|出所)[ \t]*[:.：][ \t]*(.+)$")
_LEAD_IN = re.compile(
    r"(?i)(?:[\s,:;(（]|\(\w{1,2}\)|\b\w{1,2}\)|\b(?:in|at|on|the|positions?|psn|posn|"
    r"from|joining|bounded by|"
    r"cent(?:red|ered) on|i|på)\b\.?)+$"
)
_TO = re.compile(r"(?i)[\W\d]*(?:\w\)\W*)?(?:to|til|à|vers|から)\b\W*(?:position\W*)?(?:\w\)\W*)?")
_FROM = re.compile(r"(?i)\W*from\b\W*(?:position\W*)?")
_ABOVE = re.compile(r"(?i)(?:(\(\w\))|the)\s+above\b")
_PROSE = re.compile(r"(?i)\b(?:has|have|is|are|was|were|will)\b")
# What is denied, still to come or over is no order.
_IN_DOUBT = re.compile(
    r"(?i)\b(?:not|no|never|will|shall|to be|may|proposed|planned|completed|ikke|vil|"
    r"afsluttet)\b|予定|ない|せず"
)
# The same position is rounded for a small scale, and shifted for another datum.
_SAME_ON_ANOTHER_CHART_M = 600


@dataclass(frozen=True)
class Instruction:
    """`shapes` are the notice's own, from 1; a Move goes from its first position to its last.

    `basis` says where the verb came from: an `order` or a `report` in the text, a `guess`, or the `editor`.
    """

    verb: Verb
    words: str
    shapes: tuple[int, ...]
    basis: str = "editor"


class _Span(NamedTuple):
    start: int
    end: int
    shape: int


def proposed(content: Content, title: str) -> list[Instruction]:
    """Every shape gets one, but for a repeat under another chart's heading."""
    text, spans = content.text, sorted(_spans(content))
    made: list[tuple[int, Instruction]] = []
    for at, span in enumerate(spans):
        since = min(spans[at - 1].end, span.start) if at else 0
        until = max(spans[at + 1].start, span.end) if spans[at + 1 :] else len(text)
        before, after = text[since : span.start], text[span.end : until]
        heading, last = len(CHART_HEADING.findall(text, 0, span.start)), made[-1][1] if made else None
        if last and last.verb == "Move" and len(last.shapes) == 1 and _TO.fullmatch(before):
            made[-1] = heading, replace(last, shapes=(*last.shapes, span.shape))
        elif last and last.verb == "Move" and len(last.shapes) == 1 and _FROM.fullmatch(before):
            made[-1] = (
                heading,
                replace(last, words=last.words.removesuffix(" to"), shapes=(span.shape, *last.shapes)),
            )
        else:
            made.append(
                (
                    heading,
                    _ordered(before, _rest_of_line(after, until == len(text)), last, span)
                    or _reported(before, after, span, text * (len(spans) == 1), title),
                )
            )
        made += [(heading, each) for each in _relative(after, made[-1][1], text, spans[: at + 1])]
    kept = [
        one
        for at, (heading, one) in enumerate(made)
        if not any(its != heading and _repeats(one, other, content) for its, other in made[:at])
    ]
    placed = {span.shape for span in spans}
    rest = [number for number in range(1, len(content.shapes) + 1) if number not in placed]
    return kept + [_reported("", "", _Span(0, 0, number), text, title) for number in rest]


def names_a_change(text: str) -> bool:
    """Whether anything is to be put on a chart, as opposed to being over."""
    return any(verb != "Delete" for kind in ("orders", "reports") for _, verb in _verbs(kind, text))


def orders_without_position(content: Content) -> list[str]:
    starts = [mark.start for mark in content.marks if mark.kind == "position"]
    starts += [found.start() for found in _ABOVE.finditer(content.text)]
    orders = [match.start() for match, _ in _verbs("orders", content.text)]
    spans = pairwise([*orders, len(content.text)])
    return [
        content.text[start:end].strip().partition("\n")[0]
        for start, end in spans
        if not any(start <= at < end for at in starts)
    ]


def beyond_instructions(content: Content, instructions: Sequence[Instruction]) -> str:
    """What must still be printed of a text. Prose says more than its instructions do, and is kept whole."""
    text = SOURCE.sub("", content.text)
    if instructions and all(each.basis == "order" for each in instructions):
        marks = [mark for mark in content.marks if mark.kind == "position"]
        lines, start = [], 0
        for line in content.text.splitlines(keepends=True):
            inside = [mark for mark in marks if start <= mark.start < start + len(line)]
            tail = content.text[inside[-1].end : start + len(line)] if inside else line
            is_carried = (
                inside
                or _ABOVE.search(line)
                or any(_words_of(line) in each.words for each in instructions if _verbs("orders", line))
            )
            if not (CHART_HEADING.match(line) or SOURCE.match(line)) and (
                not is_carried or (inside and re.search(r"[^\W\d]{3}", tail))
            ):
                lines.append(line)
            start += len(line)
        # An order with no position of its own may refer to the others, as `close E of (a) above` does.
        text = text if _verbs("orders", "".join(lines)) else "".join(lines)
    return re.sub(r"\n{3,}", "\n\n", text).strip()


def shapes_named(content: Content, names: Sequence[str]) -> tuple[int, ...]:
    """Each by its number, or by one of its positions."""
    numbers = []
    for name in names:
        if re.fullmatch(r"[0-9]{1,5}", name.strip()):
            found = [int(name)] if 0 < int(name) <= len(content.shapes) else []
        else:
            position = parse_position(name)
            found = [at for at, shape in enumerate(content.shapes, 1) if _is_among(position, shape.positions)]
        if not found:
            raise BadValueError(
                f"{name} is not one of the notice's {len(content.shapes)} shapes. "
                "Write a new position in its text first, so that its charts are found."
            )
        numbers.append(found[0])
    return tuple(dict.fromkeys(numbers))


def _is_among(position: Position, others: Sequence[Position]) -> bool:
    return any(
        abs(position.lat - other.lat) < 1e-5 and abs(position.lon - other.lon) < 1e-5 for other in others
    )


def _spans(content: Content) -> Iterator[_Span]:
    """Where each shape stands in the text."""
    written: dict[tuple[float, float], list[Mark]] = {}
    for mark in sorted(content.marks, key=lambda mark: mark.start):
        if mark.kind == "position":
            with suppress(BadValueError):
                written.setdefault(_key(parse_position(content.text[mark.start : mark.end])), []).append(mark)
    for number, shape in enumerate(content.shapes, 1):
        lists = [written[key] for key in dict.fromkeys(map(_key, shape.positions)) if key in written]
        # A position that is written again belongs to the next shape that has it.
        if marks := [each.pop(0) if len(each) > 1 else each[0] for each in lists]:
            yield _Span(min(mark.start for mark in marks), max(mark.end for mark in marks), number)


def _key(position: Position) -> tuple[float, float]:
    return round(position.lat, 6), round(position.lon, 6)


def _rest_of_line(after: str, is_last: bool) -> str:
    """What follows a position, unless it leads to the next."""
    line, has_end, _ = after.partition("\n")
    line = re.split(r"\.\s", line)[0]
    return line.strip(" .;") if (has_end or is_last) and re.search(r"[^\W\d]{2}", line) else ""


def _relative(after: str, last: Instruction, text: str, earlier: Sequence[_Span]) -> Iterator[Instruction]:
    """Lines such as `Delete depth, 8.2m, close NW of (a) above`, which take the position that they name."""
    verb = last.verb
    for line in after.splitlines()[1:] if last.basis == "order" else ():
        verb = next((each for _, each in _verbs("orders", line)), verb)
        if above := _ABOVE.search(line):
            labelled = [
                each
                for each in earlier
                if above[1] and above[1] in text[max(0, each.start - 12) : each.start]
            ]
            yield Instruction(
                verb, _words_of(line[: above.start()]), ((labelled or earlier)[-1].shape,), "order"
            )


def _ordered(before: str, tail: str, last: Instruction | None, span: _Span) -> Instruction | None:
    """As in `Insert  wreck  35-10.0N 139-40.0E`, where the lines below keep the verb."""
    if orders := _verbs("orders", before):
        match, verb = orders[-1]
        lead = _ABOVE.split(before[match.end() :])[-1]
        words = _joined(_words_of(lead), tail)
        if match[0].lower().endswith("substitute") and " for " in words:
            words = "{2} with {0}".format(*words.partition(" for "))
        return Instruction(verb, words, (span.shape,), "order")
    if last and last.basis == "order" and not CHART_HEADING.search(before):
        # On the same line, words of its own make it another feature, and a new sentence no order at all.
        own = re.sub(r"(?i)^\W*(?:and|og|et)\b", "", before)
        if "\n" not in before and re.search(r"[.。]\s", before) and _words_of(own):
            return None
        lines = before.partition("\n")[2] if "\n" in before else own
        lines = "\n".join(line for line in lines.splitlines() if not _ABOVE.search(line))
        if len(lines.strip().splitlines()) <= 1 and not _PROSE.search(f"{lines} {tail}"):
            return replace(last, words=_joined(_words_of(lines), tail) or last.words, shapes=(span.shape,))
    return None


def _reported(before: str, after: str, span: _Span, text: str, title: str) -> Instruction:
    """The verb is looked for in the position's own sentence, then in the title, then in `text`."""
    lead, tail = re.split(r"[.。]\s|[\n。]", before)[-1], re.split(r"[.。](?:\s|$)|[\n。]", after)[0]
    sentence, own = lead, _verbs("reports", f"{lead} {tail}")
    verbs = {verb for _, verb in own or _verbs("reports", title) or _verbs("reports", text)}
    if own:
        lead = re.sub(
            r"(?i)\b(?:has|have|is|are|was|been|er)\b", "", _pattern("reports", own[0][1]).sub("", lead)
        )
    described = _words_of(tail) if tail.startswith(",") and not own else ""
    words = described or (
        _words_of(lead) if span.start and not re.match(r"(?i)\W*(?:and|og|to)\b", lead) else ""
    )
    # A title such as `Denmark. The Sound. Harbour. Light lit` ends with its subject.
    title = title.rstrip(".").rpartition(". ")[2] if title.count(". ") > 2 else title
    if len(verbs) == 1 and not _IN_DOUBT.search(f"{sentence} {tail}"):
        return Instruction(verbs.pop(), words or title, (span.shape,), "report")
    return Instruction("Amend" if verbs else "Insert", words or title, (span.shape,), "guess")


def _joined(lead: str, tail: str) -> str:
    return (lead + " " * (not tail.startswith(",")) + tail).strip(" ,")


def _words_of(text: str) -> str:
    for match, _ in _verbs("orders", text)[:1]:
        text = text[match.end() :]
    text = re.sub(r"^\W*[0-9]{1,2}[.)]\s+(?=[^\W\d]{2})", "", text)
    words = _LEAD_IN.sub("", " ".join(text.split())[-600:]).strip(" ,:;.")
    return words if re.search(r"[^\W\d]", words) or re.search(r"[0-9]{2}", words) else ""


def _repeats(one: Instruction, other: Instruction, content: Content) -> bool:
    mine, its = (
        [p for number in each.shapes for p in content.shapes[number - 1].positions] for each in (one, other)
    )
    is_alike = (one.verb, one.words.casefold(), len(mine)) == (other.verb, other.words.casefold(), len(its))
    return is_alike and all(
        metres_apart(a, b) < _SAME_ON_ANOTHER_CHART_M for a, b in zip(mine, its, strict=True)
    )


def _verbs(kind: str, text: str) -> list[tuple[re.Match[str], Verb]]:
    found = [(match, verb) for verb in VERBS for match in _pattern(kind, verb).finditer(text)]
    return sorted(found, key=lambda pair: pair[0].start())


@cache
def _pattern(kind: str, verb: Verb) -> re.Pattern[str]:
    words = tomllib.loads((SEEDS / "instructions.toml").read_text("utf-8"))[kind][verb]
    start = r"(?:^|(?<=[.;:] ))[ \t]*(?:\(?\w{1,2}[.)][ \t]*)?" if kind == "orders" else "(?<![a-zæøå])"
    return re.compile(rf"{start}(?:{words})(?![a-zæøå])", re.IGNORECASE | re.MULTILINE)

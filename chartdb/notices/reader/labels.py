"""The labels of listed items, and the references that prose makes to them."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from chartdb.notices.reader.tokens import (
    ALSO,
    AT,
    SPACE,
    START,
    THROUGH,
    Label,
    Span,
    Spot,
    in_any_language,
    pattern,
    starting_in,
)

_SERIES = (
    "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "イロハニホヘトチリヌルヲワカヨタレソツネナラム",
    "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳",
    "アイウエオカキクケコサシスセソ",
    "АБВГДЕЖЗИК",
)
_NAME = f"(?:[0-9]{{1,3}}|[{''.join(_SERIES)}])"
_BRACKETED = rf"(?:\({_NAME}\)|(?<![^\s,.~-])(?<![0-9]\.){_NAME}\)|[①-⑳])"
_LABEL = re.compile(
    rf"{_BRACKETED}|(?<![^\s:]){_NAME}(?:\.\.?|:)(?=[\s\0])|(?<![^\s:])([A-Z])\1\.(?= {{0,3}}\0)"
    rf"|(?<![^\s])(?!(?<=[^\n])[ВИ] ){_NAME}(?:(?<![0-9]),? {{0,3}}|, {{0,3}}|点 {{0,3}})(?=\0)"
    rf"|(?<![^\n]) {{0,9}}[0-9]{{1,2}} {{1,9}}(?=\0)"
)
_RANGE = pattern(f"-|{THROUGH}")
_REFERENCE = pattern(
    rf"(?P<at>{AT}{SPACE})?(?P<labels>{_BRACKETED}"
    rf"(?P<more>(?:(?:\s{{0,6}}(?=-|{ALSO}|{THROUGH})| {{0,3}})"
    rf"(?:[-,]|{THROUGH}|,? ?{ALSO})?(?:(?<!\))\s{{0,5}}| {{0,3}})"
    rf"{_BRACKETED}(?![ :.]{{0,9}}\0)){{1,60}})?)"
    rf"(?![ :.]{{0,9}}\0)(?P<above> {{0,3}}(?:{in_any_language('above')}|{in_any_language('particle')}))?"
)
_LONGEST_RANGE = 200


def find_labels(rest: str) -> tuple[list[Label], list[Span]]:
    """The labels and the references, in a text whose positions are blanked."""
    references = [
        Span(match.start("labels") + _own_label(match), match.end("labels"))
        for match in _REFERENCE.finditer(rest)
        if match["more"] or match["above"] or (match["at"] and "\n" not in match["at"])
    ]
    referring = {at for reference in references for at in range(reference.start, reference.end)}
    found = (match for match in _LABEL.finditer(rest) if match.start() not in referring)
    labels: list[Label] = []
    for match in found:
        # A bare E is also `and` in Portuguese.
        is_a_word = match[0].strip() == "E" and not (labels and labels[-1].ordinal == 4)
        labels += [] if is_a_word or _names_an_area(match) else [_label(match)]
    return labels, references


def _own_label(reference: re.Match[str]) -> int:
    """In `(b) (a) above` the first is a new label for the position that the second refers to."""
    own = re.fullmatch(r"(\([A-Z]\)\s+)\([A-Z]\)", reference["labels"])
    return len(own[1]) if own and reference["above"] else 0


def _names_an_area(label: re.Match[str]) -> bool:
    """The 3 of `DANGER AREA 3:` is no item's number."""
    before = label.string[max(0, label.start() - 12) : label.start()]
    return label[0].endswith(":") and bool(re.search(r"\S (?:AREA|ZONE) (?:N[OR]\.? )?\Z", before))


def _label(match: re.Match[str]) -> Label:
    name = match[0].strip(" ().:,点")
    if name.isascii() and name.isdigit():
        first, ordinal = "1", int(name)
    else:
        series = next(series for series in _SERIES if name[0] in series)
        first, ordinal = series[0], series.index(name[0]) + 1 + len(series) * (len(name) - 1)
    # The two orders of kana share their letters, so they count as one style.
    return Label(*match.span(), first.replace("ア", "イ") + ")" * (")" in match[0]), ordinal)


def referred_spots(
    rest: str, references: Sequence[Span], labels: Sequence[Label], spots: Sequence[Spot]
) -> Iterator[Spot]:
    """Each position that a reference names, standing where the reference does."""
    named: dict[tuple[str, int], list[Spot]] = defaultdict(list)
    done = 0
    for spot in spots:
        for label in starting_in(labels, done, spot.start)[-1:]:
            named[label.style[0], label.ordinal].append(spot)
        done = spot.end
    for reference in references:
        keys = list(_keys(rest, reference))
        # With none of them here, it refers to another notice.
        if not any(key in named for key, _ in keys):
            continue
        for key, part in keys:
            if rivals := named.get(key):
                spot = rivals[max(0, bisect_left(rivals, reference.start, key=START) - 1)]
                yield replace(spot, start=reference.start, end=reference.end, original=spot, part=part)
            else:
                fault = "it refers to a position that the notice does not give"
                yield Spot(reference.start, reference.end, fault=fault)


def _keys(rest: str, reference: Span) -> Iterator[tuple[tuple[str, int], int]]:
    """Each label that a reference names, and the number of its range."""
    previous, part = None, 0
    for label in map(_label, re.compile(_BRACKETED).finditer(rest, reference.start, reference.end)):
        if previous and _RANGE.search(rest, previous.end, label.start):
            step = 1 if label.ordinal > previous.ordinal else -1
            skipped = range(previous.ordinal + step, label.ordinal, step)[:_LONGEST_RANGE]
            yield from (((label.style[0], ordinal), part) for ordinal in skipped)
        else:
            part += 1
        yield (label.style[0], label.ordinal), part
        previous = label

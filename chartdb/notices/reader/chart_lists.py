"""The charts that a notice itself lists."""

import re
from collections.abc import Iterator

from chartdb.notices.reader.tokens import ALSO, Span, any_of, in_any_language, pattern

_HEADING = pattern(
    rf"{in_any_language('charts')}(?: {{0,9}}[-:.]\s{{0,9}}| {{0,9}})"
    "(?:(?:IN|CHS|RUS|NOR|SHOM|N°) (?=[0-9]))?"
)
_NOTES = r"(?: ?(?:\([^()\n]{0,80}\)|\[[^\[\]\n]{0,80}\])){0,3}"
_ITEM = re.compile(
    r"(?:(?P<int>INT) ?|(?P<prefix>(?:NZ|AUS|BA|JP|SLB|PNG) |[A-Z]{0,3}))(?P<digits>[0-9]{1,6})"
    rf"(?P<suffix>[A-Z]?)(?![0-9A-Z/年項]|[.:][0-9])(?P<notes>{_NOTES})"
)
_ENC_CELL = re.compile(r"(?:ENC )?[A-Z]{2}[1-6][A-Z0-9]{5}\b")
# Only a separator at its end, or a dash at the start of the next, carries a list past a line.
_SEPARATOR = pattern(
    rf" {{0,9}}(?:(?:\n {{0,20}}-(?=[A-Z]{{1,2}}[0-9])|, ?{ALSO}|[-,;.](?<!\.(?=\s))|{ALSO})\s{{0,20}})?"
)
_JAPANESE = re.compile("[一-鿿]")
_LONGEST_RANGE = 20


def find_chart_lists(rest: str) -> tuple[list[str], list[Span]]:
    """The numbers, each once, and where the lists stand."""
    numbers: list[str] = []
    spans = []
    for heading in _HEADING.finditer(rest):
        line = rest[max(0, heading.start() - 120) : heading.start()].rpartition("\n")[2]
        # Another office's chart, from which the news came, is not one to correct.
        is_source = any_of("source").search(line) and not re.search(r"[a-zA-Z]{4}\.\s|[0-9]\.\s", line)
        is_source = is_source or line.endswith(("SEE ", "NOTE, "))
        if not is_source and (items := list(_items(rest, heading.end()))):
            spans.append(Span(heading.start(), items[-1].end()))
            numbers += _numbers(items, dash_is_range=not _JAPANESE.search(heading[0]))
    return list(dict.fromkeys(numbers)), spans


def _items(rest: str, at: int) -> Iterator[re.Match[str]]:
    after_a_space = False
    while item := _ENC_CELL.match(rest, at) or _ITEM.match(rest, at):
        if (
            after_a_space and len(item[0]) < 3 and rest[item.end() : item.end() + 2] == ". "
        ):  # The next item's label.
            return
        yield item
        separator = _SEPARATOR.match(rest, item.end())
        at = separator.end() if separator else item.end()
        after_a_space = rest[item.end() : at].isspace()


def _numbers(items: list[re.Match[str]], dash_is_range: bool) -> Iterator[str]:
    previous = None
    for item in items:
        if item.re is _ENC_CELL:
            yield item[0].removeprefix("ENC ")
            continue
        # An INT number is the second name of a chart in the list, unless the list has no other.
        if item["int"]:
            if items[0].groupdict().get("int"):
                yield f"INT {item['digits']}"
            continue
        if dash_is_range and previous and item.string[previous.end() : item.start()] == "-":
            skipped = range(int(previous["digits"]) + 1, int(item["digits"]))
            if len(skipped) < _LONGEST_RANGE and not previous["prefix"] + item["prefix"]:
                yield from map(str, skipped)
        yield item["prefix"] + item["digits"] + item["suffix"]
        if "JP共" in item["notes"]:
            yield f"JP{item['digits']}{item['suffix']}"
        previous = item

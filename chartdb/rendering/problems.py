"""The error list."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from chartdb.errors import Place, Problem
from chartdb.rendering.language import Message, Phrase, language, translate
from chartdb.rendering.report import Section
from chartdb.text import counted

_KEYS = ("severity", "check", "file", "sheet", "row", "column", "subject", "value", "message")
_ALIKE_SHOWN = {"warning": 5, "error": 50}
_MOST_SHOWN = 100
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|\S*[0-9]\S*""")


def problem_lines(problems: Sequence[Problem]) -> Iterator[str]:
    """Warnings, then errors, where they are seen last.

    Of those that are alike, the first stand for the rest.
    """
    left_out = 0
    for severity, most in _ALIKE_SHOWN.items():
        groups = defaultdict(list)
        for problem in problems:
            if problem.severity == severity:
                groups[_PARTICULARS.sub("", problem.message)].append(problem)
        first = {id(problem) for alike in groups.values() for problem in alike[:most]}
        shown = [problem for problem in problems if id(problem) in first][:_MOST_SHOWN]
        yield from map(_line, shown)
        for alike in list(groups.values())[:_MOST_SHOWN]:
            if more := alike[most:]:
                rows = translate(counted(len(more), "more row"))
                if len({each.message for each in more}) > 1:
                    rows = translate("{more} like this", more=rows)
                yield f"{translate(severity)}: {rows}: {translate(more[0].message)}"
        left_out += len(first) - len(shown)
    if left_out:
        yield translate(f"{left_out:,} more are not shown. For the whole list, add --errors errors.xlsx.")


def _line(problem: Problem) -> str:
    told = translate(problem.message)
    if place := place_in_words(problem.place):
        told = f"{place} ({problem.subject}): {told}" if problem.subject else f"{place}: {told}"
    if problem.severity == "warning":
        return f"{translate('warning')}: {told}"
    kind = translate("{severity} ({check})", severity=Phrase("error"), check=Phrase(problem.check))
    value = problem.value[:60]
    return f"{kind}: {told}" + translate(" [value: {value}]", value=value) * (value not in problem.message)


def place_in_words(place: Place) -> str:
    """Only the words are translated: a file, a sheet or a column may be called anything."""
    if language() == "en" or place.unit == "typed":
        return str(place)
    column = "column {first}" if place.unit == "row" else "field {column}"
    parts = (
        place.file,
        place.sheet and translate("sheet {sheet}", sheet=place.sheet),
        place.row and translate(f"{place.unit} {place.row}"),
        place.column and translate(column, first=place.column, column=place.column),
    )
    return "、".join(part for part in parts if part)


def problems_section(problems: Sequence[Problem]) -> Section:
    errors_first = sorted(problems, key=lambda problem: problem.severity)
    return Section(
        "Error list",
        [{"value": "Value given"}.get(key, key.capitalize()) for key in _KEYS],
        [
            [Message(severity), Message(check), *where, Message(message)]
            for severity, check, *where, message in map(_cells, errors_first)
        ],
    )


def problems_json(problems: Sequence[Problem]) -> list[dict[str, Any]]:
    return [dict(zip(_KEYS, _cells(problem), strict=True)) for problem in problems]


def _cells(problem: Problem) -> list[Any]:
    place = problem.place
    where = [place.file, place.sheet, place.row, place.column]
    return [problem.severity, problem.check, *where, problem.subject, problem.value[:500], problem.message]

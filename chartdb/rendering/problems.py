"""The error list."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from chartdb.errors import Problem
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
                like = "" if len({each.message for each in more}) == 1 else " like this"
                yield f"{severity}: {counted(len(more), 'more row')}{like}: {more[0].message}"
        left_out += len(first) - len(shown)
    if left_out:
        yield f"{left_out:,} more are not shown. For the whole list, add --errors errors.xlsx."


def _line(problem: Problem) -> str:
    if problem.severity == "warning":
        return f"warning: {problem}"
    value = problem.value[:60]
    return f"error ({problem.check}): {problem}" + f" [value: {value}]" * (value not in problem.message)


def problems_section(problems: Sequence[Problem]) -> Section:
    errors_first = sorted(problems, key=lambda problem: problem.severity)
    return Section(
        "Error list",
        [{"value": "Value given"}.get(key, key.capitalize()) for key in _KEYS],
        list(map(_cells, errors_first)),
    )


def problems_json(problems: Sequence[Problem]) -> list[dict[str, Any]]:
    return [dict(zip(_KEYS, _cells(problem), strict=True)) for problem in problems]


def _cells(problem: Problem) -> list[Any]:
    place = problem.place
    where = [place.file, place.sheet, place.row, place.column]
    return [problem.severity, problem.check, *where, problem.subject, problem.value[:500], problem.message]

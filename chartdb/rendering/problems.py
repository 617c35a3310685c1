"""The error list."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from chartdb.errors import Problem
from chartdb.rendering.report import Section

_KEYS = ("severity", "check", "file", "sheet", "row", "column", "subject", "value", "message")
_SAME_WARNINGS_SHOWN = 5


def problem_lines(problems: Sequence[Problem]) -> Iterator[str]:
    """Every warning but the endless repeats of one, then every error, where it is seen last."""
    seen: Counter[str] = Counter()
    for problem in problems:
        if problem.severity == "warning":
            seen[problem.message] += 1
            if seen[problem.message] <= _SAME_WARNINGS_SHOWN:
                yield f"warning: {problem}"
    for message, count in seen.items():
        if count > _SAME_WARNINGS_SHOWN:
            yield f"warning: {count - _SAME_WARNINGS_SHOWN:,} more rows: {message}"
    for problem in problems:
        if problem.severity == "error":
            value = problem.value[:60]
            unsaid = f" [value: {value}]" if value not in problem.message else ""
            yield f"error ({problem.check}): {problem}{unsaid}"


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

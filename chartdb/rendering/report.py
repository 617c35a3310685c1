"""A report as plain data, which every writer shares."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any


class Scale(int):
    """A scale's denominator: a number to programs, and 1:50,000 to people."""


Value = str | int | float | Decimal | date | None


@dataclass(frozen=True)
class Section:
    """One table of a report. `empty` is what to say where it has no rows; without it, it is left out."""

    title: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Value]]
    empty: str = ""


@dataclass(frozen=True)
class Report:
    """`flat` is the report's one table for CSV, by default its first section.

    `own` gives the formats that the report writes for itself. The callables are run only when asked for.
    """

    title: str
    sections: Sequence[Section]
    data: Callable[[], Any]
    notes: Sequence[str] = ()
    flat: Section | None = None
    own: Mapping[str, Callable[[], str | bytes]] = field(default_factory=dict)

    @classmethod
    def of_outcome(cls, message: str, data: Mapping[str, Any]) -> "Report":
        """A sentence for people, and the facts in it for programs."""
        row = [value if isinstance(value, Value) else str(value) for value in data.values()]
        section = Section("Result", list(data) or ["result"], [row or [message]])
        return cls(message, [section], lambda: data, own={"table": lambda: message + "\n"})


def shown(value: Value) -> str:
    """A value as people read it."""
    if value is None:
        return ""
    if isinstance(value, Scale):
        return f"1:{value:,}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Decimal):
        return f"{value:,}"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return str(value)


def scale_of(denominator: int | None) -> Scale | None:
    return Scale(denominator) if denominator else None


def is_number(value: Value) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)

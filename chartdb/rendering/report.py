"""A report as plain data, which every writer shares."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from chartdb.rendering.language import Phrase, translate


class Scale(int):
    """A scale's denominator: a number to programs, and 1:50,000 to people."""


Value = str | int | float | Decimal | date | None


@dataclass(frozen=True)
class Section:
    """One table of a report. `empty` is what to say where it has no rows; without it, it is left out.

    `figure` is a drawing of our own, as SVG, that pages show above the table.
    """

    title: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Value]]
    empty: str = ""
    figure: str = ""

    def in_language(self) -> "Section":
        headings = [translate(heading) for heading in self.headings]
        return replace(self, title=translate(self.title), headings=headings, empty=translate(self.empty))


@dataclass(frozen=True)
class Report:
    """`flat` is the report's one table for CSV, by default its first section.

    `own` gives the formats that the report writes for itself. The callables are run only when asked for.
    Titles, headings and notes are translated; cells only where they are a `Phrase`.
    """

    title: str
    sections: Sequence[Section]
    data: Callable[[], Any]
    notes: Sequence[str] = ()
    flat: Section | None = None
    own: Mapping[str, Callable[[], str | bytes]] = field(default_factory=dict)
    office: str = ""

    @classmethod
    def of_outcome(cls, message: str, data: Mapping[str, Any]) -> "Report":
        """A sentence for people, and the facts in it for programs."""
        row = [value if isinstance(value, Value) else str(value) for value in data.values()]
        section = Section("Result", list(data) or ["result"], [row or [message]])
        return cls(message, [section], lambda: data, own={"table": lambda: translate(message) + "\n"})


def in_language(report: Report) -> Report:
    """With all but its cells translated: `shown` does those as they are written."""
    return replace(
        report,
        title=translate(report.title),
        sections=[section.in_language() for section in report.sections],
        notes=[translate(note) for note in report.notes],
        office=shown(report.office),
    )


def shown(value: Value) -> str:
    """A value as people read it."""
    if value is None:
        return ""
    if isinstance(value, Phrase):
        return value.translated()
    if isinstance(value, Scale):
        return f"1:{value:,}"
    if isinstance(value, bool):
        return translate("yes" if value else "no")
    if isinstance(value, int | Decimal):
        return f"{value:,}"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return str(value)


def scale_of(denominator: int | None) -> Scale | None:
    return Scale(denominator) if denominator else None


def is_number(value: Value) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)

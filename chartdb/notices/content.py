"""What was read of a notice."""

from dataclasses import dataclass, field
from typing import Literal

from chartdb.geo.shapes import Shape

MarkKind = Literal["position", "shape", "datum", "charts", "unread"]


@dataclass(frozen=True)
class Unread:
    """Something that looks like a position and is none that can be used. The offsets are in the text."""

    text: str
    reason: str
    where: str = ""
    start: int | None = None
    end: int | None = None


@dataclass(frozen=True)
class Mark:
    """A span of the text that was read, or that could not be."""

    start: int
    end: int
    kind: MarkKind


@dataclass
class Content:
    """The shapes are as written: on their own datum, or else on the `datum` that the notice names.

    `listed` has the numbers of the charts that the notice itself names.
    """

    id: str
    shapes: list[Shape] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    datum: str | None = None
    remarks: list[str] = field(default_factory=list)
    text: str = ""
    marks: list[Mark] = field(default_factory=list)
    listed: list[str] = field(default_factory=list)


def marked_runs(content: Content) -> list[tuple[str, MarkKind | None]]:
    """The whole text in order, each run with the kind of its mark, or None."""
    runs: list[tuple[str, MarkKind | None]] = []
    done = 0
    for mark in sorted(content.marks, key=lambda mark: mark.start):
        start = max(done, mark.start)
        runs += [(content.text[done:start], None), (content.text[start : mark.end], mark.kind)]
        done = max(done, mark.end)
    return [run for run in (*runs, (content.text[done:], None)) if run[0]]

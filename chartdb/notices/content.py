"""What was read of a notice."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from chartdb import limits
from chartdb.geo.shapes import Shape

MarkKind = Literal["position", "shape", "datum", "charts", "unread"]
NoticeKind = Literal["permanent", "temporary", "preliminary"]


@dataclass(frozen=True)
class Unread:
    """Something that looks like a position and is none that can be used. The offsets are in the text."""

    text: str
    reason: str
    where: str = ""
    start: int | None = None
    end: int | None = None

    def __str__(self) -> str:
        return f"{self.text or self.where}: {self.reason}"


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
    The fields after it are what the notice says of itself.
    """

    id: str
    shapes: list[Shape] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    datum: str | None = None
    remarks: list[str] = field(default_factory=list)
    text: str = ""
    marks: list[Mark] = field(default_factory=list)
    listed: list[str] = field(default_factory=list)
    number: str | None = None
    kind: NoticeKind | None = None
    expires_on: date | None = None
    cancels: list[str] = field(default_factory=list)


def marked_runs(content: Content) -> list[tuple[str, MarkKind | None]]:
    """The whole text in order, each run with the kind of its mark, or None."""
    runs: list[tuple[str, MarkKind | None]] = []
    done = 0
    for mark in sorted(content.marks, key=lambda mark: mark.start):
        start = max(done, mark.start)
        runs += [(content.text[done:start], None), (content.text[start : mark.end], mark.kind)]
        done = max(done, mark.end)
    return [run for run in (*runs, (content.text[done:], None)) if run[0]]


def joined(id: str, parts: Sequence[Content]) -> Content:
    """Several as one notice, each shape on its own datum."""
    whole = Content(id)
    datums = {part.datum for part in parts if part.shapes} or {part.datum for part in parts}
    whole.datum = datums.pop() if len(datums) == 1 else None
    texts: list[str] = []
    offset = 0
    for part in parts:
        whole.shapes += [s if whole.datum else replace(s, datum=s.datum or part.datum) for s in part.shapes]
        whole.marks += [
            replace(mark, start=mark.start + offset, end=mark.end + offset) for mark in part.marks
        ]
        whole.unread += [
            each
            if each.start is None or each.end is None
            else replace(each, start=each.start + offset, end=each.end + offset)
            for each in part.unread
        ]
        texts += [part.text] * bool(part.text)
        offset += len(part.text) + 2 * bool(part.text)
    whole.text = "\n\n".join(texts)
    limits.NOTICE_LENGTH.check(len(whole.text), f"Notice {id}")
    limits.SHAPES.check(len(whole.shapes), f"Notice {id}")
    for name in ("remarks", "listed", "cancels"):
        setattr(whole, name, list(dict.fromkeys(each for part in parts for each in getattr(part, name))))
    for name in ("number", "kind", "expires_on"):
        said = {getattr(part, name) for part in parts} - {None}
        setattr(whole, name, said.pop() if len(said) == 1 else None)
    return whole

"""What the Python interface returns. These are plain values, which stay the same as the insides change."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from os import PathLike
from typing import TYPE_CHECKING

from chartdb.charts.retrieval.hits import Hit
from chartdb.errors import Problem
from chartdb.geo.shapes import Shape

if TYPE_CHECKING:
    from chartdb.db.journal import Difference
    from chartdb.notices.content import Unread

FilePath = str | PathLike[str]
Saver = Callable[[FilePath, str | None, str], None]


class _Saved:
    _saver: Saver

    def save(self, path: FilePath, *, format: str | None = None, lang: str = "en") -> None:
        """Write the report that the command gives, in the format that the file's name implies."""
        self._saver(path, format, lang)


@dataclass(frozen=True)
class Notice:
    """Charts may be missing wherever `unread` is not empty."""

    id: str
    shapes: list[Shape]
    unread: list["Unread"]
    charts: list[Hit]
    near: list[Hit]
    remarks: list[str]
    datum: str | None
    listed: list[str]
    text: str = field(repr=False)
    number: str | None
    kind: str | None
    expires_on: date | None
    cancels: list[str]


class Notices(list[Notice], _Saved):
    def __init__(self, notices: list[Notice], saver: Saver) -> None:
        super().__init__(notices)
        self._saver = saver


@dataclass(frozen=True)
class Panel:
    """The base chart or sheet (`plan` is None) or a plan. `outline` is WKT, on the panel's own datum."""

    plan: str | None
    title: str
    scale: int | None
    datum: str
    outline: str | None = field(repr=False)
    sea_areas: tuple[str, ...]


@dataclass(frozen=True)
class Edition:
    """A date is as precise as it was given: 2020-04-03, 2020-04 or 2020."""

    label: str | None
    date: str | None
    status: str
    panels: list[Panel] = field(repr=False)


@dataclass(frozen=True)
class Correction:
    """A published notice on one edition. `previous` is the permanent notice before it there."""

    number: str
    title: str
    kind: str
    state: str
    published_on: date
    edition: str | None
    previous: str | None


@dataclass(frozen=True)
class Chart:
    """`edition` and `panels` are those of the day asked for. `editions` has all, oldest first."""

    number: str
    title: str
    scale: int | None
    status: str
    int_number: str | None
    overprints: list[str]
    edition: Edition
    panels: list[Panel] = field(repr=False)
    editions: list[Edition] = field(repr=False)
    corrections: list[Correction] = field(repr=False)


@dataclass(frozen=True)
class Changes(_Saved):
    """What a load did, or would do. `change` is the number that `chartdb undo` takes."""

    written: bool
    change: int | None
    added: int
    changed: int
    withdrawn: int
    removed: int
    unchanged: int
    left_out: list[str]
    changes: list["Difference"] = field(repr=False)
    problems: list[Problem] = field(repr=False)
    _saver: Saver = field(repr=False, compare=False)


@dataclass(frozen=True)
class Balance:
    number: str
    overprint: str | None
    edition: str
    title: str
    status: str
    on_hand: int
    price: Decimal | None
    value: Decimal | None

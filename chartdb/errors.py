"""What chartdb tells a user when it cannot go on, or goes on with a doubt."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

Check = Literal["duplicate", "pair", "item", "relation"]


class ChartdbError(Exception):
    """A refusal whose message names the cause. It is shown with no traceback."""


class BadValueError(ChartdbError, ValueError):
    """One value cannot be read. The message gives the value, the cause and what to do."""

    check: Check = "item"


class NotFoundError(ChartdbError, LookupError):
    """The thing asked for is not in the database."""


class StaleError(ChartdbError):
    """Someone else has changed it since the user last saw it. The message says what changed."""


class UsageError(ChartdbError):
    """The request itself is wrong, whatever the data."""


class ChartdbWarning(UserWarning):
    """What a command would tell on standard error, for a script."""


def check_choice(what: str, given: object, choices: Sequence[str]) -> None:
    if given is not None and given not in choices:
        raise UsageError(f"{what} {given!r} is not one of {', '.join(choices)}.")


def tell_script(messages: Sequence[object]) -> None:
    if messages:
        more = [f"and {len(messages) - 20:,} more"] * (len(messages) > 20)
        warnings.warn("\n".join([*map(str, messages[:20]), *more]), ChartdbWarning, stacklevel=3)


@dataclass(frozen=True, slots=True)
class Place:
    """Where a value stands in a user's file. `unit` is what its rows are called; "typed" has no file."""

    file: str = ""
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    unit: str = "row"

    def at(self, column: str | None) -> "Place":
        return replace(self, column=column)

    def __str__(self) -> str:
        if self.unit == "typed":
            return self.column or ""
        parts = (
            self.file,
            self.sheet and f"sheet {self.sheet}",
            self.row and f"{self.unit} {self.row}",
            self.column and f"{'column' if self.unit == 'row' else 'field'} {self.column}",
        )
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True, slots=True)
class Problem:
    """One line of an error list. `subject` is what it is about, such as a chart's number."""

    place: Place
    message: str
    check: Check = "item"
    severity: Literal["error", "warning"] = "error"
    value: str = ""
    subject: str = ""

    def __str__(self) -> str:
        where = " ".join(filter(None, (str(self.place), self.subject and f"({self.subject})")))
        return f"{where}: {self.message}" if str(self.place) else self.message


def errors_among(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


class RefusedError(ChartdbError):
    """Data failed its checks and nothing was changed. It carries the whole error list."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(map(str, errors_among(self.problems))))

    def __reduce__(self) -> tuple[type, tuple[list[Problem]]]:
        return RefusedError, (self.problems,)


INTERRUPTED = "chartdb: interrupted. Nothing was changed."

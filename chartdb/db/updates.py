"""An update is planned with all its checks, and only then applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from sqlalchemy.orm import Session

from chartdb.db.journal import Change, JournalEntry, Keeper, R, commit
from chartdb.errors import Problem, RefusedError, errors_among


def is_refused(problems: Sequence[Problem], skip_invalid: bool = False) -> bool:
    """Skipping passes over bad rows, but not over a file that could not be read."""
    return any(not (skip_invalid and error.place.row) for error in errors_among(problems))


@dataclass
class Update(Generic[R]):
    """`changes` holds only records that passed their checks; `invalid` has the keys of the others."""

    keeper: Keeper[R]
    changes: list[Change[R]] = field(default_factory=list)
    unchanged: int = 0
    invalid: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    entry: JournalEntry | None = None

    def propose(self, key: str, known: Mapping[str, R], after: R | None, failed: bool = False) -> None:
        if failed:
            self.invalid.append(key)
        elif after == known.get(key):
            self.unchanged += 1
        else:
            self.changes.append(Change(key, known.get(key), after))

    def apply(self, session: Session, action: str, skip_invalid: bool = False) -> "Update[R]":
        if is_refused(self.problems, skip_invalid):
            raise RefusedError(self.problems)
        self.entry = commit(session, self.keeper, action, self.changes)
        return self


@dataclass
class Posting:
    """A load into an append-only register. Each row is checked against those before it by being posted, so a
    dry run or a refusal is a rollback."""

    subject: str
    headings: Sequence[str]
    tables: Sequence[Any]
    posted: list[list[Any]] = field(default_factory=list)
    unchanged: int = 0

    @property
    def problems(self) -> list[Problem]:
        return [problem for table in self.tables for problem in table.problems]

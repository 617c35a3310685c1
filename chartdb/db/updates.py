"""An update is planned with all its checks, and only then applied."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Generic

from sqlalchemy.orm import Session

from chartdb.db.journal import Change, JournalEntry, Keeper, R, commit
from chartdb.errors import Problem, RefusedError, errors_among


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

    def is_refused(self, skip_invalid: bool = False) -> bool:
        """Skipping passes over bad rows, but not over a file that could not be read."""
        errors = errors_among(self.problems)
        return any(not error.place.row for error in errors) if skip_invalid else bool(errors)

    def apply(self, session: Session, action: str, skip_invalid: bool = False) -> "Update[R]":
        if self.is_refused(skip_invalid):
            raise RefusedError(self.problems)
        self.entry = commit(session, self.keeper, action, self.changes)
        return self

"""The one update of the chart file: plan it with all its checks, then apply it."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from sqlalchemy.orm import Session

from chartdb.charts.checks import Checker
from chartdb.charts.entries import Batch
from chartdb.charts.merging import Rules, merged
from chartdb.charts.records import ChartRecord
from chartdb.charts.store import load_charts, save_charts
from chartdb.errors import Problem, RefusedError, errors_among
from chartdb.progress import tracked


class Change(NamedTuple):
    before: ChartRecord | None
    after: ChartRecord


@dataclass
class Update:
    """`changes` holds only charts that passed their checks; `invalid` has the numbers of the others."""

    changes: list[Change] = field(default_factory=list)
    unchanged: int = 0
    invalid: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def plan_update(session: Session, batch: Batch, rules: Rules | None = None) -> Update:
    """What the batch would change, and its error list. Nothing is written."""
    rules = rules or Rules(date.today())
    by_number = defaultdict(list)
    for entry in batch.entries:
        if entry.number:
            by_number[entry.number].append(entry)
    known = load_charts(session, by_number)
    checker = Checker(session, rules.today, list(by_number))
    update = Update()
    for number, entries in tracked(by_number.items(), "Checking charts"):
        before = known.get(number)
        after = merged(before, entries, rules)
        if after:
            checker.check(after, entries, is_new=before is None)
        if after is None or any(entry.row.failed for entry in entries):
            update.invalid.append(number)
        elif after == before:
            update.unchanged += 1
        else:
            update.changes.append(Change(before, after))
    update.problems = batch.problems
    return update


def apply_update(session: Session, update: Update) -> None:
    """All or nothing."""
    if errors_among(update.problems):
        raise RefusedError(update.problems)
    save_charts(session, [change.after for change in update.changes])

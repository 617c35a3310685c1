"""Running a planned update from the command line: a dry run, all or nothing, or skipping what is invalid."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.update_report import posting_report, update_report
from chartdb.cli.common import Call, Writer, option, tell_problems
from chartdb.db.database import Database
from chartdb.db.updates import Posting, is_refused
from chartdb.errors import Problem, RefusedError, errors_among
from chartdb.office.consequences import add_consequences
from chartdb.office.loading import Plan, load
from chartdb.rendering.problems import problems_json, problems_section
from chartdb.rendering.report import Report

P = TypeVar("P", bound=Posting)


@dataclass
class Loading:
    """The options of every command that loads a file."""

    dry_run: Annotated[bool, option("Show the changes and the error list; write nothing.", "--dry-run")] = (
        False
    )
    skip_invalid: Annotated[bool, option("Load what is good, and list the rest.", "--skip-invalid")] = False
    errors: Annotated[
        Path | None, option("Write the error list here, such as errors.xlsx.", metavar="FILE")
    ] = None

    def __post_init__(self) -> None:
        Call(out=self.errors)  # Refuses an unusable name before any work is done.


def run_edit(call: Writer, action: str, plan: Plan) -> None:
    with call.writing() as session:
        update = plan(session).apply(session, action)
        add_consequences(session, update)
    tell_problems(update.problems)
    call.show(update_report(update, written=True))


def run_load(call: Writer, loading: Loading, action: str, plan: Plan) -> None:
    with Database(call.db) as database:
        update, written = load(database, plan, action, call.user, loading.dry_run, loading.skip_invalid)
    _conclude(call, loading, update.problems, update_report(update, written, in_detail=loading.dry_run))


def run_posting(
    call: Writer,
    loading: Loading,
    post: Callable[[Session], P],
    report: Callable[[P, bool], Report] | None = None,
) -> None:
    """Load a file into a register that is only ever added to."""
    with call.writing() as session:
        posting = post(session)
        written = not loading.dry_run and not is_refused(posting.problems, loading.skip_invalid)
        if not written:
            session.rollback()
    shown = (
        report(posting, written) if report else posting_report(posting, written, in_detail=loading.dry_run)
    )
    _conclude(call, loading, posting.problems, shown)


def _conclude(call: Writer, loading: Loading, problems: Sequence[Problem], report: Report) -> None:
    if loading.errors:
        errors = Report("Error list", [problems_section(problems)], lambda: problems_json(problems))
        Call(call.db, out=loading.errors).show(errors)
    if not loading.dry_run and is_refused(problems, loading.skip_invalid):
        if call.out or call.chosen_format != "table":
            call.show(report)
        raise RefusedError(problems)
    tell_problems(problems)
    call.show(report)
    if errors_among(problems):
        raise typer.Exit(1)


def typed(fields: Any, **more: str | None) -> dict[str, str]:
    """The options of a dataclass that the user gave."""
    return {name: value for name, value in (asdict(fields) | more).items() if value is not None}

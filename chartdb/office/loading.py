"""Loading a file into an office: a dry run, all or nothing, or skipping what is invalid."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import date
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.areas.sea_area_updates import is_niord_areas, plan_areas, read_areas
from chartdb.charts.datums.names import Datums
from chartdb.charts.files.reading import read_catalogue
from chartdb.charts.maintenance.entry_merging import Rules
from chartdb.charts.maintenance.update_plan import plan_update
from chartdb.db.database import Database
from chartdb.db.journal import JournalEntry
from chartdb.db.updates import Update, is_refused
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import Source
from chartdb.office.consequences import add_consequences

Plan = Callable[[Session], Update[Any]]


def import_plan(sources: Sequence[Source], options: ReadOptions, whole: bool = False) -> Plan:
    """What `import` does with catalogue files, or with Niord's sea areas."""
    if sources and all(map(is_niord_areas, sources)):
        tables = [table for source in sources for table in read_areas(source, options)]
        return lambda session: plan_areas(session, tables)
    batch, rules = read_catalogue(sources, options), Rules(date.today(), whole)
    # A file's doubts are its tables' too, where it has any.
    told = set(batch.problems)
    batch.file_problems += [doubt for source in sources for doubt in source.doubts if doubt not in told]

    def plan(session: Session) -> Update[Any]:
        if options.datum:
            Datums(session).require(options.datum)
        return plan_update(session, batch, rules)

    return plan


def load(
    database: Database, plan: Plan, action: str, user: str | None, dry_run: bool, skip_invalid: bool
) -> tuple[Update[Any], bool]:
    """The update, and whether it was written. A new database is made only once the file is known to load."""
    is_new = database.schema_revision() is None
    update = _rehearsed(database, is_new, plan) if dry_run or is_new else None
    if update and (dry_run or is_refused(update.problems, skip_invalid)):
        return update, False
    if is_new:
        _create(database)
    with database.require_current().writing(user) as session:
        # A rehearsal on an empty office still holds, unless another process has just filled it.
        if not update or not _is_untouched(session):
            update = plan(session)
        if is_refused(update.problems, skip_invalid):
            return update, False
        add_consequences(session, update.apply(session, action, skip_invalid))
    return update, True


def _rehearsed(database: Database, is_new: bool, plan: Plan) -> Update[Any]:
    with ExitStack() as stack:
        if is_new:
            database = stack.enter_context(Database("sqlite://"))
            _create(database)
        return plan(stack.enter_context(database.require_current().reading()))


def _create(database: Database) -> None:
    from chartdb.db.migrations import upgrade

    upgrade(database)


def _is_untouched(session: Session) -> bool:
    return session.scalar(select(JournalEntry.id).limit(1)) is None

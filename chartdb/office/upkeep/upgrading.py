"""Bringing an office from an earlier release to this one."""

import sqlite3
from contextlib import closing
from pathlib import Path

from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.database import Database, DatabaseError
from chartdb.db.migrations import migrate, migrating
from chartdb.office.upkeep.drafts import drafted, free_name
from chartdb.office.upkeep.reindexing import reindex


def upgrade_with_copy(database: Database) -> Path | None:
    """Gives the copy that was kept of a SQLite file."""
    with migrating(database) as session:
        # Writers are shut out by now, so the copy holds all that is migrated.
        before = database.schema_revision_on(session.connection())
        if before == SCHEMA_REVISION:
            return None
        copy = keep_copy(database.file, f"format-{before}") if database.file else None
        migrate(session)
        # The index is derived, and each release derives it in its own way.
        if unreadable := reindex(session).unreadable:
            raise DatabaseError(f"{database.name} is damaged, and was not upgraded: {unreadable[0]}")
    return copy


def keep_copy(file: Path, label: str) -> Path:
    copy = free_name(file.parent, f"{file.stem}.{label}", file.suffix)
    try:
        # A copy of the file alone would lack what is still in its log.
        with (
            drafted(copy) as draft,
            closing(sqlite3.connect(file)) as source,
            closing(sqlite3.connect(draft)) as target,
        ):
            source.backup(target)
    except sqlite3.Error as error:
        raise DatabaseError(f"{file} was not changed: its copy {copy} cannot be made ({error}).") from error
    return copy

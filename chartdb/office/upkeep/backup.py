"""One snapshot of an office, written while others work. It goes by reflection, so any release's will do."""

from collections.abc import Collection
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from sqlalchemy import JSON, Connection, MetaData, Table, Text, cast, inspect, select

from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.database import Database, DatabaseError
from chartdb.db.journal import utc_now
from chartdb.db.migrations import upgrade
from chartdb.errors import ChartdbError, UsageError
from chartdb.office.schema import metadata
from chartdb.office.upkeep.archive import Manifest, is_backup, write_manifest, write_table
from chartdb.office.upkeep.drafts import drafted_unnamed
from chartdb.progress import tracked

# These describe the database and not the office. A restored one gets its own.
BOOKKEEPING = {"alembic_version", "office_state"}


def back_up(database: Database, path: Path) -> Manifest:
    own_files = [f"{database.file.resolve()}{end}" for end in ("", "-wal", "-shm")] if database.file else []
    if str(path.resolve()) in own_files:
        raise UsageError(f"--out names the database, {path}; give another file.")
    if database.schema_revision() is None:
        database.require_current()
    if path.is_file() and path.stat().st_size and not is_backup(path):
        raise ChartdbError(f"{path} exists and is not a backup, so it is not replaced. Give another name.")
    with database.reading() as session:
        connection = session.connection()
        if connection.dialect.name == "postgresql":
            # Before the snapshot begins: tables that a restore made after it would look empty.
            connection.exec_driver_sql("LOCK TABLE office_state IN ACCESS SHARE MODE")
        return write_backup(connection, str(database.schema_revision_on(connection)), path)


def write_backup(connection: Connection, revision: str, path: Path) -> Manifest:
    with drafted_unnamed(path) as draft, ZipFile(draft, "w", ZIP_DEFLATED) as archive:
        manifest = Manifest(format="chartdb backup", schema_revision=revision, made_at=utc_now())
        for table in tracked(tables_of(connection, revision), "Backing up"):
            # JSON is carried as its text, which keeps its null apart from SQL's.
            query = select(*(cast(c, Text) if isinstance(c.type, JSON) else c for c in table.c))
            try:
                rows = connection.execute(query.order_by(*table.primary_key).execution_options(yield_per=500))
                manifest.tables[table.name] = write_table(archive, table.name, table.c.keys(), rows)
            except (TypeError, ValueError) as error:
                raise DatabaseError(
                    f"Table {table.name} is damaged, so no backup was written; `chartdb check` says where."
                ) from error
        write_manifest(archive, manifest)
    return manifest


def tables_of(connection: Connection, revision: str) -> list[Table]:
    """The office's own tables: a PostgreSQL database may hold others."""
    names, reflected = set(_names_at(revision)) - BOOKKEEPING, MetaData()
    if missing := names - set(inspect(connection).get_table_names()):
        raise DatabaseError(f"The database is damaged: it has no table {min(missing)}.")
    reflected.reflect(connection, only=sorted(names))
    return [reflected.tables[name] for name in sorted(names)]


def _names_at(revision: str) -> Collection[str]:
    if revision == SCHEMA_REVISION:
        return metadata.tables
    with Database("sqlite://") as scratch:
        upgrade(scratch, revision)
        return inspect(scratch.engine).get_table_names()

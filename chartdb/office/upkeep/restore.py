"""Loading a backup into a database of either kind, in one transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from sqlalchemy import JSON, Connection, Table, column, func, insert, inspect, select, table, text
from sqlalchemy.exc import OperationalError, StatementError
from sqlalchemy.orm import Session

from chartdb.db.database import Database
from chartdb.db.ids import KEPT, last_id, record_id
from chartdb.db.migrations import erase, migrate, migrating
from chartdb.errors import ChartdbError
from chartdb.office.schema import metadata
from chartdb.office.upkeep.archive import DamagedBackupError, Manifest, opened, read_table
from chartdb.office.upkeep.backup import BOOKKEEPING, tables_of, write_backup
from chartdb.office.upkeep.drafts import free_name
from chartdb.office.upkeep.reindexing import reindex
from chartdb.progress import tracked

_FOREIGN_KEYS = text(
    "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint "
    "WHERE contype = 'f' AND conrelid = ANY(CAST(:names AS regclass[]))"
)


def restore(
    database: Database, path: Path, replace: bool = False, keep: bool = True
) -> tuple[Manifest, Path | None]:
    """The backup's manifest, and the backup that was kept of what it replaced."""
    copy = None
    try:
        with opened(path) as (archive, manifest), migrating(database) as session:
            connection, given = session.connection(), {}
            if (revision := database.schema_revision_on(connection)) and _holds_rows(connection):
                if not replace:
                    raise ChartdbError(
                        f"{database.name} holds an office already. Restore into a new database with --db, or "
                        "add --replace to replace all that this one holds."
                    )
                copy = _keep(database, connection, revision) if keep else None
                tables = inspect(connection).get_table_names()
                given = {
                    name: last_id(connection, name, "last_id" in tables) for name in KEPT if name in tables
                }
            erase(session)
            # The rows go into the tables that they came from, and then take every later migration.
            migrate(session, manifest.schema_revision)
            _load(session, archive, manifest)
            migrate(session)
            for name, id in given.items():
                if id > last_id(connection, name):
                    record_id(connection, name, id)
            reindex(session)
    except DamagedBackupError:
        if copy:
            copy.unlink()
        raise
    return manifest, copy


@contextmanager
def tried(path: Path) -> Iterator[Session]:
    """The office that a backup holds, in a scratch database."""
    with TemporaryDirectory() as folder, Database(Path(folder, "scratch.sqlite")) as scratch:
        restore(scratch, path)
        with scratch.reading() as session:
            yield session


def _holds_rows(connection: Connection) -> bool:
    names = set(inspect(connection).get_table_names()) & set(metadata.tables) - BOOKKEEPING
    return any(connection.scalar(select(func.count()).select_from(table(name))) for name in names)


def _keep(database: Database, connection: Connection, revision: str) -> Path:
    folder, stem = (
        (database.file.parent, database.file.stem) if database.file else (Path(), database.url.database)
    )
    copy = free_name(folder, f"{Path(stem or 'office').name}.replaced", ".backup")
    try:
        write_backup(connection, revision, copy)
    except ChartdbError as error:
        raise ChartdbError(
            f"Nothing was replaced, since no copy could be kept: {error} To do without, add --no-copy."
        ) from error
    return copy


def _load(session: Session, archive: ZipFile, manifest: Manifest) -> None:
    connection = session.connection()
    tables = tables_of(connection, manifest.schema_revision)
    listed = {name: sorted(member.columns) for name, member in manifest.tables.items()}
    if listed != {each.name: sorted(each.c.keys()) for each in tables}:
        raise DamagedBackupError(f"its tables are not those of format {manifest.schema_revision}")
    with _in_any_order(connection, tables):
        for each in tracked(tables, "Restoring"):
            types = {name: each.c[name].type for name in manifest.tables[each.name].columns}
            # JSON comes as its text, and must not be encoded again.
            columns = [column(name, None if isinstance(kind, JSON) else kind) for name, kind in types.items()]
            into, rows = insert(table(each.name, *columns)), read_table(archive, each.name, types)
            while some := list(islice(rows, 500)):
                try:
                    connection.execute(into, some)
                except OperationalError:
                    raise
                except (StatementError, OverflowError, UnicodeError) as error:
                    cause = str(getattr(error, "orig", error)).partition("\n")[0]
                    raise ChartdbError(
                        f"This database refuses a row of the backup's table {each.name}: {cause}. Nothing "
                        "was restored; run `chartdb check` on the office that it came from."
                    ) from error


@contextmanager
def _in_any_order(connection: Connection, tables: list[Table]) -> Iterator[None]:
    """Lift PostgreSQL's foreign keys meanwhile, and then move its sequences past the ids that were loaded."""
    if connection.dialect.name != "postgresql":
        yield
        return
    keys = connection.execute(_FOREIGN_KEYS, {"names": [each.name for each in tables]}).all()
    for member, name, _ in keys:
        connection.exec_driver_sql(f"ALTER TABLE {member} DROP CONSTRAINT {name}")
    yield
    for member, name, definition in keys:
        connection.exec_driver_sql(f"ALTER TABLE {member} ADD CONSTRAINT {name} {definition}")
    for each in tables:
        if (serial := each.autoincrement_column) is not None:
            sequence = func.pg_get_serial_sequence(each.name, serial.name)
            connection.execute(select(func.setval(sequence, func.max(serial))))

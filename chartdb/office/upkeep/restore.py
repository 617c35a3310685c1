"""Loading a backup into a database of either kind, in one transaction."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from zipfile import ZipFile

from sqlalchemy import JSON, Connection, Table, column, func, insert, select, table, text
from sqlalchemy.exc import OperationalError, StatementError
from sqlalchemy.orm import Session

from chartdb.db.database import Database
from chartdb.db.migrations import erase, migrate, migrating
from chartdb.errors import ChartdbError
from chartdb.office.upkeep.archive import DamagedBackupError, Manifest, opened, read_table
from chartdb.office.upkeep.backup import tables_of
from chartdb.office.upkeep.reindexing import reindex
from chartdb.progress import tracked

_FOREIGN_KEYS = text(
    "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint "
    "WHERE contype = 'f' AND conrelid = ANY(CAST(:names AS regclass[]))"
)


def restore(database: Database, path: Path, replace: bool = False) -> Manifest:
    with opened(path) as (archive, manifest), migrating(database) as session:
        if not replace:
            _refuse_overwriting(database, session.connection())
        erase(session)
        # The rows go into the tables that they came from, and then take every later migration.
        migrate(session, manifest.schema_revision)
        _load(session, archive, manifest)
        migrate(session)
        reindex(session)
    return manifest


def _refuse_overwriting(database: Database, connection: Connection) -> None:
    revision = database.schema_revision_on(connection)
    for each in tables_of(connection, revision) if revision else ():
        if connection.scalar(select(func.count()).select_from(each)):
            raise ChartdbError(
                f"{database.name} holds an office already. Restore into a new database with --db, or add "
                "--replace to lose all that this one holds."
            )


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

"""Building and upgrading a database with Alembic, in one transaction."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from sqlalchemy import Connection, inspect
from sqlalchemy.orm import Session

from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.chain import seal_existing, write_seals
from chartdb.db.database import Database, DatabaseError, renew_revision
from chartdb.resources import MIGRATIONS

_MIGRATION_LOCK = 1984
_FIRST_WITH_CHAIN = "0010"


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def upgrade(database: Database, to: str = SCHEMA_REVISION) -> None:
    """Create the office if there is none, and migrate it."""
    if database.schema_revision() != to:
        with migrating(database, is_work=False) as session:
            migrate(session, to)


def migrate(session: Session, to: str = SCHEMA_REVISION) -> None:
    connection = session.connection()
    before = MigrationContext.configure(connection).get_current_revision()
    if before is None and connection.dialect.name == "postgresql":
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding != "UTF8":
            raise DatabaseError(
                f"The database is encoded in {encoding}, which cannot hold every title. "
                "Make another with: createdb --encoding UTF8 --template template0 NAME"
            )
    command.upgrade(alembic_config(connection), to)
    if before and before < _FIRST_WITH_CHAIN and to == SCHEMA_REVISION:
        seal_existing(session)


def erase(session: Session) -> None:
    """Drop the office's tables, if there are any."""
    command.downgrade(alembic_config(session.connection()), "base")


@contextmanager
def migrating(database: Database, user: str | None = None, is_work: bool = True) -> Iterator[Session]:
    """A writer's transaction in which to `erase` and `migrate`. It must leave an office behind.

    SQLite's foreign keys are off in it, so a deletion does not cascade there. Making an empty office is
    no `work`.
    """
    # This also refuses another program's database, before anything is done to it.
    if database.schema_revision() is None and database.file and not database.file.exists():
        try:
            database.file.touch()
        except OSError as error:
            raise DatabaseError(f"{database.name} cannot be created: {error.strerror}.") from error
    with (
        database.explained(),
        database.engine.execution_options(writing=True).connect() as connection,
        _ready_to_alter(connection),
        connection.begin() as transaction,
        Session(connection, expire_on_commit=False, info={"user": user}) as session,
    ):
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
            if "office_state" in inspect(connection).get_table_names():
                connection.exec_driver_sql("LOCK TABLE office_state")
        yield session
        write_seals(session)
        renew_revision(session)
        with database.committing(is_work):
            transaction.commit()
    database.checkpoint()


@contextmanager
def _ready_to_alter(connection: Connection) -> Iterator[None]:
    if connection.dialect.name != "sqlite":
        yield
        return
    driver: Any = connection.connection.driver_connection
    # Busy only while another process is making the same change. Any other failure comes again at BEGIN.
    with suppress(sqlite3.OperationalError):
        driver.execute("PRAGMA journal_mode = WAL")
    # SQLite alters a table by copying it, and dropping the original would cascade to its members.
    driver.execute("PRAGMA foreign_keys = OFF")
    try:
        yield
    finally:
        if not connection.invalidated:
            driver.execute("PRAGMA foreign_keys = ON")

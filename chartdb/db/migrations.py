"""Building and upgrading a database with Alembic, in one transaction."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from alembic import command
from alembic.config import Config
from sqlalchemy import Connection
from sqlalchemy.orm import Session

from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.database import Database, DatabaseError
from chartdb.resources import MIGRATIONS

_MIGRATION_LOCK = 1984


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def upgrade(
    database: Database, to: str = SCHEMA_REVISION, then: Callable[[Session], object] | None = None
) -> None:
    """Create the office if there is none, and migrate it. `then` runs in the same transaction."""
    if database.schema_revision() != to:
        with _migrating(database) as config:
            command.upgrade(config, to)
            if then:
                with Session(config.attributes["connection"]) as session:
                    then(session)


def rebuild(database: Database) -> None:
    """Replace the office by an empty one."""
    with _migrating(database) as config:
        command.downgrade(config, "base")
        command.upgrade(config, SCHEMA_REVISION)


@contextmanager
def _migrating(database: Database) -> Iterator[Config]:
    if database.file and not database.file.exists():
        try:
            database.file.touch()
        except OSError as error:
            raise DatabaseError(f"{database.name} cannot be created: {error.strerror}.") from error
    with database.explained(), database.engine.execution_options(writing=True).connect() as connection:
        driver: Any = connection.connection.driver_connection
        on_sqlite = connection.dialect.name == "sqlite"
        if on_sqlite:
            # Busy only while another process is making the same change.
            with suppress(sqlite3.OperationalError):
                driver.execute("PRAGMA journal_mode = WAL")
            # SQLite alters a table by copying it, and dropping the original would cascade to its members.
            driver.execute("PRAGMA foreign_keys = OFF")
        try:
            with connection.begin():
                if not on_sqlite:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
                yield alembic_config(connection)
        finally:
            if on_sqlite:
                driver.execute("PRAGMA foreign_keys = ON")

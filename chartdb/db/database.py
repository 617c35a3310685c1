"""An office's database and its transactions. Readers see one snapshot; writers go one at a time."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Self

from sqlalchemy import Connection, inspect, text
from sqlalchemy.exc import DataError, DBAPIError
from sqlalchemy.orm import Session

from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.engines import Location, engine_for, file_of, name_of, url_of
from chartdb.errors import BadValueError, ChartdbError

_READ_REVISION = "SELECT revision FROM office_state"


class DatabaseError(ChartdbError):
    """The database cannot be reached, read or written."""


class Database:
    def __init__(self, location: Location = None) -> None:
        self.url = url_of(location)
        self.file = file_of(self.url)
        self.name = name_of(self.url)
        self.engine = engine_for(self.url)
        self._watcher: Any = None
        self._watcher_lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._drop_watcher()
        self.engine.dispose()

    def schema_revision(self) -> str | None:
        """The migration that the database has reached, or None where there is no office yet."""
        if self.file and not self.file.exists():
            return None
        with self.explained(), self.engine.connect() as connection:
            return self.schema_revision_on(connection)

    def schema_revision_on(self, connection: Connection) -> str | None:
        tables = set(inspect(connection).get_table_names())
        if {"alembic_version", "office_state"} <= tables:
            revision = str(connection.scalar(text("SELECT version_num FROM alembic_version")))
            if revision > SCHEMA_REVISION:
                raise DatabaseError(f"{self.name} was written by a newer release of chartdb; install that.")
            return revision
        # A PostgreSQL database may hold other tables, such as an extension's.
        if "alembic_version" in tables or (tables and self.file):
            raise DatabaseError(f"{self.name} is not a chartdb database; name another with --db.")
        return None

    def require_current(self) -> Self:
        revision = self.schema_revision()
        if revision is None:
            raise DatabaseError(
                f"There is no office in {self.name}. Name yours with --db, or make one with "
                "`chartdb import`, `chartdb init` or `chartdb demo`."
            )
        if revision != SCHEMA_REVISION:
            raise DatabaseError(f"{self.name} is from an earlier release; run `chartdb upgrade`.")
        return self

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self.explained(), self.engine.connect() as connection:
            if connection.dialect.name == "postgresql":
                connection.execution_options(isolation_level="REPEATABLE READ")
            with Session(connection) as session:
                yield session

    @contextmanager
    def writing(self, user: str | None = None, quietly: bool = False) -> Iterator[Session]:
        """A transaction that waits for any other writer, and commits unless it ends in an exception.

        `quietly` is for what no reader remembers, such as a login: it leaves the revision as it is.
        """
        engine = self.engine.execution_options(writing=True)
        with (
            self.explained(),
            Session(engine, expire_on_commit=False, info={"user": user}) as session,
            session.begin(),
        ):
            # Random, not counted: a rebuilt office must not repeat a revision that a reader holds.
            revision = random.SystemRandom().getrandbits(62)
            new = "revision" if quietly else revision
            session.execute(text(f"UPDATE office_state SET revision = {new}"))
            yield session

    def revision(self) -> int | None:
        """The current revision, without the cost of a transaction; None if it cannot be had."""
        with self._watcher_lock:
            try:
                if self._watcher is None:
                    pooled = self.engine.raw_connection()
                    driver: Any = pooled.driver_connection
                    pooled.detach()
                    if self.engine.dialect.name == "postgresql":
                        driver.autocommit = True
                    self._watcher = pooled, driver.cursor()
                return int(self._watcher[1].execute(_READ_REVISION).fetchall()[0][0])
            except (DBAPIError, self.engine.dialect.loaded_dbapi.Error):
                self._drop_watcher()
                return None

    @contextmanager
    def explained(self) -> Iterator[None]:
        """Turn the driver's errors into messages that name the database and the cause."""
        try:
            yield
        except (DataError, OverflowError, UnicodeEncodeError) as error:
            raise BadValueError("A value is too large for the database, or is not text.") from error
        except DBAPIError as error:
            cause = str(error.orig).strip().partition("\n")[0]
            if isinstance(self.url.password, str) and self.url.password:
                cause = cause.replace(self.url.password, "***")
            if "not a database" in cause:
                cause = "it is not a chartdb database; name another with --db"
            raise DatabaseError(f"{self.name} cannot be used: {cause}. Nothing was changed.") from error

    def _drop_watcher(self) -> None:
        if self._watcher:
            with suppress(self.engine.dialect.loaded_dbapi.Error):
                self._watcher[0].close()
        self._watcher = None


def revision_of(session: Session) -> int:
    return int(session.connection().exec_driver_sql(_READ_REVISION).scalar_one())

"""An office's database and its transactions. Readers see one snapshot; writers go one at a time."""

import itertools
import random
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from sqlalchemy import Connection, inspect, text
from sqlalchemy.exc import DataError, DBAPIError
from sqlalchemy.orm import Session

from chartdb.db import sqlite_files
from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.causes import cause_of, may_have_committed
from chartdb.db.chain import write_seals
from chartdb.db.engines import Location, engine_for, file_of, name_of, url_of
from chartdb.db.ids import last_id
from chartdb.errors import BadValueError, ChartdbError

_READ_REVISION = "SELECT revision FROM office_state"
_LOCK_LOGINS = "SELECT pg_advisory_xact_lock(1985)"


class DatabaseError(ChartdbError):
    """The database cannot be reached, read or written."""


class ReplacedError(DatabaseError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"{name} was replaced or removed while it was open. Nothing was changed. "
            "Stop the server and every program that has it open, then start again."
        )


class Saving:
    """How far this process has got with its work, for whoever interrupts it."""

    is_under_way = False
    is_done = False


class Database:
    def __init__(self, location: Location = None) -> None:
        self.url = url_of(location)
        self.file = file_of(self.url)
        self.name = name_of(self.url)
        self.engine = engine_for(self.url)
        self._watcher: tuple[Any, Callable[[], int]] | None = None
        self._watcher_lock = threading.Lock()
        self._clock, self._read_at = itertools.count(1), 0
        self._revision: int | None = None
        self._last_change = 0  # Ids only rise, unless an older file is copied over this one.
        self._stamp: sqlite_files.Stamp | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._watcher_lock:
            self._drop_watcher()
        self.engine.dispose()

    def schema_revision(self) -> str | None:
        """The migration that the database has reached, or None where there is no office yet."""
        if self.file and _is_absent(self.file):
            return None
        with self.explained(), self.engine.connect() as connection:
            return self.schema_revision_on(connection)

    def schema_revision_on(self, connection: Connection) -> str | None:
        tables = set(inspect(connection).get_table_names())
        if {"alembic_version", "office_state"} <= tables:
            revision = str(connection.scalar(text("SELECT version_num FROM alembic_version")))
            if revision > SCHEMA_REVISION:
                raise DatabaseError(
                    f"{self.name} was written by a newer release of chartdb (format {revision}; this one "
                    f"reads up to {SCHEMA_REVISION}). Install that release."
                )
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
        self._watch_file()
        with self.explained(), self.engine.connect() as connection:
            if connection.dialect.name == "postgresql":
                connection.execution_options(isolation_level="REPEATABLE READ")
            with Session(connection) as session:
                yield session
        # This reader may be what kept the last writer from it.
        self.checkpoint(wait_ms=0)

    @contextmanager
    def writing(self, user: str | None = None, logins_only: bool = False) -> Iterator[Session]:
        """A transaction that waits for any other writer, and commits unless it ends in an exception.

        On PostgreSQL, logins have a queue of their own.
        """
        self._watch_file()
        engine = self.engine.execution_options(writing=True)
        with (
            self.explained(),
            Session(engine, expire_on_commit=False, info={"user": user}) as session,
            session.begin() as transaction,
        ):
            # Takes the lock that the next writer waits for.
            is_apart = logins_only and engine.dialect.name == "postgresql"
            session.execute(text(_LOCK_LOGINS if is_apart else "UPDATE office_state SET revision = revision"))
            if self.file and last_id(session.connection(), "journal_entry") < self._last_change:
                raise ReplacedError(self.name)
            yield session
            if transaction.is_active:
                write_seals(session)
                self._refuse_if_replaced()
                last_change = last_id(session.connection(), "journal_entry") if self.file else 0
                with self.committing():
                    transaction.commit()
                self._last_change = max(last_change, self._last_change)
        self.checkpoint()

    @contextmanager
    def committing(self, is_work: bool = True) -> Iterator[None]:
        Saving.is_under_way = is_work
        try:
            with self.explained(committing=True):
                yield
            Saving.is_done |= is_work
        finally:
            Saving.is_under_way = False

    def checkpoint(self, wait_ms: int = 100) -> None:
        """Move what SQLite has in its log into the file itself, so that a copy of the file has it all."""
        if self.file and sqlite_files.has_log(self.file):
            with suppress(sqlite3.Error, DBAPIError), self.engine.connect() as connection:
                sqlite_files.checkpoint(connection.connection.driver_connection, wait_ms)

    def revision(self) -> int | None:
        """The current revision, without the cost of a transaction; None if it cannot be had."""
        self._watch_file()
        asked_at = next(self._clock)
        with self._watcher_lock:
            # A reading that began after we asked is ours too, so those who wait share one round trip.
            if self._read_at < asked_at:
                self._read_at, self._revision = next(self._clock), None
                try:
                    if self._watcher is None:
                        pooled = self.engine.raw_connection()
                        driver: Any = pooled.driver_connection
                        pooled.detach()
                        self._watcher = pooled, _revision_reader(driver)
                    self._revision = self._watcher[1]()
                except (DBAPIError, self.engine.dialect.loaded_dbapi.Error):
                    self._drop_watcher()
            return self._revision

    def _watch_file(self) -> None:
        """SQLite does not notice a file that is copied over its own, and would go on with its cached
        pages."""
        if self.file and (stamp := sqlite_files.stamp_of(self.file)) != self._stamp:
            if self._stamp:
                self.close()
                self._refuse_if_replaced()
            self._stamp = stamp

    def _refuse_if_replaced(self) -> None:
        """Other processes may still share the old file's log, so it is not safe to open the new one."""
        if self.file and self._stamp:
            stamp = sqlite_files.stamp_of(self.file)
            if not stamp or stamp.inode != self._stamp.inode:
                raise ReplacedError(self.name)

    @contextmanager
    def explained(self, committing: bool = False) -> Iterator[None]:
        """Turn the driver's errors into messages that name the database and the cause."""
        try:
            yield
        except (DataError, OverflowError, UnicodeEncodeError) as error:
            raise BadValueError("A value is too large for the database, or is not text.") from error
        except DBAPIError as error:
            cause = cause_of(error)
            if isinstance(self.url.password, str) and self.url.password:
                cause = cause.replace(self.url.password, "***")
            if committing and may_have_committed(error):
                raise DatabaseError(
                    f"{self.name} failed while saving: {cause}. The change was saved whole or not at all; "
                    "look at `chartdb history` before you repeat it."
                ) from error
            raise DatabaseError(f"{self.name} cannot be used: {cause}. Nothing was changed.") from error

    def _drop_watcher(self) -> None:
        if self._watcher:
            # Closing it in the usual way would first roll back, which fails loudly once the server has gone.
            self._watcher[0].invalidate()
        self._watcher = None


def _is_absent(file: Path) -> bool:
    try:
        return not file.exists()
    except OSError as error:
        raise DatabaseError(f"{file} cannot be opened: {error.strerror}.") from error


def _revision_reader(driver: Any) -> Callable[[], int]:
    """Every lookup of an open office asks, so on PostgreSQL this saves the cost of a cursor."""
    if isinstance(driver, sqlite3.Connection):
        return lambda: int(driver.execute(_READ_REVISION).fetchall()[0][0])
    # Not prepared: behind a pooler the next statement may go to another backend.
    query = f"SET LOCAL lock_timeout = 1000; {_READ_REVISION}".encode()

    def read() -> int:
        if (result := driver.pgconn.exec_(query)).ntuples != 1:
            raise driver.OperationalError("The revision cannot be read.")
        return int(result.get_value(0, 0))

    return read


def renew_revision(session: Session) -> None:
    """Tell open offices that the charts have changed. It is random, so that a rebuilt office repeats none."""
    revision = random.SystemRandom().getrandbits(62)
    session.execute(text("UPDATE office_state SET revision = :revision"), {"revision": revision})


def revision_of(session: Session) -> int:
    return int(session.connection().exec_driver_sql(_READ_REVISION).scalar_one())

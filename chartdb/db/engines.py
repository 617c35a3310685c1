"""From what a user calls a database to an engine that behaves alike on SQLite and PostgreSQL."""

import os
import sqlite3
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, QueuePool, StaticPool, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError

from chartdb.errors import UsageError

Location = str | os.PathLike[str] | None

DEFAULT_FILE = "chartdb.sqlite"
WAIT_FOR_WRITER_S = 120


def url_of(location: Location) -> URL:
    """A file path or a SQLAlchemy URL; by default `CHARTDB_URL`, else chartdb.sqlite."""
    text = os.fspath(location or os.environ.get("CHARTDB_URL") or DEFAULT_FILE)
    if "://" not in text:
        return URL.create("sqlite", database=str(Path(text).expanduser()))
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        # The text may hold a password, so it is not shown.
        raise UsageError("The database URL cannot be read; write postgresql://user@host:5432/name.") from None
    backend = url.drivername.partition("+")[0]
    if backend in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise UsageError(f"chartdb runs on SQLite and PostgreSQL, not on {backend}.")
    return url


def file_of(url: URL) -> Path | None:
    in_a_file = url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:")
    return Path(str(url.database)) if in_a_file else None


def name_of(url: URL) -> str:
    """What to call a database in a message: never with its password."""
    bare = URL.create(url.get_backend_name(), url.username, None, url.host, url.port, url.database)
    return str(file_of(url) or bare)


def engine_for(url: URL) -> Engine:
    if url.get_backend_name() != "sqlite":
        options = {} if "connect_timeout" in url.query else {"connect_timeout": 10}
        return create_engine(
            url, pool_pre_ping=True, max_overflow=45, client_encoding="utf8", connect_args=options
        )
    path = file_of(url)
    target = f"{path.absolute().as_uri()}?mode=rw" if path else ":memory:"

    def connect() -> sqlite3.Connection:
        connection = sqlite3.connect(
            target, WAIT_FOR_WRITER_S, isolation_level=None, check_same_thread=False, uri=True
        )
        connection.execute("PRAGMA foreign_keys = ON")
        return connection

    pool = {"poolclass": QueuePool, "max_overflow": -1} if path else {"poolclass": StaticPool}
    engine = create_engine("sqlite://", creator=connect, **pool)

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A writer takes the lock at once: one that read first would be refused instead of waiting.
        writing = connection.get_execution_options().get("writing")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")

    return engine

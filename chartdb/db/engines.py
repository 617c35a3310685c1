"""From what a user calls a database to an engine that behaves alike on SQLite and PostgreSQL."""

import os
import re
import sqlite3
from contextlib import suppress
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, QueuePool, StaticPool, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DisconnectionError

from chartdb.db import sqlite_files
from chartdb.errors import UsageError

Location = str | os.PathLike[str] | None

DEFAULT_FILE = "chartdb.sqlite"
WAIT_FOR_WRITER_S, _LONGEST_WAIT_S = 120, 86_400
# A URL that is mistyped may have its password anywhere, so no part of it is shown.
_MISTYPED_URL = re.compile(r"^(?![/.~]|\w:[/\\]).*:.*@|password=", re.IGNORECASE)
_STRAY_PASSWORD = re.compile("@|password[=:]", re.IGNORECASE)
_UNREADABLE = "The database URL cannot be read; write postgresql://user@host:5432/name, with %40 for an @."


def url_of(location: Location) -> URL:
    """A file path or a SQLAlchemy URL; by default `CHARTDB_URL`, else chartdb.sqlite."""
    text = os.fspath(location or os.environ.get("CHARTDB_URL") or DEFAULT_FILE)
    if "://" not in text:
        if _MISTYPED_URL.search(text):
            raise UsageError(_UNREADABLE)
        return URL.create("sqlite", database=str(Path(text).expanduser()))
    try:
        url = make_url(_with_hosts_in_query(text))
    except (ArgumentError, ValueError):
        raise UsageError(_UNREADABLE) from None
    if _STRAY_PASSWORD.search(" ".join([url.host or "", url.database or "", *url.query])) and not file_of(
        url
    ):
        raise UsageError(_UNREADABLE)
    backend = url.drivername.partition("+")[0]
    if backend in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise UsageError(f"chartdb runs on SQLite and PostgreSQL, not on {backend}.")
    if "uri" in url.query and url.database:
        return url.set(database=url.database.removeprefix("file:"))
    return url


def _with_hosts_in_query(text: str) -> str:
    """libpq lists several hosts as `a:5432,b:5433`, and SQLAlchemy takes them only as parameters."""
    if not (
        found := re.fullmatch(r"(postgres[^:]*://(?:[^@/]*@)?)([^@/?]*,[^@/?]*)(/[^?]*)?(?:\?(.*))?", text)
    ):
        return text
    hosts = [re.fullmatch(r"(.*?)(?::([0-9]+))?", each) for each in found[2].split(",")]
    names = ",".join(each[1].strip("[]") for each in hosts if each)
    ports = ",".join(each[2] or "5432" for each in hosts if each)
    return f"{found[1]}{found[3] or '/'}?host={names}&port={ports}" + (f"&{found[4]}" if found[4] else "")


def file_of(url: URL) -> Path | None:
    in_a_file = url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:")
    return Path(str(url.database)) if in_a_file else None


def name_of(url: URL) -> str:
    """What to call a database in a message: never with its password."""
    bare = URL.create(url.get_backend_name(), url.username, None, url.host, url.port, url.database)
    return str(file_of(url) or bare)


def engine_for(url: URL) -> Engine:
    return (_sqlite_engine if url.get_backend_name() == "sqlite" else _postgresql_engine)(
        url, longest_wait_s()
    )


def longest_wait_s() -> float:
    """How long to wait for another's lock."""
    given = os.environ.get("CHARTDB_WAIT") or WAIT_FOR_WRITER_S
    with suppress(ValueError):
        if 0 <= float(given) <= _LONGEST_WAIT_S:
            return float(given)
    raise UsageError(f"CHARTDB_WAIT is '{given}'; set it to seconds, from 0 to {_LONGEST_WAIT_S}.")


def _postgresql_engine(url: URL, wait_s: float) -> Engine:
    """Nothing outlasts a transaction, since a pooler may give the next one to another backend."""
    options = {"prepare_threshold": None} | (
        {} if "connect_timeout" in url.query else {"connect_timeout": 10}
    )
    engine = create_engine(
        url,
        pool_pre_ping=True,
        max_overflow=45,
        client_encoding="utf8",
        connect_args=options,
        # A writer that has waited must see what the last one wrote, whatever the server's default.
        isolation_level="READ COMMITTED",
    )

    @event.listens_for(engine, "begin")
    def limit_waiting(connection: Connection) -> None:
        # In milliseconds, of which 0 would mean for ever.
        connection.exec_driver_sql(f"SET LOCAL lock_timeout = {max(1, round(wait_s * 1000))}")

    return engine


def _sqlite_engine(url: URL, wait_s: float) -> Engine:
    path = file_of(url)

    def connect() -> sqlite3.Connection:
        connection = sqlite_files.connect(path, wait_s, read_only=url.query.get("mode") == "ro")
        connection.execute("PRAGMA foreign_keys = ON")
        return connection

    pool = {"poolclass": QueuePool, "max_overflow": -1} if path else {"poolclass": StaticPool}
    engine = create_engine("sqlite://", creator=connect, **pool)

    @event.listens_for(engine, "checkout")
    def reopen_if_changed(driver: object, *_: object) -> None:
        if isinstance(driver, sqlite_files.StillFile) and driver.has_changed():
            raise DisconnectionError

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A writer takes the lock at once: one that read first would be refused instead of waiting.
        writing = connection.get_execution_options().get("writing")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")

    return engine

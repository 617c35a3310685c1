"""Opening a SQLite file, also one that may only be read."""

import os
import sqlite3
from pathlib import Path
from typing import Any, NamedTuple, Self


def connect(path: Path | None, wait_s: float, read_only: bool = False) -> sqlite3.Connection:
    options: dict[str, Any] = {"isolation_level": None, "check_same_thread": False, "uri": True}
    if path is None:
        return sqlite3.Connection(":memory:", **options)
    path = path.resolve()
    may_write = os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)
    if may_write or _log_of(path).exists():
        return sqlite3.Connection(f"{path.as_uri()}?mode={'ro' if read_only else 'rw'}", wait_s, **options)
    return StillFile(path, **options)


class StillFile(sqlite3.Connection):
    """A file that we may not write, and that nobody has open.

    Even to read it, SQLite would make its log files beside it. That fails in a read-only folder, and anywhere
    else leaves files that shut out the owner. So it is read as immutable, and watched for change from here.
    """

    def __init__(self, path: Path, **options: Any) -> None:
        self._path, self._opened_as = path, _stamp(path)
        super().__init__(f"{path.as_uri()}?mode=ro&immutable=1", **options)

    def has_changed(self) -> bool:
        return _stamp(self._path) != self._opened_as

    def execute(self, sql: str, parameters: Any = (), /) -> Any:
        return self.cursor().execute(sql, parameters)

    def cursor(self, factory: Any = None) -> Any:
        return super().cursor(_WatchfulCursor)


class _WatchfulCursor(sqlite3.Cursor):
    def execute(self, sql: str, parameters: Any = (), /) -> Self:
        if isinstance(self.connection, StillFile) and self.connection.has_changed():
            raise sqlite3.OperationalError("its owner opened it while it was being read; try again")
        return super().execute(sql, parameters)


class Stamp(NamedTuple):
    inode: int
    size: int
    changed_ns: int


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_ino, status.st_size, status.st_mtime_ns)


def has_log(path: Path) -> bool:
    log = stamp_of(_log_of(path.resolve()))
    return bool(log and log.size)


def checkpoint(driver: Any, wait_ms: int) -> None:
    """A reader of an older snapshot holds it up, and must not hold up the writer for long."""
    [(usual_ms,)] = driver.execute("PRAGMA busy_timeout")
    driver.execute(f"PRAGMA busy_timeout = {wait_ms}")
    try:
        driver.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
    finally:
        driver.execute(f"PRAGMA busy_timeout = {usual_ms}")


def _log_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-wal")


def _stamp(path: Path) -> tuple[Stamp | None, bool]:
    return stamp_of(path), _log_of(path).exists()

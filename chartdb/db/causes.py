"""Why a database failed, in words that say what to do."""

from sqlalchemy.exc import DBAPIError

_LOCKED = "it is locked by other work. Try again, or set CHARTDB_WAIT to the seconds to wait"
_DAMAGED = "it is damaged. Keep it, and `chartdb restore` the last backup into a new database"
_FULL = "the disk is full. Make room and try again"
_READ_ONLY = "it is read-only. Ask for the right to write to it"

# SQLite's codes by name, and PostgreSQL's SQLSTATEs. The first that a code starts with holds.
_CAUSES = {
    "SQLITE_NOTADB": "it is not a chartdb database; name another with --db",
    "SQLITE_BUSY": _LOCKED,
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_FULL": _FULL,
    "SQLITE_READONLY": f"{_READ_ONLY} and to its folder",
    "SQLITE_IOERR": "the disk is full or failing. Make room or mend it, and try again",
    "SQLITE_CANTOPEN": "it cannot be opened. See that it is a file, and that you may read it",
    "25006": _READ_ONLY,
    "40P01": _LOCKED,
    "53100": _FULL,
    "55P03": _LOCKED,
    "XX001": _DAMAGED,
}


def cause_of(error: DBAPIError) -> str:
    if error.connection_invalidated:
        return "the connection to the server was lost"
    code, own_words = _code_of(error), str(error.orig).strip().partition("\n")[0].rstrip(".")
    return next((cause for start, cause in _CAUSES.items() if code.startswith(start)), own_words)


def may_have_committed(error: DBAPIError) -> bool:
    """Whether a commit that ended in this error may have been made all the same."""
    code = _code_of(error)
    # After a failed write SQLite's log lacks its last record. After a failed flush it may well have it.
    return error.connection_invalidated or (code.startswith("SQLITE_IOERR") and code != "SQLITE_IOERR_WRITE")


def _code_of(error: DBAPIError) -> str:
    return getattr(error.orig, "sqlite_errorname", None) or getattr(error.orig, "sqlstate", None) or ""

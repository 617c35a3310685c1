"""The HTTP status of each refusal."""

from chartdb.accounts.credentials import LockedOutError, WrongLoginError
from chartdb.db.database import DatabaseError
from chartdb.errors import ChartdbError, NotFoundError, StaleError

_STATUSES = {
    NotFoundError: 404,
    StaleError: 409,
    WrongLoginError: 401,
    LockedOutError: 429,
    DatabaseError: 503,
}


def status_of(error: ChartdbError) -> int:
    return next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), 400)

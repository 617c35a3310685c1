"""chartdb: the database with which a hydrographic office manages its nautical charts.

The names in `__all__` are the public interface; docs/python.md describes them.
"""

from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING, Any

from chartdb.errors import ChartdbError, ChartdbWarning, NotFoundError, RefusedError

if TYPE_CHECKING:
    from chartdb.office import (
        Balance,
        Changes,
        Chart,
        Correction,
        Edition,
        Hit,
        Notice,
        Notices,
        Office,
        Pairs,
        Panel,
    )

__all__ = [
    "Balance",
    "Changes",
    "Chart",
    "ChartdbError",
    "ChartdbWarning",
    "Correction",
    "Edition",
    "Hit",
    "NotFoundError",
    "Notice",
    "Notices",
    "Office",
    "Pairs",
    "Panel",
    "RefusedError",
    "open",
]


def open(database: str | PathLike[str] | None = None, *, create: bool = False) -> "Office":
    """Open an office by file path or URL; by default `CHARTDB_URL`, else chartdb.sqlite.

    With `create`, an empty office is made where there is none.
    """
    from chartdb.office import Office

    return Office(database, create)


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `chartdb --help` and the pure modules start quickly.
    if name in __all__:
        return getattr(import_module("chartdb.office"), name)
    raise AttributeError(f"module 'chartdb' has no attribute {name!r}")

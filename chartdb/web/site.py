"""What one server process holds for as long as it runs."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass

from chartdb.charts.retrieval.finder import Finder
from chartdb.db.database import Database
from chartdb.web.downloads import Printer

_WRITERS_AT_ONCE = 3


@dataclass(frozen=True)
class Config:
    """`hosts` are the names that it answers to, besides its own address and localhost.

    Whoever has the `setup_token` may make the first account.
    """

    database: str
    hosts: Sequence[str] = ()
    is_private: bool = False
    setup_token: str | None = None


class Site:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.database = Database(config.database).require_current()
        self.finder = Finder(self.database)
        self.printer = Printer(config.database)
        self.writers = asyncio.Semaphore(_WRITERS_AT_ONCE)

    def close(self) -> None:
        self.printer.close()
        self.database.close()

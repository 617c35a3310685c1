"""Lookups that remember the index from one to the next, for as long as the office stays unchanged."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from chartdb.charts.retrieval.hits import Found, Hit
from chartdb.charts.retrieval.index_reader import Index, IndexedPanel
from chartdb.charts.retrieval.lookup import Lookup, found_at, hits_at
from chartdb.db.database import Database, revision_of
from chartdb.geo.positions import Position


class Finder:
    """Threads may share it, and take turns: a prepared outline must not be tested by two at once."""

    def __init__(self, database: Database) -> None:
        self._database, self._index, self._lock = database, Index(), threading.Lock()

    def hits(self, lat: float, lon: float, day: date) -> list[Hit]:
        revision = self._database.revision()
        with self._lock:
            return hits_at(self._candidates(lat, lon, revision), lat, lon, day)

    def found(self, position: Position, day: date) -> Found:
        """The hits and the near misses."""
        if position.doubt_m:
            with self.lookup(day) as lookup:
                return lookup.at(position)
        revision = self._database.revision()
        with self._lock:
            return found_at(self._candidates(position.lat, position.lon, revision), position, day)

    @contextmanager
    def lookup(self, day: date | None = None) -> Iterator[Lookup]:
        """Others wait meanwhile, so long work is better done on a `Lookup` of its own."""
        with self._lock, self._current(day) as lookup:
            yield lookup

    def _candidates(self, lat: float, lon: float, revision: int | None) -> list[IndexedPanel]:
        is_current = revision is not None and revision == self._index.revision
        if is_current and (remembered := self._index.remembered_at(lat, lon)) is not None:
            return remembered
        with self._current(None) as lookup:
            return lookup.index.at(lookup.session, lat, lon)

    @contextmanager
    def _current(self, day: date | None) -> Iterator[Lookup]:
        with self._database.reading() as session:
            if (revision := revision_of(session)) != self._index.revision:
                self._index = Index(revision, self._index)
            yield Lookup(session, day, self._index)

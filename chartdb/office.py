"""The Python interface to an office."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Self

from numpy.typing import ArrayLike

from chartdb.charts.hits import Hit
from chartdb.charts.index import Index
from chartdb.charts.lookup import Lookup, hits_at
from chartdb.charts.sweep import Pairs, Sweep
from chartdb.db.database import Database, revision_of
from chartdb.db.engines import Location
from chartdb.errors import BadValueError
from chartdb.geo.positions import Position, checked_position


class Office:
    """An open office. It sees other processes' changes at once, and threads may share it.

    Positions are decimal degrees on WGS 84. `on` asks as the catalogue stood that day; the default is today.
    """

    def __init__(self, location: Location = None) -> None:
        self._database = Database(location)
        try:
            self._database.require_current()
        except Exception:
            self.close()
            raise
        self._index = Index()
        # A prepared outline must not be tested by two threads at once.
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def find(self, lat: float, lon: float, *, on: date | None = None) -> list[Hit]:
        """The panels in force that cover a position, largest scale first."""
        position, day = _position(lat, lon), on or date.today()
        lat, lon = position.lat, position.lon
        revision = self._database.revision()
        with self._lock:
            if revision is not None and revision == self._index.revision:
                candidates = self._index.remembered_at(lat, lon)
                if candidates is not None:
                    return hits_at(candidates, lat, lon, day)
        with self._lookup(day) as lookup:
            return hits_at(lookup.index.at(lookup.session, lat, lon), lat, lon, day)

    def near(self, lat: float, lon: float, *, on: date | None = None) -> list[Hit]:
        """The panels in force that a position just misses, each with its `distance_m`."""
        with self._lookup(on) as lookup:
            return lookup.at(_position(lat, lon)).near

    def find_many(self, lats: ArrayLike, lons: ArrayLike, *, on: date | None = None) -> Pairs:
        """Every pair of a position and a panel in force that covers it."""
        sweep = Sweep(lats, lons)
        with self._lookup(on) as lookup:
            return sweep.pairs(lookup.panels(), lookup.day)

    @contextmanager
    def _lookup(self, day: date | None) -> Iterator[Lookup]:
        with self._lock, self._database.reading() as session:
            if (revision := revision_of(session)) != self._index.revision:
                self._index = Index(revision)
            yield Lookup(session, day, self._index)


def _position(lat: float, lon: float) -> Position:
    try:
        return checked_position(lat, lon)
    except TypeError:
        raise BadValueError(f"{lat!r}, {lon!r} is no position; give two numbers of degrees.") from None

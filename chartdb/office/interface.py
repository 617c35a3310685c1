"""The Python interface to an office."""

from datetime import date
from typing import Self

from numpy.typing import ArrayLike

from chartdb.charts.retrieval.finder import Finder
from chartdb.charts.retrieval.hits import Hit
from chartdb.charts.retrieval.sweep import Pairs, Sweep
from chartdb.db.database import Database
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
        self._finder = Finder(self._database)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def find(self, lat: float, lon: float, *, on: date | None = None) -> list[Hit]:
        """The panels in force that cover a position, largest scale first."""
        position = _position(lat, lon)
        return self._finder.hits(position.lat, position.lon, on or date.today())

    def near(self, lat: float, lon: float, *, on: date | None = None) -> list[Hit]:
        """The panels in force that a position just misses, each with its `distance_m`."""
        return self._finder.found(_position(lat, lon), on or date.today()).near

    def find_many(self, lats: ArrayLike, lons: ArrayLike, *, on: date | None = None) -> Pairs:
        """Every pair of a position and a panel in force that covers it."""
        sweep = Sweep(lats, lons)
        with self._finder.lookup(on) as lookup:
            return sweep.pairs(lookup.panels(), lookup.day)


def _position(lat: float, lon: float) -> Position:
    try:
        return checked_position(lat, lon)
    except TypeError:
        raise BadValueError(f"{lat!r}, {lon!r} is no position; give two numbers of degrees.") from None

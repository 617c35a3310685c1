"""The register of place names."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from chartdb.db.journal import Change, Keeper
from chartdb.db.rows import batches
from chartdb.db.updates import Update
from chartdb.errors import NotFoundError
from chartdb.geo.positions import Axis, Position, format_coordinate
from chartdb.places.models import StoredPlaceName
from chartdb.text import natural_key, squash


@dataclass(frozen=True)
class PlaceName:
    """`name` is the Roman spelling. Names repeat, so only `place_id`, such as P12, tells places apart."""

    place_id: str
    lat: float
    lon: float
    doubt_m: float = 0.0
    name: str | None = None
    kanji: str | None = None
    kana: str | None = None
    kind: str | None = None
    sea_area: str | None = None
    remark: str | None = None

    @property
    def spellings(self) -> tuple[str | None, str | None, str | None]:
        return self.name, self.kanji, self.kana

    @property
    def label(self) -> str:
        return next(filter(None, self.spellings))

    @property
    def position(self) -> Position:
        return Position(self.lat, self.lon, self.doubt_m)

    def written_position(self, decimals: int = 2) -> str:
        """A rough coordinate gets no decimals of a minute, which would claim more than is known."""

        def written(degrees: float, axis: Axis) -> str:
            return format_coordinate(
                degrees, axis, 0 if self.doubt_m and is_whole_minutes(degrees) else decimals
            )

        return f"{written(self.lat, 'lat')} {written(self.lon, 'lon')}"


def is_whole_minutes(degrees: float) -> bool:
    """A minute written as degrees to four decimals is out by up to 0.003'."""
    return abs(degrees * 60 - round(degrees * 60)) < 0.0031


def place_id_of(text: str) -> str:
    return squash(text).upper()


def load_places(session: Session) -> dict[str, PlaceName]:
    rows = session.execute(select(StoredPlaceName.__table__))
    places = sorted((PlaceName(**row._mapping) for row in rows), key=lambda p: natural_key(p.place_id))
    return {place.place_id: place for place in places}


def _write(session: Session, changes: Sequence[Change[PlaceName]]) -> None:
    for ids in batches([change.key for change in changes if change.before]):
        session.execute(delete(StoredPlaceName).where(StoredPlaceName.place_id.in_(ids)))
    if kept := [asdict(change.after) for change in changes if change.after]:
        session.connection().execute(insert(StoredPlaceName), kept)


PLACES = Keeper("place", PlaceName, load_places, _write)


def remove_place(session: Session, place_id: str) -> Update[PlaceName]:
    if (place := load_places(session).get(place_id_of(place_id))) is None:
        raise NotFoundError(
            f"No place has the id {place_id}; `chartdb find --place NAME` shows a place's id."
        )
    return Update(PLACES, [Change(place.place_id, place, None)])

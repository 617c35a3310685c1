"""Reading notices with what the office knows: its gazetteer gives the origins of bearings."""

from functools import cache

from sqlalchemy.orm import Session

from chartdb.formats.rows import ReadOptions
from chartdb.notices.files.context import Reading
from chartdb.notices.reader import Landmark
from chartdb.places.names import PlaceName, load_places
from chartdb.places.search import by_spelling
from chartdb.text import squash


def reading_in(session: Session, options: ReadOptions | None = None, whole: bool = False) -> Reading:
    @cache
    def places() -> dict[str, list[PlaceName]]:
        return by_spelling(load_places(session).values())

    def landmark(name: str) -> Landmark | None:
        found = set(places().get(squash(name), ()))
        return Landmark(place.label, place.position) if len(found) == 1 and (place := found.pop()) else None

    return Reading(options or ReadOptions(), whole, landmark)

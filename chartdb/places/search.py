"""From a name as someone types it to a place, or to the places that they may mean."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

from sqlalchemy.orm import Session

from chartdb.errors import NotFoundError, UsageError
from chartdb.places.names import PlaceName, load_places, place_id_of
from chartdb.text import fold, squash

_BRACKETED = re.compile(r"([^(]*)\(([^)]*)\)?(.*)")
_SPELLINGS_SUGGESTED = 8


@dataclass(frozen=True)
class Search:
    """`match` says how `places` answer the name: exactly, by holding it, or by being spelt much like it."""

    name: str
    match: Literal["exact", "partial", "similar"]
    places: list[PlaceName]

    @property
    def place(self) -> PlaceName | None:
        """The place, only where there is no doubt which is meant."""
        return self.places[0] if self.match == "exact" and len(self.places) == 1 else None


def search_places(session: Session, name: str) -> Search:
    """Any of a place's spellings finds it, and so does its id."""
    if not (wanted := squash(name)):
        raise UsageError("Give the name of a place, like Yokohama.")
    if not (places := load_places(session)):
        raise NotFoundError("This office has no place names; load them with `chartdb gazetteer import FILE`.")
    spelt = by_spelling(places.values())
    if exact := [place for place in places.values() if place.place_id == place_id_of(name)] + spelt[wanted]:
        return Search(name, "exact", list(dict.fromkeys(exact)))
    holding = sorted((form.find(wanted), len(form), form) for form in spelt if wanted in form and spelt[form])
    # Within a Roman word a few letters mean nothing, but a kanji does.
    forms = [form for at, _, form in holding if not at or not wanted.isascii() or len(wanted) > 4]
    # Half is as alike as two names of two kanji can be.
    cutoff = 0.6 if wanted.isascii() else 0.5
    similar = (
        [] if forms else get_close_matches(wanted, spelt.keys() - {wanted}, _SPELLINGS_SUGGESTED, cutoff)
    )
    found = dict.fromkeys(place for form in forms or similar for place in spelt[form])
    return Search(name, "partial" if forms else "similar", list(found))


def by_spelling(places: Iterable[PlaceName]) -> dict[str, list[PlaceName]]:
    spelt = defaultdict(list)
    for place in places:
        for form in _forms(place):
            spelt[form].append(place)
    return spelt


def _forms(place: PlaceName) -> set[str]:
    """`Itsuku Shima (Miyajima)` holds two names, and so does `Kazan (Io) Retto`."""
    forms = [fold(spelling) for spelling in place.spellings if spelling]
    for parts in list(filter(None, map(_BRACKETED.fullmatch, forms))):
        forms += [parts[1] + parts[3], parts[2] + parts[3]]
    return set(filter(None, map(squash, forms)))

"""The office's gazetteer, as names for maps and index pages."""

import re

from sqlalchemy import column, select, table
from sqlalchemy.orm import Session

from chartdb.rendering.language import Bilingual
from chartdb.rendering.maps.place_labels import Place, with_packaged

# The gazetteer's package builds on the catalogue, so its model cannot be imported here.
_GAZETTEER = table("place_name", *map(column, ("place_id", "name", "kanji", "kana", "kind", "lat", "lon")))
_KINDS = {
    "sea": re.compile(r"(?i)\b(?:sea|bay|gulf|strait|channel|sound|fjord|bank|shoal)s?\b|湾|海峡|水道|灘"),
    "island": re.compile(r"(?i)\b(?:island|islet|atoll|archipelago)s?\b|島$"),
}
# An index number after a name, as the World Port Index has.
_CODE = re.compile(r"\s*\(\d+\)$")
_AREA_DEGREES = 0.2


def map_places(session: Session) -> list[Place]:
    """The office's places first, then the packaged ones."""
    own = []
    for row in session.execute(select(_GAZETTEER).order_by(_GAZETTEER.c.place_id)):
        name = Bilingual(_CODE.sub("", row.name or "") or row.name, row.kanji or row.kana)
        if kind := next((kind for kind, words in _KINDS.items() if words.search(row.kind or "")), None):
            own.append(Place(kind, name, row.lat, row.lon, _AREA_DEGREES, _AREA_DEGREES))
        else:
            own.append(Place("port", name, row.lat, row.lon))
    return with_packaged(own)

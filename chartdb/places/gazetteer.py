"""Each place with the charts that show it on one day."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
from sqlalchemy.orm import Session

from chartdb.catalogue.placement import placement
from chartdb.charts.areas.sea_areas import AreaTree, load_areas
from chartdb.charts.letterhead import office_name
from chartdb.charts.retrieval.hits import Hit
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.retrieval.sweep import Sweep
from chartdb.places.names import PlaceName, load_places
from chartdb.rendering.language import Bilingual


@dataclass
class Entry:
    """`charts` come largest scale first, and `pages` are the catalogue's pages for the first of them."""

    place: PlaceName
    charts: list[Hit] = field(default_factory=list)
    near: list[Hit] = field(default_factory=list)
    pages: tuple[str, ...] = ()


@dataclass(frozen=True)
class Gazetteer:
    day: date
    office: str
    entries: list[Entry]
    area_names: Mapping[str, str]

    @property
    def uncharted(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.charts]


def compile_gazetteer(session: Session, day: date) -> Gazetteer:
    places = list(load_places(session).values())
    entries = [Entry(place) for place in places]
    sweep = Sweep([place.lat for place in places], [place.lon for place in places])
    panels = Lookup(session, day).panels()
    for at, hit in sweep.pairs(panels, day):
        entries[at].charts.append(hit)
    near, metres = sweep.near(panels, day, np.array([place.doubt_m for place in places]))
    for (at, hit), distance_m in zip(near, metres.round(1).tolist(), strict=True):
        entries[at].near.append(replace(hit, distance_m=distance_m))
    placed = placement(session, day)
    for entry in entries:
        if entry.charts:
            entry.pages = placed.pages_of(entry.charts[0].number, entry.charts[0].plan)
    tree = AreaTree(load_areas(session))
    names = {place.sea_area: area_name(tree, place.sea_area) for place in places if place.sea_area}
    return Gazetteer(day, office_name(session), entries, names)


def area_name(tree: AreaTree, written: str) -> str:
    """As it was written, unless it names just one of the office's sea areas."""
    match tree.named(written):
        case [area] if area.name or area.local_name:
            return Bilingual(area.name, area.local_name)
    return written

"""The maps of the catalogue, which the PDF and the web page share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice, product
from string import ascii_lowercase

import shapely
from shapely.affinity import translate as moved
from shapely.geometry.base import BaseGeometry

from chartdb.catalogue.book import Book, BookPage, Placed
from chartdb.geo.plane import Box, boxes_of, extent, folded
from chartdb.progress import tracked
from chartdb.rendering.maps.graticule import limits_in_words
from chartdb.rendering.maps.index_map import IndexMap, Limits
from chartdb.rendering.maps.mercator import View
from chartdb.rendering.maps.place_labels import place_labels
from chartdb.rendering.maps.splitting import index_maps
from chartdb.rendering.report import Section, shown


@dataclass(frozen=True)
class Plate:
    """One map of an index page, with the panels of its table by their anchors."""

    code: str
    anchor: str
    map: IndexMap
    panels: dict[str, Placed]

    @property
    def area(self) -> str:
        return limits_in_words(self.map.mercator.view)

    @property
    def cells(self) -> dict[str, str]:
        """By their anchors, the keys of the panels that the map shows as cells of a grid."""
        return self.map.cells


@dataclass(frozen=True)
class Chapter:
    """An index page. `keys` show where its plates lie, if it has more than two."""

    page: BookPage
    anchor: str
    plates: list[Plate]
    keys: list[IndexMap]

    @property
    def title(self) -> str:
        return f"{self.page.page.page}  {shown(self.page.name)}"

    def table_of(self, plate: Plate) -> Section:
        """With the keys of any cells that are too small for their numbers."""
        panels = list(plate.panels.values())
        table, cells = (
            self.page.table(panels),
            {
                (plate.panels[anchor].number, plate.panels[anchor].plan): key
                for anchor, key in plate.cells.items()
            },
        )
        rows = [
            [row[0], cells.get(key), *row[1:]]
            for row, key in zip(table.rows, self.page.row_keys(panels), strict=True)
        ]
        return replace(table, headings=(table.headings[0], "Cell", *table.headings[1:]), rows=rows)

    def title_of(self, plate: Plate) -> str:
        return f"{plate.code}  {shown(self.page.name)}"


def chapters_of(book: Book) -> list[Chapter]:
    pages = tracked(book.pages, "Laying out the index maps")
    codes = {page.page.page.lower() for page in book.pages}
    return [_chapter(page, f"page-{at}", codes) for at, page in enumerate(pages, 1)]


def drawn(index_map: IndexMap, book: Book) -> str:
    return index_map.as_svg(partial(place_labels, book.places))


def key_maps(chapters: Sequence[Chapter]) -> list[IndexMap]:
    pages = [_area(each.page.page.box, each.page.page.page, each.anchor, each.page.name) for each in chapters]
    return index_maps(pages, is_key=True) if pages else []


def traced_edges(placed: Placed) -> BaseGeometry | None:
    """None if every edge is drawn. A flag belongs to the edge that ends at its vertex."""
    outline = placed.panel.outline
    if outline is None or not outline.trace:
        return None
    ring = outline.parts[0][0]
    edges = [(ring[at - 1], ring[at]) for at, flag in enumerate(outline.trace) if flag == "1"]
    # The flags go with the chart's own datum, whose shift is as good as even over one outline.
    own, shifted = outline.extent, extent(boxes_of(placed.ground))
    east = (shifted.west - own.west + 180) % 360 - 180 if own.east - own.west < 360 else 0
    return moved(shapely.MultiLineString(edges), east, shifted.south - own.south)


def _chapter(page: BookPage, anchor: str, taken: set[str]) -> Chapter:
    panels = {f"{anchor}-panel-{at}": placed for at, placed in enumerate(page.panels, 1)}
    limits = [
        Limits(placed.ground, shown(placed.label), name, shown(placed.title), traced_edges(placed))
        for name, placed in panels.items()
    ]
    maps = index_maps(limits, page.page.box)
    codes = islice(_lettered(page.page.page, taken), len(maps)) if len(maps) > 1 else [page.page.page]
    plates = []
    for at, (code, each) in enumerate(zip(codes, maps, strict=True), 1):
        on_it = {limits.anchor for limits in each.shown}
        own = {name: placed for name, placed in panels.items() if name in on_it}
        plates.append(Plate(code, f"{anchor}-map-{at}", each, own))
    areas = [_area(plate.map.mercator.view, plate.code, plate.anchor, plate.area) for plate in plates]
    return Chapter(page, anchor, plates, index_maps(areas, is_key=True) if len(plates) > 2 else [])


def _lettered(code: str, taken: set[str]) -> Iterator[str]:
    """1a, 1b ... 1z, 1aa, without any that is the code of another page."""
    stem = code if code[-1].isdigit() else f"{code}-"
    codes = (
        stem + "".join(letters) for size in count(1) for letters in product(ascii_lowercase, repeat=size)
    )
    return (each for each in codes if each.lower() not in taken)


def _area(box: Box | View, code: str, anchor: str, name: str) -> Limits:
    return Limits(folded(shapely.box(*box)), code, anchor, shown(name))

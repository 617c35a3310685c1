"""The catalogue as one web page, in which outlines and rows link to each other."""

from dataclasses import dataclass

from chartdb.catalogue.book import Book
from chartdb.catalogue.index_maps import Chapter, Plate, chapters_of, drawn, key_maps
from chartdb.progress import tracked
from chartdb.rendering.pages import render_page
from chartdb.rendering.report import Section, is_number, shown


@dataclass(frozen=True)
class _Table:
    """Each row comes with an anchor, or None. The cell in the column `linked` is the link."""

    title: str
    empty: str
    headings: list[str]
    numeric: list[bool]
    rows: list[tuple[str | None, list[str]]]
    linked: int


def book_page(book: Book) -> str:
    chapters = chapters_of(book)
    plates = [(chapter, plate) for chapter in chapters for plate in chapter.plates]
    first_rows = {
        placed.number: anchor
        for _, plate in reversed(plates)
        for anchor, placed in reversed(plate.panels.items())
    }
    return render_page(
        "catalogue.html",
        book=book,
        cover=list(map(shown, book.cover_lines())),
        keys=key_maps(chapters) if book.is_whole else [],
        chapters=chapters,
        drawn=drawn,
        drawings={plate.anchor: drawn(plate.map, book) for _, plate in tracked(plates, "Drawing the maps")},
        tables={plate.anchor: _plate_table(chapter, plate) for chapter, plate in plates},
        indexes=[_index(section, first_rows) for section in book.indexes()] if book.is_whole else [],
    )


def _plate_table(chapter: Chapter, plate: Plate) -> _Table:
    panels = list(plate.panels.values())
    anchors = {(placed.number, placed.plan): anchor for anchor, placed in plate.panels.items()}
    return _table(chapter.table_of(plate), [anchors.get(key) for key in chapter.page.row_keys(panels)], 0)


def _index(section: Section, first_rows: dict[str, str]) -> _Table:
    column = list(section.headings).index("Chart") if "Chart" in section.headings else 0
    return _table(section, [first_rows.get(shown(row[column])) for row in section.rows], column)


def _table(section: Section, anchors: list[str | None], linked: int) -> _Table:
    """Without the columns that are empty throughout."""
    section = section.in_language()
    rows = list(section.rows)
    kept = [at for at in range(len(section.headings)) if at == linked or any(shown(row[at]) for row in rows)]
    return _Table(
        section.title,
        section.empty,
        [section.headings[at] for at in kept],
        [any(is_number(row[at]) for row in rows) for at in kept],
        [(anchor, [shown(row[at]) for at in kept]) for anchor, row in zip(anchors, rows, strict=True)],
        kept.index(linked),
    )

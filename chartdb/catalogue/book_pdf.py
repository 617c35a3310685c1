"""The catalogue as a PDF book. It is set a part at a time, since Typst holds all of a part in memory."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from io import BytesIO
from itertools import accumulate
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.constants import PageLabelStyle

from chartdb.catalogue.book import Book
from chartdb.catalogue.index_maps import Chapter, chapters_of, drawn, key_maps
from chartdb.progress import tracked
from chartdb.rendering.language import translate
from chartdb.rendering.maps.index_map import IndexMap
from chartdb.rendering.pdf import PORTRAIT, Table, render_pdf
from chartdb.rendering.report import Section, shown

_ROWS_IN_A_PART = 350
_ROWS_FOR_A_MAP = 40
_SMALLER_TYPE = 0.9  # than a report's, which leaves the titles room among ten columns
_LEGEND = (
    "A number has the colour of its outline. A square marks a chart or plan too small to draw. "
    "A lettered inset enlarges the dashed frame of that letter, or shows charts far away. "
    "Mercator projection. Not for navigation."
)


@dataclass(frozen=True)
class _Leaf:
    """What starts on a new page. `level` is its depth in the contents; with 0 it is not listed."""

    title: str
    level: int
    maps: Sequence[IndexMap] = ()
    table: dict[str, Any] = field(default_factory=dict)
    area: str = ""
    legend: str = ""

    @property
    def weight(self) -> int:
        return len(self.table.get("rows", ())) + _ROWS_FOR_A_MAP * len(self.maps)


def book_pdf(book: Book) -> bytes:
    writer = PdfWriter()
    listed: list[tuple[_Leaf, int]] = []
    for leaves in tracked(_parts(list(_leaves(book))), "Setting the book"):
        before = len(writer.pages)
        part = _set_leaves(book, leaves, before + 1)
        # The template gives each leaf one bookmark, which tells the page that it fell on.
        starts = [
            part.get_destination_page_number(mark) or 0 for mark in part.outline if isinstance(mark, dict)
        ]
        listed += [(leaf, before + start) for leaf, start in zip(leaves, starts, strict=True) if leaf.level]
        writer.append(part, import_outline=False)
    front = _add_front(writer, book, listed) if book.is_whole else 0
    parent = None
    for leaf, page in listed:
        title = f"{leaf.title}  {leaf.area}".strip()
        mark = writer.add_outline_item(
            title=title, page_number=front + page, parent=parent if leaf.level > 1 else None, is_open=False
        )
        parent = mark if leaf.level == 1 else parent
    writer.add_metadata({"/Title": translate("Chart catalogue"), "/Author": shown(book.office)})
    writer.page_mode = "/UseOutlines"
    writer.write(pdf := BytesIO())
    return pdf.getvalue()


def _leaves(book: Book) -> Iterator[_Leaf]:
    chapters = chapters_of(book)
    if book.is_whole and chapters:
        names = Section("", ("Index page", "Name"), [(each.page.page, each.name) for each in book.pages])
        yield _Leaf(translate("Key to the index pages"), 1, key_maps(chapters), _as_data(names))
    for chapter in chapters:
        yield from _chapter_leaves(chapter)
    for section in book.indexes() if book.is_whole else ():
        yield from _index_leaves(section)


def _chapter_leaves(chapter: Chapter) -> Iterator[_Leaf]:
    if chapter.keys:
        legend = translate("Key to the maps of this index page.")
        yield _Leaf(chapter.title, 1, chapter.keys, legend=legend)
    for plate in chapter.plates:
        table = _as_data(chapter.table_of(plate))
        area = plate.area if len(chapter.plates) > 1 else ""
        yield _Leaf(
            chapter.title_of(plate), 2 if chapter.keys else 1, [plate.map], table, area, translate(_LEGEND)
        )


def _index_leaves(section: Section) -> Iterator[_Leaf]:
    table = _as_data(section)
    if table["rows"]:
        yield _Leaf(table["title"], 1, table=table)


def _as_data(section: Section) -> dict[str, Any]:
    table = Table(_numbered(section).in_language()).as_data(PORTRAIT / _SMALLER_TYPE)
    return table | {"size": table["size"] * _SMALLER_TYPE, "leading": 0.33}


def _numbered(section: Section) -> Section:
    """A plan repeats its sheet's number, since the page may turn between them."""
    if section.headings[0] != "Chart":
        return section
    rows = accumulate(section.rows, lambda above, row: [row[0] or above[0], *row[1:]])
    return replace(section, rows=list(rows))


def _parts(leaves: list[_Leaf]) -> list[list[_Leaf]]:
    parts: list[list[_Leaf]] = []
    for leaf in (piece for whole in leaves for piece in _pieces(whole)):
        if not parts or sum(each.weight for each in parts[-1]) + leaf.weight > _ROWS_IN_A_PART:
            parts.append([])
        parts[-1].append(leaf)
    return parts


def _pieces(leaf: _Leaf) -> Iterator[_Leaf]:
    rows = leaf.table.get("rows", ())
    yield replace(leaf, table=leaf.table | {"rows": rows[:_ROWS_IN_A_PART]}) if rows else leaf
    for start in range(_ROWS_IN_A_PART, len(rows), _ROWS_IN_A_PART):
        yield _Leaf(leaf.title, 0, table=leaf.table | {"rows": rows[start : start + _ROWS_IN_A_PART]})


def _set_leaves(book: Book, leaves: list[_Leaf], first_page: int) -> PdfReader:
    drawings: dict[str, str] = {}

    def figure(index_map: IndexMap) -> dict[str, str]:
        drawings[name := f"map-{len(drawings)}.svg"] = drawn(index_map, book)
        labels = ", ".join(limits.label for limits in index_map.enclosing)
        return {"file": name, "note": labels and f"{translate('Covering the whole of this map:')} {labels}"}

    data = [vars(leaf) | {"maps": [figure(each) for each in leaf.maps]} for leaf in leaves]
    return _set("catalogue.typ", book, {"leaves": data, "first_page": first_page}, drawings)


def _add_front(writer: PdfWriter, book: Book, listed: list[tuple[_Leaf, int]]) -> int:
    """The cover and contents are numbered apart, so the body's numbers hold. Returns their count of pages."""
    entries = [
        {"title": leaf.title, "area": leaf.area, "level": leaf.level, "page": page + 1}
        for leaf, page in listed
    ]
    front = _set(
        "catalogue_front.typ",
        book,
        {"contents": translate("Contents"), "entries": entries, "preface": book.front_matter()},
        {},
    )
    writer.merge(0, front, import_outline=False)
    marks = [mark for mark in front.outline if isinstance(mark, dict)]
    writer.add_outline_item(
        title=translate("Contents"), page_number=front.get_destination_page_number(marks[-1])
    )
    # The body starts on a right-hand page, so that its even pages face the odd ones after them.
    if (count := len(front.pages)) % 2:
        writer.insert_blank_page(front.pages[0].mediabox.width, front.pages[0].mediabox.height, count)
        count += 1
    writer.set_page_label(0, count - 1, PageLabelStyle.LOWERCASE_ROMAN)
    if len(writer.pages) > count:
        writer.set_page_label(count, len(writer.pages) - 1, PageLabelStyle.DECIMAL, start=1)
    return count


def _set(template: str, book: Book, data: dict[str, Any], drawings: dict[str, str]) -> PdfReader:
    common = {
        "title": translate("Chart catalogue"),
        "office": book.office,
        "cover": list(map(shown, book.cover_lines())),
    }
    return PdfReader(BytesIO(render_pdf(template, common | data, drawings)))

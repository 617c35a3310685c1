"""The catalogue in each format."""

from dataclasses import asdict
from typing import Any

from chartdb.catalogue.book import TABLE_HEADINGS, Book
from chartdb.rendering.report import Report, Section

_KEYS = ("number", "plan", "int_number", "title", "scale", "edition_date", "datum", "sheet_size", "price")


def catalogue_report(book: Book) -> Report:
    """The tables of all the pages make one section, so that a workbook can filter them."""
    rows = [
        [page.page.page, page.name, number, *row[1:]]
        for page in book.pages
        for (number, _), row in zip(page.row_keys(), page.table().rows, strict=True)
    ]
    by_page = Section("Index pages", ("Index page", "Name", *TABLE_HEADINGS), rows)
    every = [
        [sheet.number, *sheet.row(panel, is_data=True)[1:], ", ".join(sheet.pages)]
        for sheet in book.sheets
        for panel in sheet.edition.panels
    ]
    numerical = Section("Numerical index", (*TABLE_HEADINGS, "Index page"), every)

    def data() -> dict[str, Any]:
        return {
            "date": book.day,
            "last_notice": book.last_notice,
            "pages": [
                asdict(page.page)
                | {"charts": [{"number": each.number, "plan": each.plan} for each in page.panels]}
                for page in book.pages
            ],
            "charts": [
                dict(zip(_KEYS, sheet.row(sheet.edition.panels[0], is_data=True), strict=True))
                | {"pages": sheet.pages}
                for sheet in book.sheets
            ],
        }

    def pdf() -> bytes:
        from chartdb.catalogue.book_pdf import book_pdf

        return book_pdf(book)

    def html() -> str:
        from chartdb.catalogue.book_page import book_page

        return book_page(book)

    return Report(
        "Chart catalogue",
        [numerical, by_page, *book.indexes()[1:]] if book.is_whole else [by_page],
        data,
        book.cover_lines(),
        flat=Section("", (*_KEYS, "pages"), every)
        if book.is_whole
        else Section("", ("page", "name", *_KEYS), rows),
        own={"pdf": pdf, "html": html},
        office=book.office,
    )

"""Reports as workbooks: a sheet for each section, with frozen headings and filters, ready to print."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import xlsxwriter

from chartdb.errors import ChartdbError
from chartdb.rendering.language import translate
from chartdb.rendering.plain import width_of
from chartdb.rendering.report import Report, Scale, Section, Value, in_language, shown

_MOST_ROWS = 1_048_575
_LONGEST_TEXT = 32_767
_ROWS_THAT_SET_WIDTHS = 1000
_WIDEST_COLUMN = 60
_LINE, _TALLEST_ROW = 15, 409
_A4 = 9


def as_workbook(report: Report) -> bytes:
    buffer, report = io.BytesIO(), in_language(report)
    with workbook(buffer, report.title) as book:
        for section in report.sections:
            book.add_section(section)
        if notes := [[note] for note in (report.office, *report.notes) if note]:
            book.add_section(Section(translate("Notes"), [report.title], notes))
    return buffer.getvalue()


@contextmanager
def workbook(buffer: io.BytesIO, title: str) -> Iterator["Workbook"]:
    with xlsxwriter.Workbook(buffer, {"constant_memory": True, "remove_timezone": True}) as book:
        # A fixed date, so that the same report gives the same bytes.
        book.set_properties({"title": title, "created": datetime(2000, 1, 1)})
        yield Workbook(book, title)


def _lines_of(text: str) -> int:
    """How many lines a cell's text takes once it is wrapped."""
    if len(text) <= _WIDEST_COLUMN // 2 and "\n" not in text:
        return 1
    widths = map(width_of, text.split("\n"))
    return sum(1 + int(width * 1.1 // _WIDEST_COLUMN) if width > _WIDEST_COLUMN else 1 for width in widths)


class Workbook:
    def __init__(self, book: Any, title: str = "") -> None:
        self.book = book
        self._header = "&L" + title[:100].replace("&", "&&")
        self._heading = book.add_format({"bold": True, "bg_color": "#DCE6F1", "bottom": 1, "valign": "top"})
        self._long_text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        number_formats = {
            str: "@",
            int: "#,##0",
            float: "General",
            Decimal: "#,##0.00",
            Scale: '"1:"#,##0',
            date: "yyyy-mm-dd",
            datetime: "yyyy-mm-dd hh:mm:ss",
        }
        self._formats = {
            kind: book.add_format({"num_format": text, "valign": "top"})
            for kind, text in number_formats.items()
        }

    def add_section(self, section: Section, text_columns: Sequence[int] = ()) -> Any:
        """Write a sheet, streaming its rows. What is typed later into `text_columns` stays text too."""
        sheet = self.book.add_worksheet(self._sheet_name(section.title))
        rows = iter(section.rows)
        sample = list(islice(rows, _ROWS_THAT_SET_WIDTHS))
        for column, heading in enumerate(section.headings):
            texts = (line for row in sample for line in shown(row[column]).split("\n"))
            widest = max(map(width_of, texts), default=0)
            width = min(_WIDEST_COLUMN, max(widest + 2, width_of(heading) + 4))
            sheet.set_column(column, column, width, self._formats[str] if column in text_columns else None)
            sheet.write_string(0, column, heading, self._heading)
        last = 0
        for last, row in enumerate(chain(sample, rows), 1):
            if last > _MOST_ROWS:
                raise ChartdbError(f"{section.title} has more rows than a sheet holds; write it as CSV.")
            # Not every program makes room for wrapped text by itself.
            lines = max((_lines_of(shown(cell)) for cell in row if isinstance(cell, str)), default=1)
            if lines > 1:
                sheet.set_row(last, min(_TALLEST_ROW, _LINE * lines))
            for column, value in enumerate(row):
                if value is not None:
                    self._write(sheet, last, column, value)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, last, len(section.headings) - 1)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_header(self._header)
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def _write(self, sheet: Any, row: int, column: int, value: Value) -> None:
        if isinstance(value, str | bool):
            text = shown(value)
            if len(text) > _LONGEST_TEXT:
                raise ChartdbError(f"'{text[:40]}...' is too long for a workbook's cell; use another format.")
            style = self._long_text if _lines_of(text) > 1 else self._formats[str]
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would pass this through as markup.
                sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
            elif text:
                sheet.write_string(row, column, text, style)
        elif isinstance(value, date):
            if value.year > 1900:
                sheet.write_datetime(row, column, value, self._formats[type(value)])
            else:
                sheet.write_string(row, column, shown(value))
        else:
            whole = isinstance(value, Decimal) and value.as_tuple().exponent == 0
            sheet.write_number(row, column, value, self._formats[int if whole else type(value)])

    def _sheet_name(self, title: str) -> str:
        name = re.sub(r"[\[\]:*?/\\']", " ", title).strip()[:27] or "Sheet"
        taken = {sheet.name.lower() for sheet in self.book.worksheets()}
        # Excel keeps the name History for itself.
        return f"{name} {len(taken) + 1}" if name.lower() in taken | {"history"} else name

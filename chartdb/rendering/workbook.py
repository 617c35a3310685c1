"""Reports as workbooks: a sheet for each section, with frozen headings and filters, ready to print."""

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_range

from chartdb.errors import ChartdbError
from chartdb.rendering.language import translate
from chartdb.rendering.report import Report, Scale, Section, Value, in_language, is_number, shown
from chartdb.rendering.terminal import width_of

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


def _style_of(value: Value) -> object:
    if isinstance(value, Decimal):
        return {0: int, -3: "thousandths"}.get(int(value.as_tuple().exponent), Decimal)
    return type(value) if is_number(value) else str


class Formula(NamedTuple):
    """A formula of our own, with the value to show where it is not calculated."""

    text: str
    value: Value


class Workbook:
    def __init__(self, book: Any, title: str = "") -> None:
        self.book = book
        self._header = "&L" + title[:120].replace("&", "&&")
        heading = {"bold": True, "bg_color": "#DCE6F1", "bottom": 1}
        self._text_heading = book.add_format(heading | {"indent": 1})
        self._figure_heading = book.add_format(heading | {"align": "right", "indent": 2})
        self._long_text = book.add_format(
            {"num_format": "@", "text_wrap": True, "valign": "vcenter", "indent": 1}
        )
        number_formats: dict[object, str] = {
            str: "@",
            int: "#,##0",
            float: "General",
            Decimal: "#,##0.00#",
            "thousandths": "#,##0.000",
            Scale: '"1:"#,##0',
            date: "yyyy-mm-dd",
            datetime: "yyyy-mm-dd hh:mm:ss",
        }
        self._formats = {
            kind: book.add_format({"num_format": text, "valign": "vcenter", "indent": int(kind is str)})
            for kind, text in number_formats.items()
        }
        self._totals = {
            kind: book.add_format({"num_format": text, "bold": True, "top": 1, "indent": int(kind is str)})
            for kind, text in number_formats.items()
        }
        self._to_fill_in = book.add_format({"num_format": "0", "bg_color": "#FFF8DC", "border": 1})

    def add_section(
        self,
        section: Section,
        text_columns: Sequence[int] = (),
        totals: Sequence[Value] = (),
        to_fill_in: int | None = None,
    ) -> Any:
        """Write a sheet, streaming its rows. What is typed later into `text_columns` stays text too.

        Each figure of `totals` is written under its column, as the value of a formula that sums it.
        """
        sheet = self.book.add_worksheet(self._sheet_name(section.title))
        rows = iter(section.rows)
        sample = list(islice(rows, _ROWS_THAT_SET_WIDTHS))
        for column, heading in enumerate(section.headings):
            cells = [row[column] for row in (*sample, totals) if row]
            texts = (shown(cell.value if isinstance(cell, Formula) else cell) for cell in cells)
            widest = max((width_of(line) for text in texts for line in text.split("\n")), default=0)
            width = min(_WIDEST_COLUMN, max(widest + 4, width_of(heading) + 4))
            sheet.set_column(column, column, width, self._formats[str] if column in text_columns else None)
            has_text = any(isinstance(row[column], str) for row in sample)
            sheet.write_string(0, column, heading, self._text_heading if has_text else self._figure_heading)
        last = 0
        for last, row in enumerate(chain(sample, rows), 1):
            if last > _MOST_ROWS:
                raise ChartdbError(f"{section.title} has more rows than a sheet holds; write it as CSV.")
            lines = max([self._write(sheet, last, column, value) for column, value in enumerate(row)])
            # Not every program makes room for wrapped text by itself.
            if lines > 1:
                sheet.set_row(last, min(_TALLEST_ROW, _LINE * lines))
            if to_fill_in is not None:
                sheet.write_blank(last, to_fill_in, None, self._to_fill_in)
        # An empty row keeps the totals out of a sort or a filter.
        for column, total in enumerate(totals):
            style = self._totals[_style_of(total)]
            if is_number(total):
                sheet.write_formula(
                    last + 2, column, f"=SUM({xl_range(1, column, last + 1, column)})", style, total
                )
            else:
                sheet.write(last + 2, column, shown(total), style)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, last, len(section.headings) - 1)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_header(self._header)
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def _write(self, sheet: Any, row: int, column: int, value: Value | Formula) -> int:
        """Write a cell, and say how many lines it takes."""
        if isinstance(value, str | bool):
            return self._write_text(sheet, row, column, value if type(value) is str else shown(value))
        if isinstance(value, Formula):
            style = self._formats[_style_of(value.value)] if is_number(value.value) else None
            sheet.write_formula(row, column, value.text, style, value.value)
        elif isinstance(value, date):
            if value.year <= 1900:
                return self._write_text(sheet, row, column, shown(value))
            sheet.write_datetime(row, column, value, self._formats[type(value)])
        elif value is not None:
            sheet.write_number(row, column, value, self._formats[_style_of(value)])
        return 1

    def _write_text(self, sheet: Any, row: int, column: int, text: str) -> int:
        if len(text) > _LONGEST_TEXT:
            raise ChartdbError(f"'{text[:40]}...' is too long for a workbook's cell; use another format.")
        lines = _lines_of(text)
        style = self._long_text if lines > 1 else self._formats[str]
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would pass this through as markup.
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
        elif text:
            sheet.write_string(row, column, text, style)
        return lines

    def _sheet_name(self, title: str) -> str:
        name = re.sub(r"[\[\]:*?/\\']", " ", title).strip()[:27] or "Sheet"
        taken = {sheet.name.lower() for sheet in self.book.worksheets()}
        # Excel keeps the name History for itself.
        return f"{name} {len(taken) + 1}" if name.lower() in taken | {"history"} else name

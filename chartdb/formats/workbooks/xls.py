"""The details of an .xls workbook, from xlrd."""

import io

import xlrd

from chartdb.formats.workbooks.details import ERROR, Details
from chartdb.formats.workbooks.number_formats import formatted


def xls_details(content: bytes) -> Details:
    details = Details()
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = {key: known.format_str or "" for key, known in book.format_map.items()}
    for sheet in book.sheets():
        details.hidden_rows[sheet.name] = {row for row, about in sheet.rowinfo_map.items() if about.hidden}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.value != "" and book.font_list[book.xf_list[cell.xf_index].font_index].struck_out:
                    details.struck_rows[sheet.name].add(row)
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    details.cells[sheet.name][row, column] = xlrd.error_text_from_code.get(cell.value, ERROR)
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    number_format = formats.get(book.xf_list[cell.xf_index].format_key, "")
                    if text := formatted(float(cell.value), number_format):
                        details.cells[sheet.name][row, column] = text
    return details

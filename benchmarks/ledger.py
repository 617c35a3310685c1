"""The ledger workbook at office size, beside bare openpyxl writing the same cells."""

import io
import time
from datetime import date

import openpyxl
from catalogues import generated, office_with_catalogue
from offices import FIRST_DAY, add_issues

from chartdb.rendering.output import file_content
from chartdb.stock.reports.ledger import ledger_report


def main() -> None:
    with office_with_catalogue(generated(1500)) as database:
        add_issues(database, 50_000)
        started = time.perf_counter()
        with database.reading() as session:
            content = file_content(ledger_report(session, FIRST_DAY, date.today()), "xlsx")
        ours = time.perf_counter() - started
    written = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    sheets = {sheet.title: list(sheet.values) for sheet in written}
    started = time.perf_counter()
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(io.BytesIO())
    bare = time.perf_counter() - started
    print(f"Ledger workbook, {sum(map(len, sheets.values())):,} rows: {ours:.1f} s")
    print(f"Bare openpyxl, write-only: {bare:.1f} s. Ours takes {ours / bare:.2f} times that (goal: 1.5).")


if __name__ == "__main__":
    main()

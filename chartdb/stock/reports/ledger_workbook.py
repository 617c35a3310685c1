"""The ledger as a workbook. Each formula is stored with its value, for viewers that do not calculate."""

import io
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from chartdb.rendering.language import Phrase, translate
from chartdb.rendering.report import Report, Section, in_language
from chartdb.rendering.workbook import Formula, workbook
from chartdb.stock.reports.totalled import Carried, Totalled

Term = tuple[str, int | Decimal]
"""A signed part of a formula, and its value."""


def ledger_workbook(report: Report, named: Mapping[str, Totalled], carried: Carried) -> bytes:
    first = ("editions", "movements", "recipients", "months")
    parts = [*map(named.__getitem__, first), *(part for name, part in named.items() if name not in first)]
    balances, movements, recipients, months = parts[:4]
    costed, brought_forward = named["at_cost"], carried.copies
    buffer, report = io.BytesIO(), in_language(report)
    with workbook(buffer, f"{report.title}. {report.notes[0]} {report.office}") as book:
        sheets = {
            id(part): book.add_section(part.section.in_language(), totals=part.total_row) for part in parts
        }

        def total(part: Totalled, heading: str, sign: int = 1) -> Term:
            sheet, column = sheets[id(part)], xl_col_to_name(part.section.headings.index(heading))
            cell = f"{quote_sheetname(sheet.name)}!{column}{sheet.dim_rowmax + 1}"
            return f"{'+' if sign > 0 else '-'}{cell}", sign * part.totals[heading]

        def flows(part: Totalled) -> list[Term]:
            inflows = [total(part, flow) for flow in ("Opening", "Produced", "Returned", "Adjusted")]
            return inflows + [total(part, flow, -1) for flow in ("Issued", "Written off")]

        closing, issued, value = (balances.totals[heading] for heading in ("Closing", "Issued", "Value"))
        sales = recipients.totals["Sales"]
        checks = [
            ("Closing = opening + inflows - outflows", closing, flows(balances)),
            (
                "Closing = brought forward + all movements",
                closing,
                [(f"{brought_forward:+}", brought_forward), total(movements, "Quantity")],
            ),
            ("Closing = sum over the editions", closing, [total(balances, "Closing")]),
            ("Value = sum over the editions", value, [total(balances, "Value")]),
            (
                "Issued = sum over the recipients",
                issued,
                [total(recipients, "Sold"), total(recipients, "Free")],
            ),
            ("Issued = sum over the months", issued, [total(months, "Issued")]),
            ("Sales = sum over the recipients", sales, [total(recipients, "Sales")]),
            ("Sales = sum over the movements", sales, [total(movements, "Sales")]),
            ("Closing = sum over the rooms", closing, [total(named["rooms"], "Closing")]),
            ("Closing = current + obsolete", closing, [total(named["closing_stock"], "Copies")]),
            ("Cost = opening + inflows - outflows", cost := costed.totals["Closing"], flows(costed)),
            (
                "Cost = brought forward + all movements",
                cost,
                [(f"{carried.cost:+}", carried.cost), total(movements, "Cost")],
            ),
        ]
        if carried.closed_at:
            checks += [
                (
                    "Opening = the figures that the last year closed at",
                    carried.closed_at[0],
                    [total(balances, "Opening")],
                ),
                (
                    "Opening cost = the cost that the last year closed at",
                    carried.closed_at[1],
                    [total(costed, "Opening")],
                ),
            ]
        rows: Any = [_check(row, *check) for row, check in enumerate(checks, 2)]
        book.add_section(Section("Checks", ("Check", "Ledger", "Spreadsheet", "Agrees"), rows).in_language())
        book.add_section(
            Section(
                translate("Notes"),
                [report.title],
                [[note] for note in (report.office, *report.notes) if note],
            )
        )
        _plot(book.book, sheets[id(months)])
    return buffer.getvalue()


def _check(row: int, words: str, ours: int | Decimal, terms: list[Term]) -> list[Any]:
    formula, result = "".join(text for text, _ in terms).removeprefix("+"), sum(value for _, value in terms)
    verdict = Formula(f'=IF(ROUND(B{row}-C{row},3)=0,"OK","DIFFERS")', "OK" if result == ours else "DIFFERS")
    return [Phrase(words), ours, Formula(f"={formula}", result), verdict]


def _plot(book: Any, sheet: Any) -> None:
    if (last := sheet.dim_rowmax - 2) > 0:
        chart = book.add_chart({"type": "column"})
        series = {"categories": [sheet.name, 1, 0, last, 0], "values": [sheet.name, 1, 1, last, 1]}
        chart.add_series(series | {"fill": {"color": "#174A7C"}, "gap": 40})
        chart.set_title({"name": sheet.name, "name_font": {"size": 12}})
        chart.set_legend({"none": True})
        sheet.insert_chart("D2", chart, {"x_scale": 1.4})

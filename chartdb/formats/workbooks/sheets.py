"""The sheets of an .xlsx, .xls or .ods workbook, as grids of cells."""

import io
from dataclasses import dataclass

from chartdb.errors import ChartdbError
from chartdb.formats.source import Source
from chartdb.formats.values import Cell
from chartdb.formats.workbooks.details import Details
from chartdb.limits import LimitError
from chartdb.text import fold


@dataclass(frozen=True)
class Sheet:
    """`merged` has the first row, last row and column of each cell that spans rows, from 0."""

    name: str
    hidden: bool
    rows: list[list[Cell]]
    merged: list[tuple[int, int, int]]
    hidden_rows: set[int]
    struck_rows: set[int]


def read_sheets(source: Source, only: str | None = None) -> list[Sheet]:
    """Every sheet, or the one that `only` gives by name or by number."""
    try:
        sheets = _read(source)
    except (KeyboardInterrupt, SystemExit, LimitError):
        raise
    except BaseException as error:  # Damage raises all sorts, down to a panic, which is no Exception.
        raise ChartdbError(
            f"{source.name} cannot be read as a workbook: it is damaged, locked with a password, or another "
            f"kind of file ({error}). Open it in a spreadsheet and save it as .xlsx with no password."
        ) from error
    if only is None:
        return sheets
    chosen = (
        [sheet for sheet in sheets if sheet.name == only]
        or [sheet for sheet in sheets if fold(sheet.name).strip() == fold(only).strip()]
        or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == only]
    )
    if not chosen:
        names = ", ".join(sheet.name for sheet in sheets)
        raise ChartdbError(f"{source.name} has no sheet {only}. Give --sheet one of: {names}.")
    return chosen


def _read(source: Source) -> list[Sheet]:
    # Imported here so that commands which read no workbook start sooner.
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    from chartdb.formats.workbooks.size import check_size

    check_size(source)
    book = CalamineWorkbook.from_filelike(io.BytesIO(source.content))
    details = _details(source.content)
    sheets = []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        rows: list[list[Cell]] = [list(row) for row in sheet.to_python(skip_empty_area=False)]
        for (row, column), cell in details.cells[about.name].items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = cell
        merged = [(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
        hidden = about.visible != SheetVisibleEnum.Visible
        marked = details.hidden_rows[about.name], details.struck_rows[about.name]
        sheets.append(Sheet(about.name, hidden, rows, merged + details.merged[about.name], *marked))
    return sheets


def _details(content: bytes) -> Details:
    from zipfile import ZipFile

    from chartdb.formats.workbooks import ods, xls, xlsx

    if not content.startswith(b"PK"):
        return xls.xls_details(content)
    with ZipFile(io.BytesIO(content)) as archive:
        return (ods.ods_details if "content.xml" in archive.namelist() else xlsx.xlsx_details)(archive)

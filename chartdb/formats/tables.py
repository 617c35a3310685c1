"""The one reader of users' tables: it finds the header and the rows in a text file or a workbook."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from chartdb import limits
from chartdb.errors import ChartdbError, Place, Problem, RefusedError
from chartdb.formats.angles import is_coordinate
from chartdb.formats.delimited import delimiters_of, split_rows, swallows_rows
from chartdb.formats.header import TOP_ROWS, Header, count_filled, find_header, is_note
from chartdb.formats.kinds import Kind
from chartdb.formats.layout import Layout, heading_key
from chartdb.formats.rows import NoHeaderError, ReadOptions, Row, Table
from chartdb.formats.source import TABLES, Source
from chartdb.formats.unread import title_says
from chartdb.formats.values import NO_SAVED_VALUE, Cell, shown
from chartdb.formats.workbooks.sheets import Sheet, read_sheets
from chartdb.text import counted

__all__ = ["Layout", "NoHeaderError", "ReadOptions", "Row", "Table", "read_tables"]

_TOP_CHARACTERS = 100_000

_FIGURES_OF_A_POSITION = re.compile(
    r"[0-9][\s'′\"]*[NSEW]\b|°|[0-9]\.[0-9]{4}|\b(?:MILES?|RADIUS)\b", re.IGNORECASE
)
_TOTALS = {"total", "totals", "grandtotal", "sum", "合計", "総計", "計"}


def read_tables(source: Source, layout: Layout, options: ReadOptions | None = None) -> list[Table]:
    """The table of a text file, or one for each sheet of a workbook that has the header."""
    options = options or ReadOptions()
    if source.admit(TABLES, "the table", options.encoding) is Kind.WORKBOOK:
        return _read_workbook(source, layout, options)
    return [_read_text(source, layout, options)]


def headings_of(source: Source, layout: Layout, options: ReadOptions) -> Sequence[str]:
    """Those of the row most like a header, whether or not it will do."""
    if source.admit(TABLES, "the table", options.encoding) is Kind.WORKBOOK:
        headers = [find_header(sheet.rows, layout, options) for sheet in read_sheets(source, options.sheet)]
        return max(headers, key=lambda each: each.merit, default=Header()).headings
    delimiters, text = delimiters_of(source.text(options.encoding))
    return _best_header(text, delimiters, layout, options)[1].headings


def _best_header(text: str, delimiters: str, layout: Layout, options: ReadOptions) -> tuple[str, Header]:
    headers = {}
    for delimiter in delimiters:
        top: list[list[str]] = []
        with suppress(RefusedError):  # Quotes make no sense under a wrong delimiter.
            top.extend(islice(split_rows(text[:_TOP_CHARACTERS], delimiter, Place()), TOP_ROWS))
        headers[delimiter] = find_header(top, layout, options)
    return max(headers.items(), key=lambda pair: pair[1].merit)


def _read_text(source: Source, layout: Layout, options: ReadOptions) -> Table:
    place = Place(source.name)
    delimiters, text = delimiters_of(source.text(options.encoding))
    limits.ROWS.check(max(text.count("\n"), text.count("\r")), source.name)
    delimiter, header = _best_header(text, delimiters, layout, options)
    if not header.is_complete:
        raise _no_header(place, header, layout, options)
    rows = list(split_rows(text, delimiter, place))
    table, body = _table_under(header, rows, place, layout, options, delimiter)
    table.problems += source.doubts
    _check_lengths(table, body, len(header.headings))
    # With few columns, the lines of an honest cell can look like rows by chance.
    if len(header.headings) > 2 and text.count("\n") > len(rows):
        for index, cells in enumerate(body):
            if swallows_rows(rows[table.numbers[index] - 1], delimiter):
                message = 'A cell seems to hold the rows below it. Look for a stray quotation mark (").'
                if len(cells) > 4:
                    _refuse_row(table, index, message)
                else:
                    table.row(index).warn(None, message)
    return table


def _read_workbook(source: Source, layout: Layout, options: ReadOptions) -> list[Table]:
    tables, warnings = [], []
    nearest = Place(source.name), Header()
    for sheet in read_sheets(source, options.sheet):
        place = Place(source.name, sheet.name)
        header = find_header(sheet.rows, layout, options)
        if not header.headings:
            continue
        if sheet.hidden and options.sheet is None:
            warnings.append(_warning(place, "This hidden sheet was not read. To read it, give --sheet."))
        elif header.is_complete:
            found = layout.locate(options.kept(header.headings), options.mapping)
            # With nothing else to tell them apart, the rows under a chart's number are left to be its plans.
            is_bare = "outline" in layout.fields and not found.keys() & {"plan", "overprint", "status"}
            _fill_merged(sheet, header.number, found["number"] if is_bare else [])
            tables.append(_table_under(header, sheet.rows, place, layout, options)[0])
            _warn_of_marked(sheet, tables[-1])
        else:
            warnings.append(
                _warning(place, f"This sheet was not read: it lacks the headings {layout.needs}.")
            )
            nearest = max(nearest, (place, header), key=lambda each: each[1].merit)
    if not tables:
        raise _no_header(*nearest, layout, options)
    tables[0].problems.extend(warnings)
    return tables


def _warn_of_marked(sheet: Sheet, table: Table) -> None:
    """Whether the clerk meant to drop such a row cannot be told."""
    for marked, what in ((sheet.hidden_rows, "hidden"), (sheet.struck_rows, "struck out, wholly or in part")):
        if numbers := [number for number in table.numbers if number - 1 in marked]:
            others = (
                f" So are rows {', '.join(map(str, numbers[1:20]))}{', ...' * bool(numbers[20:])}."
                * bool(numbers[1:])
            )
            table.warn(
                f"This row is {what}, and was read all the same.{others} Delete what is not meant.",
                numbers[0],
            )


def _no_header(place: Place, header: Header, layout: Layout, options: ReadOptions) -> ChartdbError:
    if options.mapping:
        try:
            layout.match(options.kept(header.headings), options.mapping)
        except ChartdbError as error:
            return ChartdbError(f"{place}: {error}")
    return NoHeaderError.among(place, header.headings, layout)


def _fill_merged(sheet: Sheet, header_number: int, but: Sequence[int]) -> None:
    """A cell merged down several rows, such as the number of a chart with plans, belongs to each."""
    for top, bottom, column in sheet.merged:
        if header_number <= top < len(sheet.rows) and column < len(sheet.rows[top]) and column not in but:
            for row in sheet.rows[top + 1 : bottom + 1]:
                if column < len(row) and count_filled(row):
                    row[column] = sheet.rows[top][column]


def _table_under(
    header: Header,
    rows: Sequence[Sequence[Cell]],
    place: Place,
    layout: Layout,
    options: ReadOptions,
    delimiter: str | None = None,
) -> tuple[Table, list[Sequence[Cell]]]:
    numbers = _data_rows(header, rows, place)
    notes = _notes_among(header, rows, numbers, layout, options)
    numbers = [number for number in numbers if number not in notes]
    total = numbers.pop() if len(numbers) > 1 and _is_total(rows[numbers[-1] - 1]) else None
    body = [rows[number - 1] for number in numbers]
    table = Table(place, header.headings, body, numbers, layout, options, delimiter)
    for number, row in enumerate(rows[: header.number - len(header.rows)], 1):
        table.titles.append(title := " ".join(filter(None, map(shown, row))))
        if count_filled(row) >= max(3, count_filled(header.headings)):
            table.warn(
                "This row is above the header, so it was not read. If it is data, move it below.", number
            )
        elif layout.has_coordinates and (what := title_says(title)):
            is_given = what in table.headings or (what == "datum" and options.datum)
            if not is_given:
                advice = "a column `datum`, or --datum" if what == "datum" else "S or W with each figure"
                table.warn(
                    f"The title names a {what}, which was not read: {title[:60]!r}. Give {advice}.", number
                )
    for number in sorted(notes):
        words = " ".join(filter(None, map(shown, rows[number - 1])))
        table.warn(
            f"This row was taken for a note or a section's title, and not read: {words[:80]!r}.", number
        )
    if total:
        table.warn("This row is a total, so it was not read.", total)
    _check_unheaded(table, body, header.headings)
    return table, body


def _notes_among(
    header: Header,
    rows: Sequence[Sequence[Cell]],
    numbers: Sequence[int],
    layout: Layout,
    options: ReadOptions,
) -> set[int]:
    found = layout.locate(options.kept(header.headings), options.mapping)
    if layout.prose in found:
        return set()
    width = count_filled(header.headings)
    # Most rows are known for data by their length and last cell, which keeps a long file quick.
    sparse = [
        n
        for n in numbers
        if width < 3 or len(rows[n - 1]) < 3 or rows[n - 1][-1] == "" or rows[n - 1][1] == ""
    ]
    key = next((found[field][0] for field in ("number", "chart") if field in found), None)
    keys = (
        [shown(cell) for n in numbers for cell in rows[n - 1][key : key + 1]]
        if sparse and key is not None
        else []
    )
    # Where charts have figures for numbers, words in their place are no chart.
    is_numbered = width > 1 and sum(any(map(str.isdigit, each)) for each in keys) > 0
    repeated = {each for each, count in Counter(keys).items() if each and count > 1}
    return {
        n
        for n in sparse
        if is_note(cells := [text for cell in rows[n - 1] if (text := shown(cell))], width, is_numbered)
        and not (len(cells) > 1 and cells[0] in repeated and cells[0].isalnum())
    }


def _data_rows(header: Header, rows: Sequence[Sequence[Cell]], place: Place) -> list[int]:
    """The numbers of the rows under the header, but for empty ones and the header repeated."""
    keys = [_keys(row) for row in header.rows]
    # Most rows are known for data by their first cell, which keeps a long file quick.
    doubtful = {"", *(heading.casefold() for row in header.rows for heading in row)}
    numbers = []
    for number, row in enumerate(rows[header.number :], header.number + 1):
        if not row or str(row[0]).strip().casefold() in doubtful:
            if not count_filled(row):
                continue
            if all(shown(cell).casefold() in doubtful for cell in row):
                if _keys(row) in keys:
                    continue
                if sorted(_keys(row)) == sorted(keys[0]):
                    message = "The header is repeated in another order. Give each table a file or sheet."
                    raise RefusedError([Problem(replace(place, row=number), message)])
        numbers.append(number)
    return numbers


def _is_total(row: Sequence[Cell]) -> bool:
    """Whether a row has the word for a total, and no other word."""
    label, *sums = filter(None, map(shown, row))
    worded = any(letter.isalpha() for cell in sums if cell != NO_SAVED_VALUE for letter in cell)
    return heading_key(label) in _TOTALS and not worded


def _check_unheaded(table: Table, body: Sequence[Sequence[Cell]], headings: Sequence[str]) -> None:
    width = len(_keys(headings))
    beyond = [index for index, row in enumerate(body) if len(row) > width and count_filled(row[width:])]
    # In a workbook, or under a blank heading, they are a column. Elsewhere a stray delimiter has made them.
    is_a_column = (
        table.place.sheet or len(headings) > width or (table.has_prose and len(beyond) > len(body) / 2)
    )
    for index in beyond:
        extra = next(filter(None, map(shown, body[index][width:])))
        if (
            is_a_column
            and table.is_lenient
            and not _FIGURES_OF_A_POSITION.search(" ".join(map(shown, body[index][width:])))
        ):
            continue
        message = (
            f"The row has more cells than there are headings: {extra[:40]!r} is left over. "
            "Put quotes round a value that holds the delimiter, or give the column a heading."
        )
        _refuse_row(table, index, message)
    if is_a_column and set(beyond) - table.misshapen:
        _tell_unheaded(table, body, headings, width)
    for column, heading in enumerate(headings[:width]):
        if not heading and any(count_filled(row[column : column + 1]) for row in body):
            _tell_unheaded(table, body, headings, column)


def _tell_unheaded(
    table: Table, body: Sequence[Sequence[Cell]], headings: Sequence[str], column: int
) -> None:
    """Under a heading merged over several columns, those after the degrees hold the minutes."""
    owner = next(filter(None, reversed(headings[:column])), "")
    cells = [shown(cell) for row in body for cell in row[column : column + 1]]
    if any(is_coordinate(field) and heading == owner for field, heading in table.headings.items()) and all(
        re.fullmatch(r"[0-9.,'′″\" ]*[NSEW]?", cell) for cell in cells
    ):
        raise ChartdbError(
            f"{table.place}: column {column + 1} has no heading, and could be part of {owner!r}. "
            "Head it min, sec or hemisphere, or with any other word to leave it out."
        )
    table.warn(f"Column {column + 1} has no heading, so it was not read.")


def _check_lengths(table: Table, body: Sequence[Sequence[Cell]], width: int) -> None:
    """A delimiter too many or too few shifts a row's cells, even when nothing is left over."""
    lengths = Counter(map(len, body))
    if set(lengths) <= {width} or table.has_prose:
        return
    usual = max(width, min(lengths, key=lambda length: (-lengths[length], length)))
    for index, row in enumerate(body):
        if len(row) > usual and index not in table.misshapen:
            message = f"The row has {len(row)} cells, not {usual}. Remove the extra delimiter, or quote it."
            _refuse_row(table, index, message)
    if short := [index for index, row in enumerate(body) if len(row) < width]:
        table.row(short[0]).warn(
            None,
            f"Fewer cells than headings in {counted(len(short), 'row')}, starting here. "
            "The last columns were read as empty: check that no cell is missing before them.",
        )


def _refuse_row(table: Table, index: int, message: str) -> None:
    table.misshapen.add(index)
    table.row(index).refuse(None, message)


def _keys(row: Sequence[Cell]) -> list[str]:
    """A row as headings, up to its last filled cell."""
    keys = [heading_key(shown(cell)) for cell in row]
    while keys and not keys[-1]:
        keys.pop()
    return keys


def _warning(place: Place, message: str) -> Problem:
    return Problem(place, message, severity="warning")

"""A user's table once its header is known, whose rows collect the problems of their cells."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Literal, TypeVar, cast

from chartdb import limits
from chartdb.errors import BadValueError, ChartdbError, Check, Place, Problem
from chartdb.formats import values
from chartdb.formats.angles import is_coordinate
from chartdb.formats.dates import DateOrder, Day, order_shown_by, parse_day
from chartdb.formats.delimited import unguard
from chartdb.formats.layout import Layout, heading_key, listed
from chartdb.formats.options import GeometryDatum as GeometryDatum
from chartdb.formats.options import ReadOptions as ReadOptions
from chartdb.formats.unread import datum_in, is_vague_number, refusals, unknown_words
from chartdb.formats.values import Cell, DecimalMark
from chartdb.text import squash

T = TypeVar("T")

_LONG_FIELDS = ("outline", "trace", "text", "position")
_DITTO = (
    {
        '"',
        "''",
        "〃",
        "”",
        "“",
        "„",
        "″",
        "＂",
        ",,",
        "々",
        "同",
        "同上",
        "仝",
        '-"-',
        '- " -',
        "-〃-",
        "-//-",
    }
    | {
        case(word)
        for word in ("do.", "-do-", "ditto", "same as above", "as above", "idem", "dito")
        for case in (str, str.upper, str.capitalize)
    }
    | {"do"}
)


def _is_south_or_west(cell: Cell) -> bool:
    return str(cell)[:1].upper() in "SW-南西"


class NoHeaderError(ChartdbError):
    """No row has the headings that are needed."""

    @classmethod
    def among(cls, place: Place, headings: Sequence[str], layout: Layout) -> "NoHeaderError":
        return cls(
            f"{place}: the headings needed are {layout.needs}, but those found are {listed(headings)}. "
            "Add or rename headings, or say which is which with --map FIELD=COLUMN."
        )


class Table:
    """The rows under a header. `numbers` are theirs as the user sees them."""

    def __init__(
        self,
        place: Place,
        header: Sequence[str],
        rows: Sequence[Sequence[Cell]],
        numbers: Sequence[int],
        layout: Layout,
        options: ReadOptions,
        delimiter: str | None = None,
    ) -> None:
        self.place, self.options, self.numbers, self.layout = place, options, numbers, layout
        self.problems: list[Problem] = []
        self.misshapen: set[int] = set()  # Indexes of rows whose cells may be in the wrong columns.
        self._rows, self._delimiter = rows, delimiter
        self._columns: dict[str, list[Cell]] = {}
        self._habits: dict[tuple[str, object], set[object]] = {}
        self.titles: list[str] = []  # What stands above the header.
        self._pieces: dict[str, list[int]] = {}
        kept = options.kept(header)
        try:
            self._at = layout.match(kept, options.mapping)
            self.headings = {field: header[at] for field, at in self._at.items()}
            self._take_datum_of_headings()
            self.ignored = self._account_for(kept)
        except ChartdbError as error:
            raise type(error)(f"{place}: {error}") from error
        if strays := [name for name in options.ignore if heading_key(name) not in map(heading_key, header)]:
            self.warn(f"--ignore names no column here: {listed(strays)}.")
        self.is_lenient, self.has_prose = bool(layout.prose), layout.prose in self.headings

    def warn(self, message: str, row: int | None = None) -> None:
        self.problems.append(Problem(replace(self.place, row=row), message, severity="warning"))

    def _take_datum_of_headings(self) -> None:
        named = {
            datum: heading
            for field, heading in self.headings.items()
            if is_coordinate(field) and (datum := datum_in(heading))
        }
        if len(named) > 1 and "datum" in self.layout.fields:
            raise ChartdbError(f"The headings {listed(named.values())} name different datums. Keep to one.")
        if named and "datum" in self.layout.fields:
            [(datum, heading)] = named.items()
            if {squash(values.shown(cell)) for cell in self.column("datum") if cell} - {squash(datum)}:
                self.warn(f"The heading {heading!r} names a datum. Rows that name another were read on that.")
            self._columns["datum"] = [cell or datum for cell in self.column("datum")]
            self.headings.setdefault("datum", heading)

    def _account_for(self, header: Sequence[str]) -> list[str]:
        """The headings that are not read, once those that could change the answer are refused."""
        beside = set(map(heading_key, self.layout.beside))
        unread = {
            at: heading
            for at, heading in enumerate(header)
            if heading and at not in self._at.values() and heading_key(heading) not in beside
        }
        for field in ("outline", "trace"):
            for at in self._continuations(field, header):
                del unread[at]
        cells = {
            heading: next(
                (row[at] for row in self._rows if at < len(row) and row[at] not in (None, "")), None
            )
            for at, heading in unread.items()
        }
        filled = {heading: values.shown(cell) for heading, cell in cells.items() if cell is not None}
        is_drawn = self.place.unit != "row"
        if refused := list(refusals(self.layout, self.headings, filled, is_drawn)):
            raise ChartdbError(" ".join(refused[:3]))
        for field in self.headings.keys() & {"number", "chart"} - self.options.mapping.keys():
            self._check_number(field, [each for each in filled if field in self.layout.fields_named(each)])
        for heading in {heading for field, heading in self.headings.items() if is_coordinate(field)}:
            if words := unknown_words(heading):
                self.warn(f"In the heading {heading!r}, {' '.join(words)!r} was not understood.")
        if unread:
            self.warn(
                f"Not read: {', '.join(unread.values())}. To read such a column, give --map FIELD=COLUMN; "
                "to leave it out, --ignore COLUMN."
            )
        return list(unread.values())

    def _continuations(self, field: str, header: Sequence[str]) -> list[int]:
        """A text too long for a workbook's cell goes on in `outline 2` and so on."""
        self._pieces[field] = [
            at for at, each in enumerate(header) if field in self._at and re.fullmatch(rf"{field} \d+", each)
        ]
        return self._pieces[field]

    def _check_number(self, field: str, others: Sequence[str]) -> None:
        heading = self.headings[field]
        if not others or not is_vague_number(heading):
            return
        counts_rows = [values.shown(cell) for cell in self.column(field)] == [
            str(at + 1) for at in range(len(self))
        ]
        if counts_rows or (heading != "number" and any(map(is_vague_number, others))):
            raise ChartdbError(
                f"Both {heading!r} and {others[0]!r} could be the chart's number. "
                f'Choose, like --map {field}="{others[0]}".'
            )

    @classmethod
    def from_records(
        cls,
        place: Place,
        records: Sequence[Mapping[str, Cell]],
        layout: Layout,
        options: ReadOptions | None = None,
    ) -> "Table":
        """A table of JSON objects, whose keys are its headings."""
        options = options or ReadOptions()
        header = list(dict.fromkeys(key for record in records for key in record))
        limits.CELLS.check(len(header) * len(records), str(place))
        rows = [[record.get(key) for key in header] for record in records]
        numbers = range(1, len(rows) + 1)
        table = cls(place, header, rows, numbers, layout, options if rows else ReadOptions())
        if rows and layout.required and not layout.is_met_by(table.headings):
            raise NoHeaderError.among(place, header, layout)
        return table

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator["Row"]:
        return map(self.row, range(len(self)))

    def row(self, index: int) -> "Row":
        return Row(self, index)

    def column(self, field: str) -> list[Cell]:
        """A field's cells, trimmed, with None where they are blank or the column is absent."""
        if field not in self._columns:
            self._columns[field] = self._read_column(field)
        return self._columns[field]

    def date_order(self, field: str) -> DateOrder | None:
        """Whether day or month comes first: as the user says, else as the column's dates agree."""
        if self.options.date_order:
            return self.options.date_order
        orders = self._shown_in(field, order_shown_by)
        return next(iter(orders)) if len(orders) == 1 else None

    def decimal_mark(self, field: str) -> DecimalMark | None:
        """The mark on which a column's numbers agree. Semicolons hint at a comma, and prove nothing."""
        marks = self._shown_in(field, values.decimal_mark)
        if not marks and self._delimiter != ";":
            return "."
        return next(iter(marks)) if len(marks) == 1 else None

    def _shown_in(self, field: str, habit: Callable[[Cell], T | None]) -> set[T]:
        if (field, habit) not in self._habits:
            written = {cell for cell in self.column(field) if isinstance(cell, str)}
            self._habits[field, habit] = {shown for shown in map(habit, written) if shown}
        return cast(set[T], self._habits[field, habit])

    def is_shared(self, field: str) -> bool:
        """Whether its column is another field's too, as a corner in one cell is."""
        return list(self._at.values()).count(self._at.get(field, -1)) > 1 and is_coordinate(field)

    def says_south_or_west(self, field: str) -> bool:
        return bool(self._shown_in(field, _is_south_or_west))

    def written(self, field: str, index: int) -> Cell:
        """A cell with its spaces."""
        row, at = self._rows[index], self._at.get(field)
        return row[at] if at is not None and at < len(row) else None

    def _read_column(self, field: str) -> list[Cell]:
        if field not in self._at:
            return [None] * len(self)
        at = self._at[field]
        cells = [row[at] if at < len(row) else None for row in self._rows]
        if pieces := self._pieces.get(field):
            cells = [
                "".join(values.shown(row[each]) for each in (at, *pieces) if each < len(row))
                for row in self._rows
            ]
        if self._delimiter:
            cells = [unguard(c) if isinstance(c, str) and c.startswith(("'", "=")) else c for c in cells]
        cells = [(cell.strip() or None) if type(cell) is str else cell for cell in cells]
        if self.place.unit == "row" and not _DITTO.isdisjoint(cells):
            for index, cell in enumerate(cells):
                if cell in _DITTO:
                    above = cells[index - 1] if index else None
                    cells[index] = values.DITTO_OF_NOTHING if above is None else above
        return cells


class Row:
    """One row. `subject` names what it is about in its problems, and `failed` says that it has errors."""

    def __init__(self, table: Table, index: int) -> None:
        self.table, self._index = table, index
        self.subject = ""
        self.failed = index in table.misshapen

    @property
    def place(self) -> Place:
        return replace(self.table.place, row=self.table.numbers[self._index])

    def place_of(self, field: str | None) -> Place:
        return self.place.at(field and self.table.headings.get(field, field))

    def has(self, field: str) -> bool:
        return field in self.table.headings

    def cell(self, field: str) -> Cell:
        return self.table.column(field)[self._index]

    def is_indented(self, field: str) -> bool:
        return bool(re.match(r"\s+\S", str(self.table.written(field, self._index) or "")))

    def read(self, field: str, parser: Callable[[Cell], T], required: bool = False) -> T | None:
        """The parsed cell, or None where it is blank or has been refused."""
        cell = self.cell(field)
        if cell is None:
            if required:
                self.refuse(field, f"The {field.replace('_', ' ')} is missing. Fill it in.")
            return None
        if parser is values.decimal:  # Only the rest of the column can say what 1,200 is.
            parser = partial(parser, mark=self.table.decimal_mark(field))
        try:
            if isinstance(cell, str) and field not in _LONG_FIELDS:
                limits.FIELD_LENGTH.check(len(cell), "The text")
            values.check_computed(cell)
            if type(cell) is str and not cell.isascii() and (mended := values.without_controls(cell)) != cell:
                self.warn(field, f"A control character was read as Windows shows it: {mended[:60]!r}.")
                cell = mended
            if isinstance(cell, values.Formatted):
                with suppress(BadValueError):
                    return parser(cell)
                return parser(cell.number)
            return parser(cell)
        except BadValueError as error:
            self.refuse(field, str(error), error.check)
            return None

    def day(self, field: str, required: bool = False) -> Day | None:
        return self.read(field, partial(parse_day, order=self.table.date_order(field)), required)

    def refuse(self, field: str | None, message: str, check: Check = "item") -> None:
        self.failed = True
        self._report(field, message, check, "error")

    def warn(self, field: str | None, message: str, check: Check = "item") -> None:
        self._report(field, message, check, "warning")

    def _report(
        self, field: str | None, message: str, check: Check, severity: Literal["error", "warning"]
    ) -> None:
        value = values.shown(self.cell(field))[: limits.FIELD_LENGTH.most] if field else ""
        problem = Problem(self.place_of(field), message, check, severity, value, self.subject)
        self.table.problems.append(problem)

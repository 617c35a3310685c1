"""A user's table once its header is known, whose rows collect the problems of their cells."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, TypeVar, cast, get_args

from chartdb import limits
from chartdb.errors import BadValueError, ChartdbError, Check, Place, Problem, check_choice
from chartdb.formats import values
from chartdb.formats.dates import DateOrder, Day, order_shown_by, parse_day
from chartdb.formats.delimited import unguard
from chartdb.formats.layout import Layout, listed
from chartdb.formats.values import Cell, DecimalMark

T = TypeVar("T")
GeometryDatum = Literal["wgs84", "chart"]

_LONG_FIELDS = ("outline", "trace", "text")


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file. `mapping` gives the user's heading for a field.

    `datum` is that of the charts whose file names none, and `geometry` says which datum a geometry is on.
    """

    mapping: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    date_order: DateOrder | None = None
    ignore: Sequence[str] = ()
    datum: str | None = None
    geometry: GeometryDatum | None = None

    def __post_init__(self) -> None:
        check_choice("The date order", self.date_order, get_args(DateOrder))
        check_choice("The geometry's datum", self.geometry, get_args(GeometryDatum))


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
        self.place, self.options = place, options
        try:
            self.headings = layout.match(header, options.mapping)
        except ChartdbError as error:
            raise type(error)(f"{place}: {error}") from error
        self.ignored = [heading for heading in header if heading and heading not in self.headings.values()]
        self.is_lenient, self.has_prose = bool(layout.prose), layout.prose in self.headings
        self.problems: list[Problem] = []
        self.numbers = numbers
        self.misshapen: set[int] = set()  # Indexes of rows whose cells may be in the wrong columns.
        self._header, self._rows, self._delimiter = header, rows, delimiter
        self._columns: dict[str, list[Cell]] = {}
        self._habits: dict[tuple[str, object], set[object]] = {}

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

    def _read_column(self, field: str) -> list[Cell]:
        if field not in self.headings:
            return [None] * len(self)
        at = self._header.index(self.headings[field])
        cells = [row[at] if at < len(row) else None for row in self._rows]
        if self._delimiter:
            cells = [unguard(c) if isinstance(c, str) and c.startswith(("'", "=")) else c for c in cells]
        return [(cell.strip() or None) if isinstance(cell, str) else cell for cell in cells]


class Row:
    """One row. `subject` names what it is about in its problems, and `failed` says that it has errors."""

    def __init__(self, table: Table, index: int) -> None:
        self._table, self._index = table, index
        self.subject = ""
        self.failed = index in table.misshapen

    @property
    def place(self) -> Place:
        return replace(self._table.place, row=self._table.numbers[self._index])

    def place_of(self, field: str | None) -> Place:
        return self.place.at(field and self._table.headings.get(field, field))

    def has(self, field: str) -> bool:
        return field in self._table.headings

    def cell(self, field: str) -> Cell:
        return self._table.column(field)[self._index]

    def read(self, field: str, parser: Callable[[Cell], T], required: bool = False) -> T | None:
        """The parsed cell, or None where it is blank or has been refused."""
        cell = self.cell(field)
        if cell is None:
            if required:
                self.refuse(field, f"The {field.replace('_', ' ')} is missing. Fill it in.")
            return None
        if parser is values.decimal:  # Only the rest of the column can say what 1,200 is.
            parser = partial(parser, mark=self._table.decimal_mark(field))
        try:
            if isinstance(cell, str) and field not in _LONG_FIELDS:
                limits.FIELD_LENGTH.check(len(cell), "The text")
            values.check_computed(cell)
            return parser(cell)
        except BadValueError as error:
            self.refuse(field, str(error), error.check)
            return None

    def day(self, field: str, required: bool = False) -> Day | None:
        return self.read(field, partial(parse_day, order=self._table.date_order(field)), required)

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
        self._table.problems.append(problem)

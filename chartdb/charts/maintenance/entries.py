"""The one way into the chart file: a row of any format becomes an entry, and each field is checked alone."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, pairwise, takewhile
from typing import Any, NamedTuple

from chartdb.charts.records import CATEGORIES, CHART_TYPES, SHEET_SIZES
from chartdb.errors import BadValueError, Problem
from chartdb.formats import values
from chartdb.formats.angles import LIMITS as LIMITS
from chartdb.formats.geojson import outline_from_geojson, simple_geometries
from chartdb.formats.layout import Layout
from chartdb.formats.positions import read_coordinates, read_position
from chartdb.formats.rows import GeometryDatum, Row, Table
from chartdb.formats.values import Cell
from chartdb.geo.outlines import Outline, outline_from_wkt, outline_of, rectangle
from chartdb.text import fold, squash

UNSTATED = "Unknown"  # The datum of a file that should name one, and does not.
_LONGEST_CODE = 40
_SMALLEST_SCALE = 1_000_000_000
_PLAN_TITLE = re.compile(r"(?i)(?:plan|inset|panel)\b|分図|[-–—•・└]|\(?[a-z][.)] ")
_NOTED_SCALE = re.compile(r"(.*?\d) ?(?:\((.*)\)|((?:at|lat)\b.*))", re.IGNORECASE)
# Other lists use these headings for other things.
_VAGUE = ("type", "category", "sheet_size", "status", "event")


def _names(text: str) -> list[str]:
    return text.split(", ")


CATALOGUE = Layout(
    {
        "number": _names(
            "chart number, chart no, chart nr, chart num, chart, 海図番号, 図番号, 図番, 海図, "
            "cell name, cell, no, nr, 番号"
        ),
        "plan": _names("plan number, plan no, panel, inset, 分図, 分図番号"),
        "overprint": _names("overprint code, lattice, 加刷, 加刷図"),
        "title": _names("chart title, chart name, name, 図名, 海図名, 表題, 名称"),
        "title_ja": _names("japanese title, title japanese, name ja, 和文図名, 図名 和文"),
        "title_kana": _names("kana, kana title, 図名カナ, カナ図名, よみ, 読み, ふりがな"),
        "title_en": _names("english title, title english, name en, 英文図名, 図名 英文, 英語図名, 英名"),
        "type": _names("chart type, 図種, 種別"),
        "category": _names("区分"),
        "int_number": _names("int, int no, international number, 国際海図番号, 国際番号, INT番号"),
        "sheet_size": _names("size, 図積"),
        "scale": _names("scale denominator, natural scale, compilation scale, 縮尺, 縮尺分母"),
        "scale_note": _names("縮尺注記"),
        "datum": _names("horizontal datum, geodetic datum, hor datum, 測地系"),
        "datum_note": _names("published note, 測地系注記"),
        "edition": _names("edition number, edition no, ed, 版, 版数, 版次"),
        "edition_date": _names(
            "publication date, published, issue date, date, 刊行年月日, 刊行年月, 刊行日, 発行年月日, 発行日"
        ),
        "event": _names("publication, 刊種, 刊行区分"),
        "in_force_from": (),
        "reprinted": _names("reprint date, 補刷, 補刷年月日"),
        "withdrawn": _names("withdrawn on, withdrawal date, cancelled, 廃版, 廃刊, 廃版年月日, 廃版日"),
        "status": _names("state, active, 状態"),
        "west": _names(
            "west limit, west longitude, min lon, lon min, xmin, min x, w, 西端, 西端経度, 西限, 西"
        ),
        "south": _names(
            "south limit, south latitude, min lat, lat min, ymin, min y, s, 南端, 南端緯度, 南限, 南"
        ),
        "east": _names(
            "east limit, east longitude, max lon, lon max, xmax, max x, e, 東端, 東端経度, 東限, 東"
        ),
        "north": _names(
            "north limit, north latitude, max lat, lat max, ymax, max y, n, 北端, 北端緯度, 北限, 北"
        ),
        "outline": _names("wkt, geometry, coverage, 図郭, 包含区域"),
        "trace": _names("trace flags"),
        "irregular": _names("irregular outline"),
        "sea_areas": _names("sea area, 海域, 海域コード"),
        "pages": _names("page, catalogue pages, catalogue page, 索引図, 目録ページ"),
    },
    required=[("number",)],
)


class Drawn(NamedTuple):
    """A file's geometry. `on` is None where the file leaves open which datum that is on."""

    outline: Outline
    on: GeometryDatum | None


@dataclass
class Entry:
    """What a file says of one base chart, plan or overprint.

    `given` has a key for each field that the file has a column for, with None for a blank.
    A `partial` entry comes from a file that holds only some of a chart's panels, so the others stay.
    `if_new` has values for a chart that the office does not know yet, and `if_blank` for empty fields.
    """

    row: Row
    number: str
    plan: str | None
    overprint: str | None
    given: dict[str, Any]
    partial: bool = False
    if_new: dict[str, Any] = field(default_factory=dict)
    if_blank: dict[str, Any] = field(default_factory=dict)
    drawn: Drawn | None = None


@dataclass
class Batch:
    """All the entries of one update, and the problems of the files that they came from."""

    entries: list[Entry] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    file_problems: list[Problem] = field(default_factory=list)

    @property
    def is_incomplete(self) -> bool:
        """Whether files are missing that others list."""
        return any(problem.check == "pair" for problem in self.file_problems)

    @property
    def problems(self) -> list[Problem]:
        """Those of whole files, then each table's by row."""
        by_row = [
            sorted(dict.fromkeys(table.problems), key=lambda p: p.place.row or 0) for table in self.tables
        ]
        return self.file_problems + [problem for problems in by_row for problem in problems]

    def add(
        self, table: Table, geometries: Sequence[Any] | None = None, on: GeometryDatum | None = None
    ) -> None:
        """Read a table, with each row's GeoJSON geometry if it has such, and the datum they are `on`."""
        self.tables.append(table)
        sheet, plans = None, count(1)
        for at, row in enumerate(table):
            entry = _entry(row)
            if geometries is not None:
                _take_geometry(entry, geometries[at], table.options.geometry or on)
            if table.options.datum and not entry.given.get("datum"):
                entry.given["datum"] = table.options.datum
            if row.cell("number") is None:
                _place_under(entry, sheet if table.place.unit == "row" else None, plans)
            elif not (entry.plan or entry.overprint):
                sheet, plans = entry, count(1)
            self.entries.append(entry)


def _place_under(entry: Entry, sheet: Entry | None, plans: Iterator[int]) -> None:
    """A row with no number is a plan of the chart above only if more says so: it may just lack its number."""
    row = entry.row
    if sheet and sheet.number and (entry.plan or entry.overprint or _is_like_a_plan(entry, sheet)):
        entry.number = row.subject = sheet.number
        if sheet.given.get("datum") and row.cell("datum") is None:
            entry.given["datum"] = sheet.given["datum"]
        if not (entry.plan or entry.overprint):
            entry.plan = str(next(plans))
        row.warn("number", "The row has no number, so it was read as part of the chart above.")
    else:
        advice = f" For a plan of chart {sheet.number}, put its code in a column `plan`." if sheet else ""
        row.refuse("number", f"The number is missing. Fill it in.{advice}")


def _is_like_a_plan(entry: Entry, sheet: Entry) -> bool:
    (scale, outline), (main_scale, main) = (
        (each.given.get("scale"), each.given.get("outline")) for each in (entry, sheet)
    )
    if not (scale or outline):
        return False
    if entry.row.is_indented("title") or _PLAN_TITLE.match(entry.given.get("title") or ""):
        return True
    if not (main_scale or main):
        return not sheet.row.failed
    return bool(
        scale
        and main_scale
        and outline
        and main
        and scale < main_scale
        and main.geometry().intersects(outline.geometry())
    )


def short_code(cell: Cell) -> str:
    code = values.code(cell)
    if not code or len(code) > _LONGEST_CODE:
        raise BadValueError(f"'{code[:60]}' is no code; write 1 to {_LONGEST_CODE} characters.")
    return _without_point(code)


def _without_point(code: str) -> str:
    """A program that took a column of codes for numbers writes 2 as 2.0."""
    return re.sub(r"^(\d+)\.0$", r"\1", code)


def plan_code(cell: Cell) -> str | None:
    """None for the base chart, which may be written 0 or 00."""
    code = short_code(cell)
    return code.lstrip("0") or None if code.isdigit() else code


def one_of(what: str, choices: Mapping[Any, str]) -> Callable[[Cell], Any]:
    """A reader of a fixed set of values, each with its spellings."""

    def key(word: str) -> str:
        return squash(word) or fold(word)

    spellings = {
        key(word): value for value, words in choices.items() for word in (str(value), *_names(words))
    }

    def read(cell: Cell) -> Any:
        if (word := key(_without_point(values.text(cell)))) not in spellings:
            raise BadValueError(f"'{values.shown(cell)}' is no {what}; write {', '.join(map(str, choices))}.")
        return spellings[word]

    return read


def _scale_and_note(cell: Cell) -> tuple[Cell, str | None]:
    """As in `1:50,000 (at Lat 35°)`. A second scale is no note."""
    found = type(cell) is str and _NOTED_SCALE.fullmatch(values.text(cell))
    return (
        (found[1], found[2] or found[3])
        if found and not re.search(r"\d{3}", found[2] or found[3] or "")
        else (cell, None)
    )


def _scale(cell: Cell) -> int | None:
    if values.text(cell) in ("-", "—", "―", "－"):
        return None
    if (denominator := values.scale(_scale_and_note(cell)[0])) > _SMALLEST_SCALE:
        raise BadValueError(f"1:{denominator:,} is smaller than any chart; check its zeros.")
    return denominator


def _int_number(cell: Cell) -> str | None:
    code = re.sub(r"(?i)^int\W*", "", short_code(cell))
    return re.sub(r"^(\d)[,. ](\d{3})$", r"\1\2", code) or None  # A spreadsheet may group its thousands.


def _codes(cell: Cell) -> tuple[str, ...]:
    """Several codes in one cell. Names may hold spaces and commas, so only figures are parted by those."""
    text = _without_point(values.code(cell))
    parts = re.split(r"[;,、 ]" if re.fullmatch(r"[\d;,、 ]+", text) else r"[;、]", text)
    return tuple(dict.fromkeys(filter(None, map(str.strip, parts))))


def page_code(cell: Cell) -> str:
    return plan_code(cell) or "0"


_JAPANESE_TYPES = {1: "基本図, base", 2: "諸分図, plans", 3: "合図, combined", 4: "加刷図, overprint"}
_JAPANESE_SIZES = {"1": "全紙, 全", "2": "半紙, 1/2", "3": "四半紙, 1/4", "4": "1 1/2, 1.5"}
_READERS: dict[str, Callable[[Cell], Any]] = {
    **dict.fromkeys(
        ("title", "title_ja", "title_kana", "title_en", "scale_note", "datum", "datum_note"), values.text
    ),
    "type": one_of("chart type", {n: f"{name}, {_JAPANESE_TYPES[n]}" for n, name in CHART_TYPES.items()}),
    "category": one_of("category", CATEGORIES),
    "int_number": _int_number,
    "sheet_size": one_of(
        "sheet size", {name: f"{n}, {_JAPANESE_SIZES[n]}" for n, name in SHEET_SIZES.items()}
    ),
    "scale": _scale,
    "edition": lambda cell: short_code(cell),
    "event": one_of(
        "publication",
        {
            "new": "new chart, 新刊",
            "new edition": "改版, 改刊",
            "reprint": "補刷, 再版",
            "withdrawn": "廃版, 廃刊",
        },
    ),
    "status": one_of(
        "status",
        {
            "in force": "current, active, published, true, yes, 1, 現行, 刊行中",
            "withdrawn": "cancelled, canceled, inactive, false, no, 0, 廃版, 廃刊",
            "superseded": "旧版",
            "forthcoming": "刊行予定",
        },
    ),
    "irregular": values.flag,
    "sea_areas": _codes,
    "pages": lambda cell: tuple(map(page_code, _codes(cell))),
}


def _entry(row: Row) -> Entry:
    number = row.read("number", short_code) or ""
    row.subject = number
    given = {name: row.read(name, _reader(row, name)) for name in _READERS if row.has(name)}
    if given.get("scale") and not given.get("scale_note") and (note := _scale_and_note(row.cell("scale"))[1]):
        given["scale_note"] = note
    given |= {name: row.day(name) for name in ("edition_date", "in_force_from", "reprinted") if row.has(name)}
    if row.has("withdrawn"):
        try:
            given["withdrawn"] = values.flag(row.cell("withdrawn")) or None
        except BadValueError:
            given["withdrawn"] = row.day("withdrawn")
    _settle_events(given)
    if row.has("corner1_lat"):
        given["outline"] = _through_corners(row)
    elif not all(map(row.has, LIMITS)) and (some := [name for name in LIMITS if row.cell(name) is not None]):
        given["limits"] = _limits(row, some)
    elif any(map(row.has, (*LIMITS, "outline"))):
        given["outline"] = _outline(row)
    return Entry(row, number, row.read("plan", plan_code), row.read("overprint", short_code), given)


def _reader(row: Row, name: str) -> Callable[[Cell], Any]:
    def advising(cell: Cell) -> Any:
        try:
            return _READERS[name](cell)
        except BadValueError as error:
            advice = f'If the column means something else, give --ignore "{row.table.headings[name]}".'
            raise BadValueError(f"{error} {advice}") from None

    return (
        advising if name in _VAGUE and row.table.place.unit in ("row", "feature", "entry") else _READERS[name]
    )


def _through_corners(row: Row) -> Outline | None:
    prefixes = takewhile(lambda prefix: row.has(f"{prefix}lat"), (f"corner{at}_" for at in count(1)))
    corners = [
        read_position(row, each)
        for each in prefixes
        if (row.cell(f"{each}lat"), row.cell(f"{each}lon")) != (None, None)
    ]
    try:
        return (
            outline_of([[[(each.lon, each.lat) for each in corners if each]]])
            if corners and all(corners)
            else None
        )
    except BadValueError as error:
        row.refuse("corner1_lat", str(error), "relation")
        return None


def _settle_events(given: dict[str, Any]) -> None:
    """Leave `withdrawn` as a day, True for an unknown day, or None. A reprint's date makes no edition."""
    if other := {"withdrawn": "withdrawn", "reprint": "reprinted"}.get(given.get("event") or ""):
        del given["event"]
        day = given.pop("edition_date", None)
        given[other] = given.get(other) or day or (True if other == "withdrawn" else None)
    if given.get("status") in ("withdrawn", "in force"):
        given["withdrawn"] = given.get("withdrawn") or given["status"] == "withdrawn" or None


def _outline(row: Row) -> Outline | None:
    trace = row.read("trace", lambda cell: "".join(re.findall("[01]", values.code(cell)))) or ""
    drawn = row.read("outline", lambda cell: outline_from_wkt(values.text(cell), trace))
    if all(row.cell(limit) is None for limit in LIMITS):
        return drawn
    box = read_rectangle(row)
    if drawn and box and any(abs(a - b) > 1e-4 for a, b in zip(drawn.extent, box.extent, strict=True)):
        row.refuse("outline", "The outline and the four limits disagree; clear one of them.", "relation")
    return drawn or box


def _limits(row: Row, names: Sequence[str]) -> dict[str, float]:
    read = read_coordinates(row, {name: "lon" if name in ("west", "east") else "lat" for name in names})
    return {name: limit.degrees for name, limit in read.items()}


def read_rectangle(row: Row, limits: Mapping[str, float] | None = None) -> Outline | None:
    """The rectangle of the row's four limits, or of `limits`."""
    limits = limits or _limits(row, LIMITS)
    if len(limits) < len(LIMITS):
        return None
    west, south, east, north = (limits[name] for name in LIMITS)
    try:
        return rectangle(west, south, east, north)
    except BadValueError as error:
        row.refuse("south" if south >= north else "west", str(error), "relation")
        return None


def _take_geometry(entry: Entry, geometry: Any, on: GeometryDatum | None) -> None:
    try:
        entry.drawn = Drawn(outline, on) if (outline := outline_from_geojson(geometry)) else None
    except BadValueError as error:
        entry.row.refuse("geometry", str(error), error.check)
        return
    entry.given.setdefault("outline", None)
    rings = (
        (paths[0] for _, paths in simple_geometries(geometry))
        if outline and outline.extent.east - outline.extent.west > 90
        else ()
    )
    if (
        outline
        and outline.extent.east > 180
        and any(180 < abs(a[0] - b[0]) < 270 for ring in rings for a, b in pairwise(ring))
    ):
        entry.row.warn(
            "geometry",
            "An edge of over 180° was taken the short way, across 180°. "
            "For the long way, add a point midway.",
        )

"""Accumulation records as rows of a catalogue, so that they meet the same checks as any table."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from chartdb.charts.files.accumulation import (
    ENCODING,
    EVENTS,
    FIELDS,
    HUNDREDTHS_PER_DEGREE,
    TRUE_AT_35,
    WIDTH,
    columns_of,
)
from chartdb.charts.maintenance.entries import CATALOGUE, Batch
from chartdb.errors import BadValueError, Check, Place
from chartdb.formats.dates import from_era
from chartdb.formats.rows import ReadOptions, Row, Table
from chartdb.formats.source import Source

Cells = dict[str, str | None]

_POINT = re.compile(r"([01 ])([-+ NS])([\d ]{2})(\d{4})([-+ EW])([\d ]{3})(\d{4})", re.ASCII)
_PUBLICATION = re.compile(r"([123])(\d)([\d ]\d)([\d ]\d|  )", re.ASCII)
_SECOND_COLUMN = "\0"  # Follows a double-width character, so that an index is a column.
_COPIED = ("type", "category", "int_number", "scale", "sheet_size", "title", "title_kana")
_LABELS = {name: f"{name} in {span.columns}" for name, span in FIELDS.items()}
_HEADINGS = {name: label for name, label in _LABELS.items() if name != "count"} | {
    "event": f"event in {FIELDS['edition_date'].columns}",
    "trace": f"trace in {FIELDS['outline'].columns}",
}


@dataclass
class _Record:
    """One line, with the faults that only the record's own layout can show."""

    line: int
    text: str
    faults: list[tuple[str | None, str, Check]] = field(default_factory=list)

    def slots(self, name: str) -> list[str]:
        first, width, count = FIELDS[name]
        starts = range(first - 1, first - 1 + width * count, width)
        return [self.text[at : at + width].ljust(width).replace(_SECOND_COLUMN, "") for at in starts]

    def value(self, name: str) -> str:
        return "".join(self.slots(name)).strip()

    @property
    def number(self) -> str:
        written = self.slots("number")[0]
        return re.sub(r"^0+(?=\d)", "", written[:4].strip()) + written[4:].strip()

    @property
    def is_plan(self) -> bool:
        return bool(self.value("plan").strip("0"))

    def refuse(self, name: str, message: str, check: Check = "item") -> None:
        self.faults.append((name, message, check))

    def read(self, name: str, text: str, parser: Callable[[str], Cells]) -> Cells:
        try:
            return parser(text) if text.strip() else {}
        except BadValueError as error:
            self.refuse(name, str(error))
            return {}


def read_accumulation(source: Source, options: ReadOptions, batch: Batch) -> None:
    records = list(_records(_text_of(source, options.encoding)))
    sheets = {record.number: record for record in records if not record.is_plan}
    rows = [(record, cells) for record in records for cells in _rows(record, sheets.get(record.number))]
    table = Table(
        Place(source.name, unit="line"),
        list(_HEADINGS.values()),
        [[cells.get(name) for name in _HEADINGS] for _, cells in rows],
        [record.line for record, _ in rows],
        CATALOGUE,
        ReadOptions(_HEADINGS, datum=options.datum),
    )
    if not options.datum:
        table.warn(
            "Accumulation records name no datum, so new charts are taken to be on WGS 84. "
            "Those of 1984 were on Tokyo, about 460 m away: say which with --datum Tokyo or --datum WGS84."
        )
    start = len(batch.entries)
    batch.add(table)
    with_plans = {record.number for record in records if record.is_plan}
    for (record, cells), entry in zip(rows, batch.entries[start:], strict=True):
        if not cells.get("overprint"):
            _report(record, entry.row, record.number in with_plans)


def _report(record: _Record, row: Row, has_plans: bool) -> None:
    for name, message, check in record.faults:
        row.refuse(name if name in _HEADINGS else _LABELS.get(name or ""), message, check)
    if not record.is_plan and bool(record.value("plan")) != has_plans:
        said, found = ("no plans", "some") if has_plans else ("plans", "none")
        row.warn("plan", f"The record says that the chart has {said}, but the file has {found}.", "pair")


def _text_of(source: Source, encoding: str | None) -> str:
    if encoding:
        return source.text(encoding)
    try:
        text = source.content.decode()
    except UnicodeDecodeError:
        return source.text(ENCODING)
    # Some pairs of half-width kana are sound UTF-8 too, for letters that no kana title holds.
    by_chance = any(re.search("[\x80-\u07ff]", record.value("title_kana")) for record in _records(text))
    return source.text(ENCODING if by_chance else "utf-8")


def _records(text: str) -> Iterator[_Record]:
    lines = [_in_columns(line) for line in re.split(r"\r\n?|\n", text.rstrip("\r\n\x1a"))]
    if len(lines) == 1 and len(lines[0].rstrip()) > WIDTH:
        lines = [lines[0][at : at + WIDTH] for at in range(0, len(lines[0]), WIDTH)]
    for number, line in enumerate(lines, 1):
        if line.strip():
            record = _Record(number, line)
            if (length := len(line.rstrip())) > WIDTH:
                message = f"The record has {length} columns, not {WIDTH}. Look for what was inserted."
                record.faults.append((None, message, "item"))
            yield record


def _in_columns(line: str) -> str:
    """A line of exactly 640 characters was padded by characters; any other is counted in bytes."""
    if len(line) == WIDTH or columns_of(line) == len(line):
        return line
    return "".join(letter + _SECOND_COLUMN * (columns_of(letter) - 1) for letter in line)


def _rows(record: _Record, sheet: _Record | None) -> list[Cells]:
    """The panel's row, then one for each overprint."""
    cells: Cells = {name: record.value(name) for name in _COPIED}
    cells |= {"number": record.number, "plan": record.value("plan")}
    for name in ("scale", "int_number"):
        cells[name] = record.value(name).lstrip("0")
    for name in ("pages", "sea_areas"):
        cells[name] = ";".join(slot.strip() for slot in record.slots(name) if slot.strip(" 0"))
    for name, mark, meaning in (("scale_note", "1", TRUE_AT_35), ("irregular", "9", "yes")):
        if record.value(name) not in ("", "0", mark):
            record.refuse(name, f"'{record.value(name)}' means nothing here. Write {mark} or a blank.")
        cells[name] = meaning if record.value(name) == mark else None
    _check_keys(record, sheet)
    cells |= _coverage(record)
    publications = [slot if slot.strip(" 0") else "" for slot in record.slots("edition_date")]
    cells |= record.read("edition_date", publications[0], _publication)
    if not record.is_plan:
        return [cells, *_overprints(record, publications)]
    if sheet and record.value("overprint") not in ("", sheet.value("overprint")):
        record.refuse("overprint", "An overprint belongs to the sheet. Move it to that record.", "pair")
    return [cells]


def _check_keys(record: _Record, sheet: _Record | None) -> None:
    if record.number and not record.slots("number")[0][:4].strip().isdecimal():
        record.refuse("number", "The number must start with four digits. Write it like 0090 or 1113A.")
    if record.value("plan") and not record.value("plan").isdecimal():
        record.refuse("plan", "The plan is no number. Write 01 to 99, 00 for their sheet, or blanks.")
    if not record.value("type"):
        record.refuse("type", "The type is missing. Write 1, 2, 3 or 4.")
    elif record.is_plan and sheet and sheet.value("type") != record.value("type"):
        message = f"The plan's type differs from its sheet's, in line {sheet.line}. Make them agree."
        record.refuse("type", message, "relation")


def _publication(slot: str) -> Cells:
    if not (match := _PUBLICATION.fullmatch(slot)):
        raise BadValueError(f"'{slot}' is no publication. Write event, era, year and month, like 235704.")
    month = int(match[4]) if match[4].strip() else None
    return {"event": EVENTS[match[1]], "edition_date": str(from_era(int(match[2]), int(match[3]), month))}


def _overprints(record: _Record, publications: list[str]) -> Iterator[Cells]:
    codes = [code.strip() for code in record.slots("overprint")]
    if codes[0] and record.value("type") != "4":  # Packed to the left, with no blank for the base.
        codes.insert(0, "")
    for slot, (code, publication) in enumerate(zip(codes, [*publications, ""], strict=False)):
        if code and not publication:
            message = f"Overprint {code} has no publication in slot {slot + 1}. Add it, or clear the code."
            record.refuse("overprint", message, "pair")
        elif code:
            # The first slot is a type 4 chart's own lattice, whose publication is the chart's.
            dated = record.read("edition_date", publication, _publication) if slot else {}
            yield {"number": record.number, "overprint": code} | dated
        elif slot and publication:
            message = f"Publication {slot + 1}, {publication}, has no overprint code. Add the code."
            record.refuse("overprint", message, "pair")


def _coverage(record: _Record) -> Cells:
    slots = [slot for slot in record.slots("outline") if slot.strip()]
    count = record.value("count") or "0"
    if not count.isdecimal():
        record.refuse("count", f"'{count}' is no count of points. Write 00 to 24.")
        return {}
    while len(slots) > int(count) and not slots[-1].strip(" +0"):  # Unused slots may be filled with zeros.
        slots.pop()
    points = [record.read("outline", slot, _point) for slot in slots]
    if len(slots) != int(count):
        message = f"The count is {count}, but the record has {len(slots)} points. Make them agree."
        record.refuse("count", message, "relation")
    elif 0 < len(points) < 3:
        record.refuse("outline", "The outline has no area. Give at least three points.", "relation")
    elif points and all(points):
        ring = ", ".join(str(point["vertex"]) for point in (*points, points[0]))
        return {"outline": f"POLYGON (({ring}))", "trace": "".join(str(point["trace"]) for point in points)}
    return {}


def _point(slot: str) -> Cells:
    if match := _POINT.fullmatch(slot):
        lat, lon = _degrees(*match.group(2, 3, 4)), _degrees(*match.group(5, 6, 7))
        if lat is not None and lon is not None and abs(lat) <= 90 and abs(lon) <= 360:
            return {"trace": match[1].strip() or "0", "vertex": f"{lon!r} {lat!r}"}
    raise BadValueError(
        f"'{slot}' is no point. Write it like 1+352700+1393900, with minutes below 60 and latitude up to 90."
    )


def _degrees(sign: str, whole: str, hundredths: str) -> float | None:
    whole = whole.lstrip() or "0"
    if not whole.isdecimal() or int(hundredths) >= HUNDREDTHS_PER_DEGREE:
        return None
    return (int(whole) + int(hundredths) / HUNDREDTHS_PER_DEGREE) * (-1 if sign in "-SW" else 1)

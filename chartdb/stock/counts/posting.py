"""The audit: from a count sheet that is filled in to counts on record, and their variances in the ledger."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import one_of, short_code
from chartdb.db.chain import seal
from chartdb.db.journal import note, utc_now
from chartdb.db.updates import Posting
from chartdb.errors import BadValueError, ChartdbError
from chartdb.formats import values
from chartdb.formats.dates import parse_day
from chartdb.formats.tables import Layout, Row, Table
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.approvals import held_words, hold, needs_approval
from chartdb.stock.files import SHELF_FIELDS, refusing, shelf_named
from chartdb.stock.ledger import CLOSE_OF_DAY, MOST_COPIES, Ledger, Request
from chartdb.stock.lines import Line, balances_by_room, read_lines
from chartdb.stock.models import MAIN, StockCount
from chartdb.stock.rooms import room_named, stored_room
from chartdb.stock.shelves import edition_name

Order = Literal["before", "after"]
COUNT_SHEET = Layout(
    {
        **SHELF_FIELDS,
        "counted": ("count", "counted quantity", "実数", "実地数量"),
        "date": ("count date", "棚卸日", "日付"),
        "sheet": ("棚卸票",),
        "room": ("stock room", "倉庫"),
        "reason": ("remark", "note", "理由"),
        "counted_by": ("counter", "by", "棚卸者"),
        "taken": ("before or after",),
    },
    required=[("chart", "counted")],
    beside=("title", "book", "図名", "表題", "帳簿", "帳簿数"),
)
VARIANCE_HEADINGS = ("Chart", "Edition", "Date", "Book", "Counted", "Variance", "Value", "Room", "Reason")
_STAMP = re.compile(r"S(\d{8})M(\d{1,9})")
_ORDER = one_of("answer", {"before": "前", "after": "後"})
_NAMED = 30


@dataclass(frozen=True)
class Count:
    """What was on one shelf, when that day's movements up to `last_movement_id` had been made."""

    number: str
    overprint: str | None
    edition: str
    room: str
    counted: int
    day: date
    last_movement_id: int
    sheet: str | None
    counted_by: str
    reason: str | None


@dataclass
class Audit(Posting):
    """`questions` has, for each shelf where copies moved after the export, its name and those movements."""

    questions: dict[str, tuple[str, str]] = field(default_factory=dict)
    not_counted: list[str] = field(default_factory=list)
    request: int | None = None


@dataclass(frozen=True)
class Given:
    """What holds for rows that do not say. `answers` are by the keys of `Audit.questions`."""

    day: date | None = None
    room: str | None = None
    counted_by: str | None = None
    taken: Order | None = None
    answers: Mapping[str, str] = field(default_factory=dict)


class Counter:
    """Posts counts one by one."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.session = ledger, ledger.session
        self.lines: dict[tuple[int, str], list[Line]] = defaultdict(list)
        self.earlier: dict[tuple[int, str], list[StockCount]] = defaultdict(list)
        for line in read_lines(self.session):
            self.lines[line.publication_id, line.room or MAIN].append(line)
        for count in self.session.scalars(
            select(StockCount).order_by(StockCount.day, StockCount.last_movement_id, StockCount.id)
        ):
            self.earlier[count.publication_id, count.room or MAIN].append(count)

    def variance(self, count: Count) -> list[Value] | None:
        """Its row of the report; None if it was posted before."""
        shelves, moment = self.ledger.shelves, (count.day, count.last_movement_id)
        edition = shelves.edition(count.number, count.overprint, count.edition, count.day)
        earlier = self.earlier[edition.id, count.room]
        if [each.counted for each in earlier if (each.day, each.last_movement_id) == moment][-1:] == [
            count.counted
        ]:
            return None
        if earlier and (earlier[-1].day, earlier[-1].last_movement_id) > moment:
            raise ChartdbError(f"A later count, of {earlier[-1].day}, is posted already. Remove this row.")
        book = sum(line.quantity for line in self.lines[edition.id, count.room] if _is_before(line, *moment))
        value = shelves.money(shelves.price(edition, count.day), count.counted - book)
        return [
            edition.name,
            count.edition,
            count.day,
            book,
            count.counted,
            count.counted - book,
            value,
            count.room,
            count.reason,
        ]

    def post(self, count: Count, variance: int) -> None:
        ledger, book = self.ledger, count.counted - variance
        edition = ledger.shelves.edition(count.number, count.overprint, count.edition, count.day)
        record = StockCount(
            **{
                name: getattr(count, name)
                for name in ("day", "last_movement_id", "counted", "sheet", "counted_by", "reason")
            },
            publication_id=edition.id,
            room=stored_room(count.room),
            book=book,
            approved_by=ledger.approver,
            entered_at=utc_now(),
        )
        self.session.add(record)
        self.session.flush()
        try:
            if variance:
                remark = f"counted {count.counted}, book {book}" + f": {count.reason}" * bool(count.reason)
                ledger.post(
                    Request(
                        "adjustment",
                        count.number,
                        variance,
                        count.day,
                        count.overprint,
                        count.edition,
                        note=remark,
                        room=count.room,
                        count_id=record.id,
                    )
                )
        except ChartdbError:
            self.session.delete(record)
            raise
        seal(self.session, "count", [record.id])


def post_counts(session: Session, tables: Sequence[Table], given: Given | None = None) -> Audit:
    """Post each count's variance. An empty count is no count."""
    audit, counter, given = (
        Audit("count", VARIANCE_HEADINGS, tables),
        Counter(Ledger(session)),
        given or Given(),
    )
    seen: set[tuple[int, str]] = set()
    held, is_watched = [], needs_approval(session)
    for row in (row for table in tables for row in table if row.cell("counted") is not None):
        with refusing(row, None):
            if not (count := _read(row, counter, given, audit, seen)):
                continue
            if (cells := counter.variance(count)) is None:
                audit.unchanged += 1
                continue
            if is_watched and cells[5]:
                held.append(
                    (
                        count,
                        f"{cells[0]} edition {count.edition} in {count.room}: "
                        f"counted {count.counted}, book {cells[3]}"
                        + f" ({count.reason})"
                        * bool(count.reason),
                    )
                )
            else:
                counter.post(count, int(str(cells[5])))
            audit.posted.append(cells)
    counter.ledger.commit("stock audit")
    if held:
        audit.request = hold(session, "counts", *zip(*held, strict=True)).id
    if len(audit.posted) > len(held) and not counter.ledger.posted:
        note(session, "stock audit, with no variance")
    editions = counter.ledger.shelves.editions
    on_sheet = {values.shown(cell).casefold() for table in tables for cell in table.column("room")}
    rooms = {room for _, room in seen} | {
        room for room in counter.ledger.rooms if room.casefold() in on_sheet
    } or {MAIN}
    stocked = {
        shelf
        for shelf, copies in balances_by_room(session, date.today()).items()
        if copies and shelf[1] in rooms
    }
    audit.not_counted = [
        f"{edition.name} ({edition_name(edition)}" + f", {room}" * (len(counter.ledger.rooms) > 1) + ")"
        for id, edition in editions.items()
        for room in sorted(rooms)
        if (id, room) in stocked - seen
    ]
    return audit


def _read(row: Row, counter: Counter, given: Given, audit: Audit, seen: set[tuple[int, str]]) -> Count | None:
    number, overprint, name = shelf_named(row)
    counted, sheet = row.read("counted", _copies), row.read("sheet", values.code) or _only_one(row, "sheet")
    stamp, dated, taken = _STAMP.fullmatch(sheet or ""), row.day("date"), row.read("taken", _ORDER)
    day = dated.date if dated else given.day or _usual_day(row) or (stamp and parse_day(stamp[1]).date)
    if not day:
        row.refuse("date", "The count has no date. Fill it in, or give --date.")
    elif day > date.today():
        row.refuse("date", "A count cannot be dated ahead.")
    room = room_named(
        counter.ledger.rooms, row.read("room", short_code) or given.room or _only_one(row, "room")
    )
    if counted is None or not day or row.failed:
        return None
    edition = counter.ledger.shelves.edition(number, overprint, name, day)
    if (shelf := (edition.id, room)) in seen:
        raise ChartdbError("This edition is counted twice. Add the two counts into one row.")
    seen.add(shelf)
    # On the sheet's own day a count is as of the export; on any other, as of that day's close.
    moment = day, int(stamp[2]) if stamp and stamp[1] == f"{day:%Y%m%d}" else CLOSE_OF_DAY
    moved = [
        line
        for line in counter.lines[shelf]
        if line.id > moment[1] and line.day >= day and line.quantity and line.kind != "adjustment"
    ]
    posted = [
        each for each in counter.earlier[shelf] if sheet and each.sheet == sheet and moment[1] != CLOSE_OF_DAY
    ]
    key = f"shelf_{edition.id}_{room.encode().hex()}"
    taken = taken or given.answers.get(key) or given.taken
    if posted and (not taken or (posted[-1].last_movement_id > moment[1]) == (taken == "after")):
        moment = posted[-1].day, posted[-1].last_movement_id
    elif moved:
        what = ", ".join(
            f"{line.kind} {line.quantity:+,} on {line.day} (no. {line.id})" for line in moved[:_NAMED]
        )
        if row.cell("taken") is None:
            audit.questions[key] = f"{edition.name} ({room})", what
        if taken == "after":
            moment = moved[-1].day, max(line.id for line in moved)
        elif not taken:
            row.warn(
                "counted",
                f"Copies moved after the sheet was made: {what}. "
                "The count is taken as before that; if it came after, give --taken after.",
                "relation",
            )
    by = row.read("counted_by", values.text) or given.counted_by or counter.ledger.user
    return Count(
        number,
        overprint,
        edition_name(edition),
        room,
        counted,
        *moment,
        sheet,
        by,
        row.read("reason", values.text),
    )


def _only_one(row: Row, field: str) -> str | None:
    """For a row that was added to the sheet: what all the others have."""
    others = set(map(values.shown, row.table.column(field))) - {""}
    return others.pop() if len(others) == 1 else None


def _usual_day(row: Row) -> date | None:
    written = _only_one(row, "date") if row.has("sheet") else None
    return parse_day(written, row.table.date_order("date")).date if written else None


def variance_report(audit: Audit, written: bool) -> Report:
    rows, variances = audit.posted, [row for row in audit.posted if row[5]]
    copies, value = sum(row[5] for row in rows), sum(row[6] or 0 for row in rows)
    uncounted = sum(row.cell("counted") is None for table in audit.tables for row in table)
    outcome = Phrase("The variances are posted." if written and rows else "Nothing was posted.")
    names = ", ".join(audit.not_counted[:_NAMED]) + ", …" * bool(audit.not_counted[_NAMED:])
    notes = [
        Phrase(
            "{counted} counted, {variances} differing, {uncounted} not counted, {before} posted before.",
            counted=len(rows),
            variances=len(variances),
            uncounted=max(uncounted, len(audit.not_counted)),
            before=audit.unchanged,
        ),
        *[Phrase("In stock, but not counted: {charts}.", charts=names)] * bool(names),
        Phrase("Net variance: {copies} copies, value {value}.", copies=f"{copies:+,}", value=f"{value:+,}"),
        *[Phrase("That value leaves out charts with no price.")] * any(row[6] is None for row in variances),
        held_words(audit.request) if audit.request and written else outcome,
    ]
    keys = [heading.lower() for heading in VARIANCE_HEADINGS]
    return Report(
        "Stock audit",
        [Section("Variances", VARIANCE_HEADINGS, variances)],
        lambda: {
            "posted": written and not audit.request,
            "request": audit.request if written else None,
            "counted": len(rows),
            "not_counted": uncounted,
            "not_counted_charts": audit.not_counted,
            "posted_before": audit.unchanged,
            "value": value,
            "variances": [dict(zip(keys, row, strict=True)) for row in variances],
        },
        notes,
    )


def _copies(cell: values.Cell) -> int:
    if not 0 <= (copies := values.integer(cell)) <= MOST_COPIES:
        raise BadValueError(f"{copies:,} is no count; give 0 to {MOST_COPIES:,} copies.")
    return copies


def _is_before(line: Line, day: date, last_movement_id: int) -> bool:
    """An adjustment of that day came from an earlier count, whenever it was posted."""
    return line.day < day or (line.day == day and (line.id <= last_movement_id or line.kind == "adjustment"))

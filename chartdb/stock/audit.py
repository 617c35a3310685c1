"""The stock audit: a count sheet goes out, comes back filled in, and its variances are posted."""

import io
import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.db.chain import seal
from chartdb.db.journal import note
from chartdb.db.updates import Posting
from chartdb.errors import BadValueError, ChartdbError
from chartdb.formats import values
from chartdb.formats.dates import parse_day
from chartdb.formats.tables import Layout, Row, Table
from chartdb.rendering.language import Phrase, translate
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.files import SHELF_FIELDS, refusing, shelf_named
from chartdb.stock.ledger import MOST_COPIES, Ledger, Request
from chartdb.stock.lines import Line, balances, read_lines
from chartdb.stock.models import Movement, StockCount
from chartdb.stock.money import money_or_none
from chartdb.stock.shelves import Shelves, edition_name, is_obsolete

COUNT_SHEET = Layout(
    {
        **SHELF_FIELDS,
        "counted": ("count", "counted quantity", "実数", "実地数量"),
        "date": ("count date", "棚卸日", "日付"),
        "sheet": ("棚卸票",),
    },
    required=[("chart", "counted")],
    beside=("title", "book"),
)
VARIANCE_HEADINGS = ("Chart", "Edition", "Date", "Book", "Counted", "Variance", "Value")
_CLOSE_OF_DAY = 2**31 - 1
_STAMP = re.compile(r"S(\d{8})M(\d{1,9})")


def count_sheet(session: Session, with_book: bool = False) -> Report:
    """Each row is stamped with the day and the last movement, which sets later issues apart."""
    today, shelves, on_hand = date.today(), Shelves(session), balances(session, date.today())
    stamp = f"S{today:%Y%m%d}M{session.scalar(select(func.max(Movement.id))) or 0}"
    keys = ["chart", "overprint", "edition", "title", *["book"] * with_book, "counted", "date", "sheet"]
    rows: list[list[Value]] = [
        [
            *(edition.chart.number, edition.overprint, edition_name(edition), edition.chart.title_on(today)),
            *([on_hand[id]] * with_book),
            *(None, today, stamp),
        ]
        for id, edition in shelves.editions.items()
        if id in on_hand and (on_hand[id] or not is_obsolete(edition, today))
    ]
    section = Section("Count sheet", [key.capitalize() for key in keys], rows)

    def as_workbook() -> bytes:
        from chartdb.rendering.workbook import workbook

        buffer, counted_at = io.BytesIO(), keys.index("counted")
        with workbook(buffer, translate("Count sheet")) as book:
            sheet = book.add_section(section.in_language(), text_columns=range(3), to_fill_in=counted_at)
            hint = translate("Type the copies counted. Leave the cell empty if the shelf was not counted.")
            rule = {"validate": "integer", "criteria": ">=", "value": 0, "input_message": hint}
            sheet.data_validation(1, counted_at, len(rows) + 500, counted_at, rule)
            sheet.hide_gridlines(0)
        return buffer.getvalue()

    return Report(
        "Count sheet",
        [section],
        lambda: {"rows": [dict(zip(keys, row, strict=True)) for row in rows]},
        flat=Section("", keys, rows),
        own={"xlsx": as_workbook},
    )


def post_counts(session: Session, tables: Sequence[Table], day: date | None = None) -> Posting:
    """Post each count's variance. `day` is that of rows with no date. An empty count is no count."""
    posting, ledger = Posting("count", VARIANCE_HEADINGS, tables), Ledger(session)
    lines, earlier = defaultdict(list), defaultdict(list)
    for line in read_lines(session):
        lines[line.publication_id].append(line)
    for count in session.scalars(select(StockCount)):
        earlier[count.publication_id].append((count.day, count.last_movement_id, count.counted))
    seen = set()
    for row in (row for table in tables for row in table if row.cell("counted") is not None):
        number, overprint, name = shelf_named(row)
        counted, moment = row.read("counted", _copies), _moment(row, day)
        if counted is None or moment is None or row.failed:
            continue
        with refusing(row, None):
            edition = ledger.shelves.edition(number, overprint, name, moment[0])
            if edition.id in seen:
                raise ChartdbError("This edition is counted twice. Add the two counts into one row.")
            seen.add(edition.id)
            latest = max(earlier[edition.id], key=lambda count: count[:2], default=None)
            same_moment = [count[2] for count in earlier[edition.id] if count[:2] == moment]
            if same_moment[-1:] == [counted]:
                posting.unchanged += 1
                continue
            if latest and latest[:2] > moment:
                raise ChartdbError(f"A later count, of {latest[0]}, is posted already. Remove this row.")
            book = sum(line.quantity for line in lines[edition.id] if _is_before(line, *moment))
            if variance := counted - book:
                remark = f"counted {counted}, book {book}"
                ledger.post(
                    Request(
                        "adjustment",
                        number,
                        variance,
                        moment[0],
                        overprint,
                        edition_name(edition),
                        note=remark,
                    )
                )
            count = StockCount(
                publication_id=edition.id, day=moment[0], last_movement_id=moment[1], counted=counted
            )
            session.add(count)
            session.flush()
            seal(session, "count", [count.id])
            value = money_or_none(ledger.shelves.price(edition, moment[0]), variance)
            posting.posted.append(
                [edition.name, edition_name(edition), moment[0], book, counted, variance, value]
            )
    ledger.commit("stock audit")
    if posting.posted and not ledger.posted:
        note(session, "stock audit, with no variance")
    return posting


def variance_report(posting: Posting, written: bool) -> Report:
    rows, variances = posting.posted, [row for row in posting.posted if row[5]]
    copies, value = sum(row[5] for row in rows), sum(row[6] or 0 for row in rows)
    uncounted = sum(row.cell("counted") is None for table in posting.tables for row in table)
    notes = [
        Phrase(
            "{counted} counted, {variances} differing, {uncounted} not counted, {before} posted before.",
            counted=len(rows),
            variances=len(variances),
            uncounted=uncounted,
            before=posting.unchanged,
        ),
        Phrase("Net variance: {copies} copies, value {value}.", copies=f"{copies:+,}", value=f"{value:+,}"),
        Phrase("The variances are posted." if written else "Nothing was posted."),
    ]
    keys = [heading.lower() for heading in VARIANCE_HEADINGS]
    return Report(
        "Stock audit",
        [Section("Variances", VARIANCE_HEADINGS, variances)],
        lambda: {
            "posted": written,
            "counted": len(rows),
            "not_counted": uncounted,
            "posted_before": posting.unchanged,
            "value": value,
            "variances": [dict(zip(keys, row, strict=True)) for row in variances],
        },
        notes,
    )


def _copies(cell: values.Cell) -> int:
    if not 0 <= (copies := values.integer(cell)) <= MOST_COPIES:
        raise BadValueError(f"{copies:,} is no count; give 0 to {MOST_COPIES:,} copies.")
    return copies


def _moment(row: Row, default: date | None) -> tuple[date, int] | None:
    """On the sheet's own day a count is as of the export; on any other, as of that day's close."""
    stamp = _STAMP.fullmatch(row.read("sheet", values.code) or "")
    given = row.day("date")
    day = given.date if given else default or (stamp and parse_day(stamp[1]).date)
    if not day:
        row.refuse("date", "The count has no date. Fill it in, or give --date.")
        return None
    if day > date.today():
        row.refuse("date", "A count cannot be dated ahead.")
    return day, int(stamp[2]) if stamp and stamp[1] == f"{day:%Y%m%d}" else _CLOSE_OF_DAY


def _is_before(line: Line, day: date, last_movement_id: int) -> bool:
    """An adjustment of that day came from an earlier count, whenever it was posted."""
    return line.day < day or (line.day == day and (line.id <= last_movement_id or line.kind == "adjustment"))

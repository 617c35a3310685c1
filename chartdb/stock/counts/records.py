"""Counts on record, and approving what waits."""

from collections import Counter
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.db.journal import local
from chartdb.errors import ChartdbError
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.approvals import decide, items_of, waiting
from chartdb.stock.counts import posting
from chartdb.stock.ledger import KEEPS_COUNT, Ledger, Request
from chartdb.stock.lines import Line, read_lines
from chartdb.stock.models import MAIN, Movement, StockCount
from chartdb.stock.reports.lists import listing
from chartdb.stock.shelves import Shelves, edition_name

_HEADINGS = (
    "No",
    "Date",
    "Chart",
    "Edition",
    "Room",
    "Book",
    "Counted",
    "Variance",
    "Variance now",
    "Reason",
    "Counted by",
    "Approved by",
    "Entered",
    "Replaced by",
)


def counts_section(session: Session, shelves: Shelves, first: date, last: date) -> Section:
    since: Counter[int | None] = Counter()
    unnamed = {}
    for line in read_lines(session, Movement.kind == "adjustment"):
        since[line.count_id] += line.quantity * bool(
            line.reverses_id or (line.note or "").startswith(KEEPS_COUNT)
        )
        # Release 1.0 kept a count's variance only in its adjustment.
        unnamed[line.publication_id, line.day, (line.note or "").partition(",")[0]] = line
    rows: list[list[Value]] = []
    latest = {
        _sheet_row(count): count.id for count in session.scalars(select(StockCount).order_by(StockCount.id))
    }
    for count in session.scalars(
        select(StockCount).where(StockCount.day.between(first, last)).order_by(StockCount.day, StockCount.id)
    ):
        edition, old = (
            shelves.editions[count.publication_id],
            unnamed.get((count.publication_id, count.day, f"counted {count.counted}")),
        )
        book = count.counted - (old.quantity if old else 0) if count.book is None else count.book
        entered = count.entered_at and local(count.entered_at).replace(tzinfo=None, microsecond=0)
        rows.append(
            [
                *(
                    count.id,
                    count.day,
                    edition.name,
                    edition_name(edition),
                    count.room or MAIN,
                    book,
                    count.counted,
                    count.counted - book,
                ),
                *(
                    count.counted - book + since[count.id],
                    count.reason,
                    count.counted_by or (old.user_name if old else None),
                    count.approved_by,
                    entered,
                    later if count.sheet and (later := latest[_sheet_row(count)]) != count.id else None,
                ),
            ]
        )
    return Section("Counts", _HEADINGS, rows, "Nothing was counted.")


def _sheet_row(count: StockCount) -> tuple[object, ...]:
    return count.sheet, count.day, count.publication_id, count.room


def approvals_report(session: Session) -> Report:
    listed = [
        {"id": each.id, "by": each.user_name, "date": local(each.at).date(), "request": each.summary}
        for each in waiting(session)
    ]
    return listing(session, "Waiting for approval", "requests", listed, "Nothing is waiting.")


def approve(session: Session, id: int) -> list[Line]:
    """Post a request in the name of whoever made it."""
    request, ledger = decide(session, id, "approved"), Ledger(session)
    ledger.user, ledger.approver = request.user_name, request.decided_by
    if request.subject == "counts":
        counter = posting.Counter(ledger)
        for count in items_of(request, posting.Count):
            if count.counted_by.casefold() == str(ledger.approver).casefold():
                raise ChartdbError(
                    f"{count.counted_by} made the count of request {id}, and this office wants a "
                    "second person to approve it."
                )
            if cells := counter.variance(count):
                counter.post(count, int(str(cells[5])))
    else:
        for each in items_of(request, Request):
            ledger.post(each)
    ledger.commit(f"stock approval of request {id}")
    return ledger.posted

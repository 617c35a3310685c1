"""The journal's pages, and undoing a change. They name users and stock, so they are for clerks."""

from dataclasses import replace

from fastapi import APIRouter, Response
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.db.journal import JournalEntry, JournalItem, undo
from chartdb.errors import NotFoundError
from chartdb.office.history import KEEPERS, history_report
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report
from chartdb.web.access import Auditor, Clerk
from chartdb.web.charts.addresses import Paging
from chartdb.web.charts.journal import differences_in, listed
from chartdb.web.charts.wording import changes_section
from chartdb.web.downloads import Format
from chartdb.web.journal_access import readable_by
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


@router.get("/catalogue/history")
def history_page(visit: Auditor, number: str = "", page: int = 1) -> Response:
    query = select(JournalEntry).where(readable_by(visit.role))
    if number:
        query = query.join(JournalItem).where(JournalItem.subject == "chart", JournalItem.key == number)
    with visit.reading() as session:
        paging = Paging(session.scalar(select(func.count()).select_from(query.subquery())) or 0, page)
        query = query.order_by(JournalEntry.id.desc()).slice(paging.rows.start, paging.rows.stop)
        entries = listed(session, session.scalars(query).all())
    return visit.page("charts/history.html", entries=entries, paging=paging, number=number)


@router.get("/catalogue/history.{format}")
def history_file(visit: Auditor, format: Format, number: str = "", change: int | None = None) -> Response:
    return visit.download("history", format, _history, visit.role, number or None, change and max(change, 0))


@router.get("/catalogue/history/{id}")
def change_page(visit: Auditor, id: int, number: str = "") -> Response:
    with visit.reading() as session:
        (change,), lines = (
            listed(session, [_entry(session, visit.role, id)]),
            differences_in(session, id, number),
        )
    changes = replace(changes_section(lines), empty="This entry has no changes of fields to show.")
    return visit.page("charts/change.html", change=change, changes=changes, number=number)


@router.post("/catalogue/history/{id}")
def undo_change(visit: Clerk, id: int) -> Response:
    def act(session: Session) -> Done:
        entry = undo(session, KEEPERS, _entry(session, visit.role, id).id)
        return Done(f"/catalogue/history/{entry.id}", Phrase("Change {id} is undone.", id=id))

    return visit.submit(act, lambda: change_page(visit, id))


def _entry(session: Session, role: str, id: int) -> JournalEntry:
    query = select(JournalEntry).where(JournalEntry.id == id, readable_by(role))
    if not (entry := session.scalar(query) if 0 < id < 2**31 else None):
        raise NotFoundError(f"The journal has nothing on change {id}.")
    return entry


def _history(session: Session, role: str, number: str | None, change: int | None) -> Report:
    return history_report(session, number, change, only=[readable_by(role)])

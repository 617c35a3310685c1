"""The recipients' page."""

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.entries import short_code
from chartdb.rendering.language import Phrase
from chartdb.stock.recipients import RECIPIENTS, load_recipients, recipients_report, typed_recipient
from chartdb.web.access import Auditor, Clerk
from chartdb.web.downloads import Format
from chartdb.web.listing import paged
from chartdb.web.since_shown import changes_since, concerning, last_change, stale
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


@router.get("/stock/recipients")
def recipients_page(visit: Auditor, edit: str = "", page: int = 1) -> Response:
    with visit.reading() as session:
        known, since = load_recipients(session), last_change(session)
    listed = paged(list(known.values()), page)
    return visit.page("stock/recipients.html", page=listed, edited=known.get(edit), since=since)


@router.post("/stock/recipients")
def save_recipient(visit: Clerk, edit: str = "") -> Response:
    def act(session: Session) -> Done:
        code = short_code(edit or visit.field("code"))
        if changes := changes_since(visit, session, concerning(RECIPIENTS.subject, code)):
            raise stale("The recipient has changed since this page was shown.", changes)
        update = typed_recipient(session, code, visit.field("name"), visit.field("contact"), is_new=not edit)
        update.apply(session, f"recipient {'edit' if edit else 'add'} {code}")
        told = Phrase("Recipient {code} is saved.", code=code)
        return Done("/stock/recipients", told, list(map(str, update.problems)))

    return visit.submit(act, lambda: recipients_page(visit, edit))


@router.get("/stock/recipients.{format}")
def recipients_file(visit: Auditor, format: Format) -> Response:
    return visit.download("recipients", format, recipients_report)

"""The audit: a count sheet is downloaded, uploaded filled in, looked over, and posted."""

from collections.abc import Mapping
from urllib.parse import urlencode

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse
from sqlalchemy.orm import Session

from chartdb.db.journal import JournalEntry
from chartdb.db.updates import is_refused
from chartdb.errors import ChartdbError, RefusedError
from chartdb.formats import values
from chartdb.formats.source import Source
from chartdb.formats.tables import read_tables
from chartdb.rendering.problems import problems_section
from chartdb.stock.counts.posting import COUNT_SHEET, Audit, Given, post_counts, variance_report
from chartdb.stock.counts.sheet import count_sheet
from chartdb.web.access import Auditor, Clerk
from chartdb.web.downloads import Format
from chartdb.web.listing import typed_day
from chartdb.web.office.uploads import held, hold
from chartdb.web.since_shown import changes_since, fingerprint, last_change, stale
from chartdb.web.visit import Done

router = APIRouter(include_in_schema=False)


@router.get("/stock/count-sheet.{format}")
def count_sheet_file(visit: Auditor, format: Format) -> Response:
    return visit.download("count-sheet", format, count_sheet)


@router.get("/stock/audit")
def audit_page(visit: Clerk, upload: str = "", on: str = "") -> Response:
    preview = None
    try:
        if upload:
            source = held(visit, values.text(upload))
            tables = read_tables(source, COUNT_SHEET)
            with visit.writing() as session:
                since, posting = (
                    last_change(session),
                    post_counts(session, tables, _given(on, visit.request.query_params)),
                )
                session.rollback()
            preview = {
                "name": source.name,
                "report": variance_report(posting, written=False),
                "problems": problems_section(
                    [each for each in posting.problems if "--taken" not in each.message]
                ),
                "is_refused": is_refused(posting.problems),
                "has_counts": bool(posting.posted),
                "questions": posting.questions,
                "answers": (
                    answers := {
                        key: value
                        for key, value in visit.request.query_params.items()
                        if key in posting.questions
                    }
                ),
                "fields": {"upload": upload, "on": on, "since": since, "shown": fingerprint(posting.posted)}
                | answers,
            }
    except ChartdbError as error:
        visit.refuse(error)
    return visit.page("stock/audit.html", preview=preview, on=on)


@router.post("/stock/audit")
def upload_sheet(visit: Clerk) -> Response:
    try:
        token = hold(visit, visit.file("sheet"))
    except ChartdbError as error:
        visit.refuse(error)
        return audit_page(visit)
    return RedirectResponse(f"/stock/audit?{urlencode({'upload': token, 'on': visit.field('on')})}", 303)


@router.post("/stock/audit/confirm")
def confirm(visit: Clerk) -> Response:
    upload, on = visit.field("upload"), visit.field("on")
    source = held(visit, upload)

    def act(session: Session) -> Done:
        # Asked first, or the posting's own entry would be among them.
        changes = changes_since(visit, session, JournalEntry.action.startswith("stock "))
        posting = _posted(session, source, _given(on, visit.form))
        if fingerprint(posting.posted) != visit.field("shown"):
            raise stale("The variances are no longer those shown.", changes)
        *figures, outcome = variance_report(posting, written=True).notes
        return Done("/stock/movements", outcome, figures)

    return visit.submit(act, lambda: audit_page(visit, upload, on))


def _given(on: str, sent: Mapping[str, str]) -> Given:
    return Given(
        typed_day(on), answers={key: value for key, value in sent.items() if value in ("before", "after")}
    )


def _posted(session: Session, source: Source, given: Given) -> Audit:
    posting = post_counts(session, read_tables(source, COUNT_SHEET), given)
    if posting.questions.keys() - given.answers.keys():
        raise ChartdbError(
            "Copies moved after the sheet was made. Say whether the count came before or after."
        )
    if is_refused(posting.problems):
        raise RefusedError(posting.problems)
    return posting

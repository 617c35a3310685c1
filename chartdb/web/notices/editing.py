"""The editor's forms, from a draft to its publication."""

from collections.abc import Callable

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.charts.retrieval.lookup import Lookup
from chartdb.db.journal import JournalEntry
from chartdb.errors import BadValueError, NotFoundError
from chartdb.formats import values
from chartdb.notices.content import Content
from chartdb.notices.models import Notice
from chartdb.notices.register import workflow
from chartdb.notices.register.proposal import corrections, extracted, proposal
from chartdb.rendering.language import Phrase, translate
from chartdb.text import squash
from chartdb.web.access import Editor
from chartdb.web.listing import typed_day
from chartdb.web.notices import draft_form
from chartdb.web.notices.pages import included_names, new_page, notice_page, warnings_on
from chartdb.web.since_shown import changes_since, stale
from chartdb.web.visit import Done, Visit

router = APIRouter(include_in_schema=False)


@router.post("/notices")
def draft(visit: Editor) -> Response:
    # A refused draft from the desk goes on in the form for a new notice.
    visit.form["_form"] = "notice"

    def act(session: Session) -> Done:
        content = draft_form.content_in(session, visit.field("text"))
        adopt = bool(visit.field("adopt")) or not any(map(visit.field, ("kind", "expires")))
        notice = workflow.draft(
            session, content, draft_form.details_in(visit.form, adopt), visit.field("datum")
        )
        return Done(f"/notices/{notice.id}", Phrase("The draft is saved."), _datum_warnings(visit, content))

    return visit.submit(act, lambda: new_page(visit))


@router.post("/notices/{id}/edit")
def edit(visit: Editor, id: str) -> Response:
    def act(session: Session, notice: Notice) -> Done:
        content = draft_form.save(session, visit, notice)
        return Done(f"/notices/{notice.id}", Phrase("The draft is saved."), _datum_warnings(visit, content))

    return _change(visit, id, act)


@router.post("/notices/{id}/charts")
def change_chart(visit: Editor, id: str) -> Response:
    number, plan, choice = visit.field("chart"), visit.field("plan") or None, visit.field("choice")

    def act(session: Session, notice: Notice) -> Done:
        if choice in ("added", "removed"):
            workflow.choose(session, notice, number, plan, choice, visit.field("reason"))
        elif "wording" in visit.form:
            workflow.set_wording(session, notice, number, plan, visit.field("wording"))
        else:
            raise BadValueError("Add the chart, remove it, or give it a wording.")
        return Done(f"/notices/{notice.id}", Phrase("The draft is saved."))

    return _change(visit, id, act)


@router.post("/notices/{id}/verify")
def verify(visit: Editor, id: str) -> Response:
    def act(session: Session, notice: Notice) -> Done:
        reading = extracted(lookup := Lookup(session), notice)
        charts = corrections(reading, notice, proposal(lookup, notice, reading))
        found = included_names(charts)
        if differing := set(found.splitlines()) ^ set(visit.field("charts").splitlines()):
            what = Phrase(
                "The charts found are no longer those shown: {charts}.", charts=", ".join(sorted(differing))
            )
            others = ~JournalEntry.action.startswith("notice "), ~JournalEntry.action.startswith("stock ")
            raise stale(what, changes_since(visit, session, *others))
        workflow.verify(session, notice, "accept_unread" in visit.form)
        if "accept_warnings" not in visit.form and warnings_on(session, notice, reading, charts):
            raise BadValueError(
                "The notice has warnings. Mend what they name, or tick that you have checked them."
            )
        return Done(f"/notices/{notice.id}", Phrase("The notice is verified."))

    return _change(visit, id, act)


@router.post("/notices/{id}/publish")
def publish(visit: Editor, id: str) -> Response:
    def act(session: Session, notice: Notice) -> Done:
        proposed = workflow.publish(session, notice, typed_day(visit.field("date")))
        left_out = [
            Phrase("Chart {chart} is not in force, and was left out.", chart=each.hit.name)
            for each in proposed
            if not each.in_force
        ]
        return Done(f"/notices/{notice.id}", Phrase("Published as {number}.", number=notice.label), left_out)

    return _change(visit, id, act)


@router.post("/notices/{id}/discard")
def discard(visit: Editor, id: str) -> Response:
    def act(session: Session, notice: Notice) -> Done:
        workflow.discard(session, notice)
        return Done("/notices", Phrase("The draft is discarded."))

    return _change(visit, id, act)


def _change(visit: Visit, id: str, act: Callable[[Session, Notice], Done]) -> Response:
    def again() -> Response:
        try:
            return notice_page(visit, id)
        except NotFoundError:
            # It was discarded meanwhile; what was typed can become a new draft.
            return new_page(visit)

    return visit.submit(lambda session: act(session, _as_shown(visit, session, id)), again)


def _as_shown(visit: Visit, session: Session, id: str) -> Notice:
    try:
        notice = workflow.notice_named(session, id)
    except NotFoundError:
        notice = None
    key, action = notice.id if notice else values.integer(id), JournalEntry.action
    about_it = action.startswith(f"notice {key}: ") | (action + ",").startswith(f"notice verify {key},")
    if notice:
        about_it |= action == f"notice publish {notice.label}"
    changes = changes_since(visit, session, about_it)
    if notice is None or changes or visit.field("version") != str(notice.version):
        now = draft_form.fields_of(notice, proposal(Lookup(session), notice)) if notice else {}
        what = [
            translate("The notice has changed since this page was shown."),
            *draft_form.differences(draft_form.shown_in(visit), now),
        ]
        raise stale(" ".join(what), changes)
    return notice


def _datum_warnings(visit: Visit, content: Content) -> list[str]:
    typed = visit.field("datum")
    if typed and content.datum and squash(typed) != squash(content.datum):
        return [Phrase("The text names {named}, so {typed} was not used.", named=content.datum, typed=typed)]
    return []

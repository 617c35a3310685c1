"""The editor's forms, from a draft to its publication."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import cast, get_args

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.charts.retrieval.lookup import Lookup
from chartdb.db.journal import JournalEntry
from chartdb.errors import BadValueError, NotFoundError
from chartdb.formats import values
from chartdb.notices.content import Content
from chartdb.notices.models import Kind, Notice, Relation
from chartdb.notices.reader import read_text
from chartdb.notices.register import workflow
from chartdb.notices.register.proposal import content_of, proposal
from chartdb.office.notice_reading import reading_in
from chartdb.rendering.language import Phrase
from chartdb.text import squash
from chartdb.web.access import Editor
from chartdb.web.listing import typed_day
from chartdb.web.notices.pages import included_names, new_page, notice_page
from chartdb.web.since_shown import changes_since, stale
from chartdb.web.visit import Done, Visit

router = APIRouter(include_in_schema=False)


@router.post("/notices")
def draft(visit: Editor) -> Response:
    # A refused draft from the desk goes on in the form for a new notice.
    visit.form["_form"] = "notice"

    def act(session: Session) -> Done:
        content = _read(session, visit)
        notice = workflow.draft(session, content, _details(visit), visit.field("datum"))
        return Done(f"/notices/{notice.id}", Phrase("The draft is saved."), _datum_warnings(visit, content))

    return visit.submit(act, lambda: new_page(visit))


@router.post("/notices/{id}/edit")
def edit(visit: Editor, id: str) -> Response:
    def act(session: Session, notice: Notice) -> Done:
        if visit.field("text").splitlines() == notice.text.strip().splitlines():
            # Reading the same text again would lose the shapes that came from a file.
            content = replace(content_of(notice), datum=read_text(notice.text).datum)
        else:
            content = _read(session, visit)
        workflow.edit(session, notice, content, _details(visit), visit.field("datum"))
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
        found = included_names(proposal(Lookup(session), notice))
        if differing := set(found.splitlines()) ^ set(visit.field("charts").splitlines()):
            what = Phrase(
                "The charts found are no longer those shown: {charts}.", charts=", ".join(sorted(differing))
            )
            others = ~JournalEntry.action.startswith("notice "), ~JournalEntry.action.startswith("stock ")
            raise stale(what, changes_since(visit, session, *others))
        workflow.verify(session, notice, "accept_unread" in visit.form)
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
    """The journal is asked as well as the version, since a new draft may take a discarded one's id."""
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
        raise stale("The notice has changed since this page was shown.", changes)
    return notice


def _read(session: Session, visit: Visit) -> Content:
    if not visit.field("text"):
        raise BadValueError("A notice needs a text.")
    return reading_in(session).notice(visit.field("text"), "")


def _datum_warnings(visit: Visit, content: Content) -> list[str]:
    typed = visit.field("datum")
    if typed and content.datum and squash(typed) != squash(content.datum):
        return [Phrase("The text names {named}, so {typed} was not used.", named=content.datum, typed=typed)]
    return []


def _details(visit: Visit) -> workflow.Details:
    if (kind := visit.field("kind") or "permanent") not in get_args(Kind):
        raise BadValueError("A notice is permanent, temporary or preliminary.")
    references = {
        relation: [name for name in re.split(r"[,;、，]", visit.field(relation)) if name.strip()]
        for relation in get_args(Relation)
    }
    days = typed_day(visit.field("expires")), typed_day(visit.field("follow_up"))
    return workflow.Details(visit.field("title"), cast(Kind, kind), *days, references)

"""The register with its search, and the page of one notice."""

import json
from collections.abc import Sequence
from typing import get_args

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.charts.retrieval.hits import TIERS
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.formats import values
from chartdb.geo.positions import parse_position
from chartdb.notices.content import marked_runs
from chartdb.notices.extraction.finding import Extracted, extract
from chartdb.notices.extraction.page import notice_map
from chartdb.notices.extraction.report import described
from chartdb.notices.models import Kind, Notice, Status
from chartdb.notices.register.consistency import cancelled_by, conflicts, only_cancels
from chartdb.notices.register.proposal import Proposed, content_of, corrections, proposal
from chartdb.notices.register.report import (
    ONLY_CANCELS,
    gaps_in,
    notice_report,
    notices_report,
    remarks_on,
    summary_of,
)
from chartdb.notices.register.search import NoticeQuery, search_notices
from chartdb.notices.register.workflow import notice_named
from chartdb.notices.wording.instructions import VERBS
from chartdb.notices.wording.per_chart import in_words
from chartdb.rendering.language import Phrase, translate
from chartdb.rendering.report import Report
from chartdb.web.access import Editor, Reader
from chartdb.web.downloads import Format
from chartdb.web.listing import paged, typed_day
from chartdb.web.notices.draft_form import fields_of, typed_in
from chartdb.web.notices.public_copy import public_copy
from chartdb.web.since_shown import last_change
from chartdb.web.visit import Visit

router = APIRouter(include_in_schema=False)

_SEARCH_FIELDS = ("words", "chart", "since", "until", "state", "kind", "near")


@router.get("/notices")
def register_page(visit: Reader, page: int = 1) -> Response:
    with visit.reading() as session:
        try:
            notices = search_notices(session, _query(visit))
        except ChartdbError as error:
            visit.refuse(error)
            visit.status, notices = 400, []
        listed = paged(notices, page)
        rows = [summary_of(notice) | {"label": notice.label} for notice in listed.rows]
    states = [each for each in get_args(Status) if visit.may("editor") or each not in ("draft", "verified")]
    return visit.page(
        "notices/register.html",
        asked=_asked(visit),
        page=listed._replace(rows=rows),
        states=_choices(states),
        kinds=_choices(get_args(Kind)),
    )


@router.get("/notices/list.{format}")
def register_file(visit: Reader, format: Format) -> Response:
    return visit.download("notices", format, _register_report, _query(visit))


@router.get("/notices/new")
def new_page(visit: Editor, cancels: str = "", replaces: str = "") -> Response:
    """It may start from the notice that it is to end."""
    fields = {}
    if cancels or replaces:
        with visit.reading() as session:
            ended = notice_named(session, cancels or replaces)
            text = translate("Former Notice {notice} is cancelled.", notice=ended.label)
            fields = (
                {"title": ended.title, "text": text, "cancels": ended.number or ""}
                if cancels
                else fields_of(ended) | {"cancels": "", "replaces": ended.number or ""}
            )
    if visit.form:
        fields = visit.form
    return visit.page(
        "notices/new.html", kinds=[("", translate("From the text")), *_choices(get_args(Kind))], fields=fields
    )


@router.get("/notices/{id}")
def notice_page(visit: Reader, id: str) -> Response:
    is_editor = visit.may("editor")
    with visit.reading() as session:
        notice = readable(session, id, is_editor)
        lookup, content = Lookup(session, notice.published_on), content_of(notice)
        extraction = extract(lookup, [content])
        reading = extraction.notices[0]
        charts = corrections(reading, notice, proposal(lookup, notice, reading))
        shown, is_open = fields_of(notice, charts), notice.state != "published"
        typed = typed_in(visit) if visit.field("_form") == "notice" else {}
        if typed:
            visit.form = {
                name: text
                for name, text in (visit.form | shown | typed).items()
                if text or not name.startswith("keep:")
            }
        facts = {
            "notice": notice,
            "state": summary_of(notice)["state"],
            "content": content,
            "runs": marked_runs(content),
            "warnings": warnings_on(session, notice, reading, charts) if is_open else [],
            "effect": ONLY_CANCELS if (only_cancels(notice) if is_open else notice.only_cancels) else "",
            "ender": cancelled_by(session, notice),
            "blocks": [each.as_json() for each in notice.blocks],
            "map": notice_map(reading, extraction),
            "charts": [each for each in charts if is_editor or each.included],
            "charts_shown": included_names(charts),
            "shown": json.dumps(shown, ensure_ascii=False),
            "fields": shown | typed,
            "since": last_change(session),
        }
    return visit.page(
        "notices/notice.html",
        kinds=_choices(get_args(Kind)),
        tiers=TIERS,
        verbs=VERBS,
        in_words=in_words,
        described=described,
        **facts,
    )


def warnings_on(
    session: Session, notice: Notice, reading: Extracted, charts: Sequence[Proposed]
) -> list[str]:
    remarks = [] if only_cancels(notice) else remarks_on(reading)
    return [*remarks, *conflicts(session, notice, charts), *gaps_in(notice, charts)]


@router.get("/notices/{id}/notice.{format}")
def notice_file(visit: Reader, id: str, format: Format) -> Response:
    return visit.download(f"notice-{id}", format, _notice_report, id, visit.may("editor"))


def included_names(charts: Sequence[Proposed]) -> str:
    return "\n".join(each.hit.name for each in charts if each.included)


def _asked(visit: Visit) -> dict[str, str]:
    return {name: visit.request.query_params.get(name, "") for name in _SEARCH_FIELDS}


def _query(visit: Visit) -> NoticeQuery:
    asked = {name: values.text(text) for name, text in _asked(visit).items()}
    return NoticeQuery(
        asked["words"],
        asked["chart"],
        typed_day(asked["since"]),
        typed_day(asked["until"]),
        asked["state"] or None,
        asked["kind"],
        parse_position(asked["near"]) if asked["near"] else None,
        published_only=not visit.may("editor"),
    )


def _choices(words: Sequence[str]) -> list[tuple[str, str]]:
    return [(word, Phrase(word).translated()) for word in words]


def _register_report(session: Session, query: NoticeQuery) -> Report:
    return notices_report(search_notices(session, query))


def _notice_report(session: Session, id: str, is_editor: bool) -> Report:
    notice = readable(session, id, is_editor)
    return notice_report(session, notice) if is_editor else public_copy(session, notice)


def readable(session: Session, id: str, is_editor: bool) -> Notice:
    try:
        notice = notice_named(session, id)
    except NotFoundError:
        notice = None
    # One answer for both, so that a reader cannot count the drafts.
    if notice is None or not (is_editor or notice.state == "published"):
        raise NotFoundError("There is no such notice, or it is not published.")
    return notice

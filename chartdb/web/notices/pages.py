"""The register with its search, and the page of one notice."""

from collections.abc import Sequence
from typing import get_args

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.charts.retrieval.lookup import Lookup
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.formats import values
from chartdb.geo.positions import parse_position
from chartdb.notices.content import marked_runs
from chartdb.notices.extraction.finding import extract
from chartdb.notices.extraction.page import notice_map
from chartdb.notices.models import Kind, Notice, Status
from chartdb.notices.register.proposal import Proposed, content_of, proposal
from chartdb.notices.register.report import notice_report, notices_report, remarks_on, summary_of
from chartdb.notices.register.search import NoticeQuery, search_notices
from chartdb.notices.register.workflow import details_of, notice_named
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report
from chartdb.web.access import Editor, Reader
from chartdb.web.downloads import Format
from chartdb.web.listing import paged, typed_day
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
def new_page(visit: Editor) -> Response:
    return visit.page("notices/new.html", kinds=_choices(get_args(Kind)))


@router.get("/notices/{id}")
def notice_page(visit: Reader, id: str) -> Response:
    is_editor = visit.may("editor")
    with visit.reading() as session:
        notice = readable(session, id, is_editor)
        lookup, content = Lookup(session, notice.published_on), content_of(notice)
        extraction, charts = extract(lookup, [content]), proposal(lookup, notice)
        reading = extraction.notices[0]
        facts = {
            "notice": notice,
            "state": summary_of(notice)["state"],
            "details": details_of(notice),
            "content": content,
            "runs": marked_runs(content),
            "remarks": remarks_on(reading),
            "map": notice_map(reading, extraction),
            "charts": [each for each in charts if is_editor or each.included],
            "charts_shown": included_names(charts),
            "since": last_change(session),
        }
    return visit.page("notices/notice.html", kinds=_choices(get_args(Kind)), **facts)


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

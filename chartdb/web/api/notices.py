"""The notice register: published notices for everyone, and the way to publication for editors."""

import hashlib
from contextlib import suppress
from typing import Annotated

from fastapi import Path, Query, Response
from pydantic import Field
from sqlalchemy.orm import Session

from chartdb.errors import BadValueError, ChartdbError, NotFoundError, StaleError
from chartdb.notices.files.reading import one_notice, read_notices
from chartdb.notices.models import DraftRequest, Kind, Notice, Relation, Status
from chartdb.notices.register import workflow
from chartdb.notices.register.report import notice_report, notices_report
from chartdb.notices.register.search import NoticeQuery, search_notices
from chartdb.office.notice_reading import reading_in
from chartdb.web.access import Editor, Reader
from chartdb.web.api import schemas
from chartdb.web.api.common import (
    Body,
    Day,
    Limit,
    NoticeBody,
    Offset,
    Text,
    Words,
    answer,
    paged,
    router_for,
    with_warnings,
)

router = router_for("Notices")

Id = Annotated[str, Path(description="The notice's id.")]
Version = Annotated[int | None, Field(description="The version that you read; a later one gives 409.")]


class Draft(NoticeBody):
    title: str
    key: Text | None = Field(
        None, max_length=200, description="Your name for this request. A repeat drafts nothing."
    )
    notice: str | None = Field(None, description="The number of the notice to take out of a bulletin.")
    kind: Kind = "permanent"
    expires_on: Day | None = None
    follow_up_on: Day | None = None
    cancels: list[str] = Field([], max_length=1000)
    replaces: list[str] = Field([], max_length=1000)
    refers_to: list[str] = Field([], max_length=1000)
    source_: str | None = Field(None, alias="source")
    region: str | None = None
    adopt: bool = Field(False, description="Take the kind, expiry and cancellations that the text gives.")

    def details(self) -> workflow.Details:
        references: dict[Relation, list[str]] = {
            "cancels": self.cancels,
            "replaces": self.replaces,
            "refers to": self.refers_to,
        }
        return workflow.Details(
            self.title,
            self.kind,
            self.expires_on,
            self.follow_up_on,
            references,
            self.source_,
            self.region,
            self.adopt,
        )


class Verification(Body):
    version: Version = None
    accept_unread: bool = False


class Publication(Body):
    version: Version = None
    date: Day | None = None


@router.get(
    "/notices",
    response_model=schemas.Notices,
    summary="Search the notices",
    description="Only an editor is given unpublished notices.",
)
def list_notices(
    visit: Reader,
    q: Words = "",
    chart: Annotated[str | None, Query(description="The chart's number.")] = None,
    since: Annotated[Day | None, Query(description="Published on or after this day.")] = None,
    until: Annotated[Day | None, Query(description="Published on or before this day.")] = None,
    state: Status | None = None,
    kind: Kind | None = None,
    limit: Limit = 100,
    offset: Offset = 0,
) -> Response:
    query = NoticeQuery(q, chart, since, until, state, kind, published_only=not visit.may("editor"))
    with visit.reading() as session:
        notices = search_notices(session, query)
        some, following = paged(visit.request, notices, limit, offset)
        return answer(notices_report(some).data() | {"total": len(notices), "next": following})


@router.get("/notices/{id:path}", response_model=schemas.Notice, summary="One notice, with its charts")
def get_notice(
    visit: Reader, id: Annotated[str, Path(description="The notice's id, or its number like 12/2026.")]
) -> Response:
    with visit.reading() as session:
        notice = None
        with suppress(NotFoundError):
            notice = workflow.notice_named(session, id)
        # One answer for both, so that a reader cannot tell which drafts exist.
        if notice is None or not (notice.state == "published" or visit.may("editor")):
            raise NotFoundError(f"There is no notice {id[:40]}; /api/notices lists them.")
        return answer(notice_report(session, notice).data())


@router.post(
    "/notices",
    response_model=schemas.Notice,
    status_code=201,
    summary="Draft a notice",
    responses={200: {"model": schemas.Notice, "description": "It was drafted before, under this key."}},
)
def draft_notice(visit: Editor, body: Draft) -> Response:
    with visit.reading() as session:
        reading = reading_in(session, whole=body.whole)
        contents = read_notices([body.source()], reading)
    content = one_notice(contents, body.notice, "Pick one with notice, or keep all with whole.")
    with visit.writing() as session:
        digest = hashlib.sha256(ascii(body.model_dump(exclude_defaults=True)).encode()).hexdigest()
        earlier = _drafted_before(session, body.key, digest)
        notice = earlier or workflow.draft(session, content, body.details(), body.datum)
        if body.key and not earlier:
            session.add(DraftRequest(key=body.key, digest=digest, notice_id=notice.id))
        data = notice_report(session, notice).data()
        data = with_warnings(data, [*reading.warnings, *data["conflicts"]])
        response = answer(data, 200 if earlier else 201)
    response.headers["Location"] = f"/api/notices/{notice.id}"
    return response


@router.post("/notices/{id}/verify", response_model=schemas.Notice, summary="Verify a draft")
def verify_notice(visit: Editor, id: Id, body: Verification | None = None) -> Response:
    body = body or Verification()
    with visit.writing() as session:
        notice = _as_last_read(session, id, body.version)
        proposed = workflow.verify(session, notice, body.accept_unread)
        new = [f"Chart {each.hit.name} is newly affected." for each in proposed if each.is_new]
        return answer(with_warnings(notice_report(session, notice, proposed).data(), new))


@router.post("/notices/{id}/publish", response_model=schemas.Published, summary="Publish a verified notice")
def publish_notice(visit: Editor, id: Id, body: Publication | None = None) -> Response:
    body = body or Publication()
    with visit.writing() as session:
        notice = _as_last_read(session, id, body.version)
        proposed = workflow.publish(session, notice, body.date)
    numbers = list(dict.fromkeys(each.hit.number for each in proposed if each.included))
    lost = [
        f"Chart {each.hit.name} is left out: it is not in force." for each in proposed if not each.in_force
    ]
    return answer(with_warnings({"id": notice.id, "number": notice.number, "charts": numbers}, lost))


def _drafted_before(session: Session, key: str | None, digest: str) -> Notice | None:
    if key == "":
        raise BadValueError("key: it is blank; give each request a key of its own.")
    if key is None or (request := session.get(DraftRequest, key)) is None:
        return None
    if request.digest != digest:
        raise ChartdbError(
            f"The key {key} belongs to notice {request.notice_id}, which differs. Use a new key."
        )
    if (notice := session.get(Notice, request.notice_id)) is None:
        raise StaleError(f"The key {key} made draft {request.notice_id}, which was discarded. Use a new key.")
    return notice


def _as_last_read(session: Session, id: str, version: int | None) -> Notice:
    notice = workflow.notice_named(session, id)
    if version not in (None, notice.version):
        raise StaleError(
            f"Notice {notice.id} is at version {notice.version} ({notice.state}), not {version}; its editors "
            f"are {', '.join(notice.editors)}. Read it again."
        )
    return notice

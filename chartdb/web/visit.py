"""One request: who makes it, what they sent, and the ways to answer."""

import hashlib
import re
import secrets
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any, NamedTuple

from fastapi import HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session
from starlette.datastructures import URL, UploadFile

from chartdb.accounts.models import FormReceipt
from chartdb.charts.letterhead import office_name
from chartdb.db.journal import JournalEntry, last_undoable, utc_now
from chartdb.errors import BadValueError, ChartdbError, Problem, RefusedError, errors_among
from chartdb.formats.source import Source
from chartdb.rendering.report import shown
from chartdb.web.advice import for_a_page
from chartdb.web.downloads import Build
from chartdb.web.failures import status_of
from chartdb.web.guard import LARGEST_REQUEST
from chartdb.web.site import Site
from chartdb.web.templating import render

_UNSEEN = ("csrf", "once", "_form", "since", "version", "shown")
LOGIN_COOKIE, VISITOR_COOKIE = "chartdb_login", "chartdb_visitor"
_MOST_FIELDS = 50_000  # A draft has two for each of its charts.
_RECEIPTS_LAST = timedelta(days=2)


def is_for_a_program(request: Request) -> bool:
    return request.scope["path"].split("/")[1] in ("api", "ogc")


class User(NamedTuple):
    name: str
    role: str
    kind: str
    credential_id: int


@dataclass(frozen=True)
class Done:
    """Where to go after a form, with what to say there: the outcome, then any warnings."""

    location: str
    message: str
    warnings: Sequence[str] = ()


class Visit:
    def __init__(self, request: Request, site: Site, user: User | None) -> None:
        self.request, self.site, self.user = request, site, user
        self.form: dict[str, str] = {}
        self.files: dict[str, Source] = {}
        self.uploads: list[Source] = []
        self.errors: list[str] = []
        self.faults: dict[str, str] = {}  # By field.
        self.status = 200

    def may(self, role: str) -> bool:
        """A clerk sees all that an auditor does."""
        return self.role in (role, "admin") or (role, self.role) == ("auditor", "clerk")

    @property
    def user_name(self) -> str:
        return self.user.name if self.user else ""

    @property
    def role(self) -> str:
        return self.user.role if self.user else ""

    @cached_property
    def csrf_token(self) -> str:
        """Made from a cookie that another site can neither read nor guess."""
        secret = (
            self.request.cookies[LOGIN_COOKIE] if self.user and self.user.kind == "login" else self._visitor
        )
        return hashlib.sha256(f"csrf {secret}".encode(errors="replace")).hexdigest()

    @cached_property
    def _visitor(self) -> str:
        return self.request.cookies.get(VISITOR_COOKIE) or secrets.token_urlsafe()

    async def read_form(self) -> None:
        async with self.request.form(
            max_files=50, max_fields=_MOST_FIELDS, max_part_size=LARGEST_REQUEST
        ) as sent:
            for name, value in sent.multi_items():
                if isinstance(value, UploadFile):
                    if value.filename:
                        base = value.filename.replace("\\", "/").rpartition("/")[2].replace("\0", "")
                        self.files[name] = Source(base[-200:], await value.read())
                        self.uploads.append(self.files[name])
                elif "\0" in value:
                    raise HTTPException(400, f"The field {name[:40]} holds a NUL character.")
                else:
                    self.form[name] = value.replace("\r\n", "\n")

    def field(self, name: str) -> str:
        return self.form.get(name, "").strip()

    def file(self, name: str) -> Source:
        if name not in self.files:
            raise BadValueError("Choose a file first.")
        return self.files[name]

    def reading(self) -> AbstractContextManager[Session]:
        return self.site.database.reading()

    def writing(self) -> AbstractContextManager[Session]:
        return self.site.database.writing(self.user_name)

    def page(self, template: str, **values: Any) -> Response:
        with self.reading() as session:
            office, token = office_name(session), self.request.query_params.get("done")
            receipt = session.get(FormReceipt, token) if token and self.user else None
            messages = receipt.messages if receipt and receipt.account_name == self.user_name else []
        return self.bare_page(template, office=office, messages=messages, **values)

    def bare_page(self, template: str, **values: Any) -> Response:
        """A page that does not need the database, which may be what has failed."""
        text = render(template, **{"office": "", "messages": [], "visit": self} | values)
        response = HTMLResponse(text.encode(errors="replace"), self.status)
        if "_visitor" in vars(self):
            self.set_cookie(response, VISITOR_COOKIE, self._visitor)
        return response

    def set_cookie(self, response: Response, name: str, value: str, seconds: int | None = None) -> None:
        response.set_cookie(
            name, value, seconds, httponly=True, samesite="lax", secure=self.request.url.scheme == "https"
        )

    def submit(self, act: Callable[[Session], Done], again: Callable[[], Response]) -> Response:
        """Act on a form once, however often it is sent. `again` shows a refused one with what was typed."""
        if not (token := self.field("once")[:100]):
            raise HTTPException(400, "The form lacks its `once` field.")
        try:
            with self.writing() as session:
                if (receipt := session.get(FormReceipt, token)) is None:
                    before = session.scalar(select(func.max(JournalEntry.id))) or 0
                    done = act(session)
                    undoable = last_undoable(session, before)
                    session.execute(delete(FormReceipt).where(FormReceipt.at < utc_now() - _RECEIPTS_LAST))
                    messages = [shown(for_a_page(message)) for message in (done.message, *done.warnings)]
                    receipt = FormReceipt(
                        token=token,
                        account_name=self.user_name,
                        location=str(URL(done.location).include_query_params(undo=undoable))
                        if undoable
                        else done.location,
                        messages=messages,
                        at=utc_now(),
                    )
                    session.add(receipt)
        except ChartdbError as error:
            self.refuse(error)
            return again()
        return RedirectResponse(str(URL(receipt.location).include_query_params(done=token)), 303)

    def refuse(self, error: ChartdbError) -> None:
        """Have the next page show this error, under its status."""
        causes = errors_among(error.problems) if isinstance(error, RefusedError) else [error]
        self.errors = [for_a_page(str(cause)) for cause in causes]
        self.status = status_of(error)
        for cause in causes if self.status in (400, 404) else ():
            if field := self._field_meant(cause):
                self.faults.setdefault(field, for_a_page(getattr(cause, "message", str(cause))))

    def _field_meant(self, cause: Problem | ChartdbError) -> str | None:
        """The field that a refusal is placed at, or whose typed value or name it quotes."""
        if isinstance(cause, Problem):
            return cause.place.column or next(
                (name for name, text in self.form.items() if text.strip() == cause.subject), None
            )
        typed = {
            name: text.strip() for name, text in self.form.items() if name not in _UNSEEN and len(text) < 200
        }
        by_value = {name: text for name, text in typed.items() if text}
        by_name = {name: name.replace("_", " ") for name in typed}
        for words in (by_value, by_name):
            found = {
                name: re.search(rf"(?<![\w,]){re.escape(word)}(?![\w,]\d|\w)", str(cause), re.IGNORECASE)
                for name, word in words.items()
                if word.lower() in str(cause).lower()
            }
            if named := [(match.start(), name) for name, match in found.items() if match]:
                return min(named)[1]
        return None

    def download(self, name: str, format: str, build: Build, *arguments: Any) -> Response:
        return self.site.printer.download(name, format, build, *arguments)

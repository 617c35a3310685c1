"""Who may do what. Every route takes one of the types below, and the application does not start otherwise."""

import asyncio
import hmac
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.concurrency import run_in_threadpool

from chartdb.accounts.credentials import credential_for
from chartdb.accounts.users import ROLES
from chartdb.db.database import DatabaseError
from chartdb.db.engines import longest_wait_s
from chartdb.web.guard import SAFE_METHODS
from chartdb.web.site import Site
from chartdb.web.visit import LOGIN_COOKIE, User, Visit, is_for_a_program


@dataclass(frozen=True)
class Rule:
    """`anyone`; `reader`, which is anyone unless the site is private; `member`, any user; or a role."""

    name: str

    async def __call__(self, request: Request) -> AsyncIterator[Visit]:
        visit = await self._admitted(request)
        if request.method in SAFE_METHODS or self.name in ("anyone", "reader"):
            yield visit
            return
        # Writers wait here and not in threads, all of which they would take from the readers.
        try:
            await asyncio.wait_for(visit.site.writers.acquire(), longest_wait_s() + 1)
        except TimeoutError:
            raise DatabaseError("Too many changes are waiting for the database.") from None
        try:
            yield visit
        finally:
            visit.site.writers.release()

    async def _admitted(self, request: Request) -> Visit:
        site: Site = request.app.state.site
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        by_token, cookie = scheme.lower() == "bearer", request.cookies.get(LOGIN_COOKIE)
        user = None
        if by_token and is_for_a_program(request):
            if (user := await run_in_threadpool(_user, site, "token", token.strip())) is None:
                raise HTTPException(401, "The token is unknown, expired or revoked.", _CHALLENGE)
        elif cookie:
            user = await run_in_threadpool(_user, site, "login", cookie)
        visit = request.state.visit = Visit(request, site, user)
        is_open = self.name == "anyone" or (self.name == "reader" and not site.config.is_private)
        if user is None and not is_open:
            raise HTTPException(401, "This needs a login or an API token.", _CHALLENGE)
        if self.name in ROLES and not visit.may(self.name):
            raise HTTPException(403, f"This needs the role {self.name}.")
        if request.method not in SAFE_METHODS:
            if not is_for_a_program(request):
                await visit.read_form()
            # A reader's POST changes nothing; a browser cannot be tricked into sending a token.
            if self.name != "reader" and not (user and user.kind == "token"):
                _check_form_token(visit)
        return visit


Anyone = Annotated[Visit, Depends(Rule("anyone"))]
Reader = Annotated[Visit, Depends(Rule("reader"))]
Member = Annotated[Visit, Depends(Rule("member"))]
Editor = Annotated[Visit, Depends(Rule("editor"))]
Clerk = Annotated[Visit, Depends(Rule("clerk"))]
Auditor = Annotated[Visit, Depends(Rule("auditor"))]
Admin = Annotated[Visit, Depends(Rule("admin"))]

_CHALLENGE = {"WWW-Authenticate": "Bearer"}


def _user(site: Site, kind: str, secret: str) -> User | None:
    with site.database.reading() as session:
        found = credential_for(session, kind, secret)
        return User(found.account.name, found.account.role, kind, found.id) if found else None


def _check_form_token(visit: Visit) -> None:
    given = visit.form.get("csrf") or visit.request.headers.get("x-csrf-token", "")
    if not hmac.compare_digest(given.encode(), visit.csrf_token.encode()):
        raise HTTPException(
            403, "The form is from another login or another site. Go back, reload it, and send it again."
        )

"""Logging in, one's own account, and the administrator's list of users."""

import hmac
import re

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse
from sqlalchemy.orm import Session

from chartdb.accounts import credentials, users
from chartdb.errors import BadValueError, ChartdbError, NotFoundError
from chartdb.formats import values
from chartdb.rendering.language import Phrase
from chartdb.web.access import Admin, Anyone, Member
from chartdb.web.visit import LOGIN_COOKIE, Done, Visit

router = APIRouter(include_in_schema=False)
ROUTERS = [router]


@router.get("/login")
def login_page(visit: Anyone, next: str = "/today") -> Response:
    with visit.reading() as session:
        has_accounts = bool(users.accounts(session))
    return visit.page("login.html", next=next, has_accounts=has_accounts)


@router.post("/login")
def log_in(visit: Anyone) -> Response:
    # Only a path of this site: a browser reads //host and /\host as another.
    back = visit.field("next") if re.fullmatch(r"/(?![/\\])[^\x00-\x1f\\]*", visit.field("next")) else "/"
    try:
        secret = credentials.log_in(
            visit.site.database, visit.field("name"), visit.form.get("password", ""), _address(visit)
        )
    except ChartdbError as error:
        visit.refuse(error)
        return login_page(visit, back)
    response = RedirectResponse(back, 303)
    visit.set_cookie(response, LOGIN_COOKIE, secret, int(credentials.LOGIN_LASTS.total_seconds()))
    return response


@router.get("/setup")
def setup_page(visit: Anyone, token: str = "") -> Response:
    with visit.reading() as session:
        _require_setup(visit, session, token)
    return visit.page("setup.html", token=token)


@router.post("/setup")
def set_up(visit: Anyone) -> Response:
    try:
        with visit.site.database.writing("setup") as session:
            _require_setup(visit, session, visit.field("token"))
            users.add_account(session, visit.field("name"), "admin", visit.form.get("password", ""))
    except BadValueError as error:
        visit.refuse(error)
        return setup_page(visit, visit.field("token"))
    visit.form["next"] = "/office"
    return log_in(visit)


def _require_setup(visit: Visit, session: Session, token: str) -> None:
    known = visit.site.config.setup_token
    if (
        not known
        or not hmac.compare_digest(token.encode(errors="replace"), known.encode())
        or users.accounts(session)
    ):
        raise NotFoundError("This link has been used, or is not the one that the server printed.")


@router.post("/logout")
def log_out(visit: Member) -> Response:
    assert visit.user
    with visit.site.database.writing(logins_only=True) as session:
        credentials.log_out(session, visit.user.credential_id)
    response = RedirectResponse("/", 303)
    response.delete_cookie(LOGIN_COOKIE)
    return response


@router.get("/account")
def account_page(visit: Member) -> Response:
    return _account_page(visit)


@router.post("/account/password")
def change_password(visit: Member) -> Response:
    try:
        credentials.checked_account(
            visit.site.database, visit.user_name, visit.form.get("current", ""), _address(visit)
        )
    except ChartdbError as error:
        visit.refuse(error)
        return _account_page(visit)

    def act(session: Session) -> Done:
        users.set_password(
            session, users.account_named(session, visit.user_name), visit.form.get("password", "")
        )
        return Done("/account", Phrase("The password is changed."))

    return visit.submit(act, lambda: _account_page(visit))


@router.post("/account/tokens")
def add_token(visit: Member) -> Response:
    """The token is shown in this answer alone, and is in no receipt."""
    made = []

    def act(session: Session) -> Done:
        account = users.account_named(session, visit.user_name)
        days = values.integer(visit.field("days")) if visit.field("days") else None
        if days is not None and not 0 < days <= 36_500:
            raise BadValueError(f"{days} is no number of days; give 1 to 36,500, or none for no expiry.")
        made.append(
            credentials.make_token(session, account, values.text(visit.field("label") or "script"), days)
        )
        return Done("/account", Phrase("That token was made already. If you missed it, revoke it."))

    response = visit.submit(act, lambda: _account_page(visit))
    return _account_page(visit, made[0]) if made and not visit.errors else response


@router.post("/account/revoke")
def revoke_own(visit: Member) -> Response:
    def act(session: Session) -> Done:
        credentials.revoke(session, values.integer(visit.field("id")), of=visit.user_name)
        return Done("/account", Phrase("Revoked."))

    return visit.submit(act, lambda: _account_page(visit))


@router.get("/users")
def users_page(visit: Admin) -> Response:
    with visit.reading() as session:
        listed = {"accounts": users.accounts(session), "credentials": credentials.credentials_of(session)}
    return visit.page("users.html", roles=users.ROLES, **listed)


@router.post("/users")
def change_users(visit: Admin) -> Response:
    name, role, password = visit.field("name"), visit.field("role"), visit.form.get("password", "")

    def act(session: Session) -> Done:
        match visit.field("_form"):
            case "add":
                users.add_account(session, name, role, password)
            case "role":
                users.set_role(session, users.account_named(session, name), role)
            case "password":
                users.set_password(session, users.account_named(session, name), password)
            case "remove":
                users.remove_account(session, users.account_named(session, name))
            case _:
                credentials.revoke(session, values.integer(visit.field("id")))
        return Done("/users", Phrase("Saved."))

    return visit.submit(act, lambda: users_page(visit))


def _account_page(visit: Visit, token: str | None = None) -> Response:
    with visit.reading() as session:
        held = credentials.credentials_of(session, visit.user_name)
    return visit.page("account.html", credentials=held, token=token)


def _address(visit: Visit) -> str:
    return visit.request.client.host if visit.request.client else ""

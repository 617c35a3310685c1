"""Logins and API tokens: random secrets that expire or can be revoked."""

import hashlib
import secrets
import threading
from collections.abc import Sequence
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, func, select
from sqlalchemy.orm import Session

from chartdb.accounts.models import Account, Credential, LoginAttempt
from chartdb.accounts.users import account_key, is_password_of
from chartdb.db.database import Database
from chartdb.db.journal import note, utc_now
from chartdb.errors import ChartdbError, NotFoundError

LOGIN_LASTS = timedelta(hours=12)
_LOCKOUT = timedelta(minutes=15)
_FAILURES_BY_NAME, _FAILURES_BY_ADDRESS = 5, 50
# Each check of a password takes 64 MB.
_CHECKING = threading.Semaphore(4)


class WrongLoginError(ChartdbError):
    """The name or the password is wrong; which is not said."""


class LockedOutError(ChartdbError):
    """There have been too many failed logins."""


def checked_account(database: Database, name: str, password: str, address: str) -> Account:
    """The attempt is counted before the password is checked, so that guesses sent at once are all counted."""
    key = account_key(name)
    with database.writing(logins_only=True) as session:
        session.execute(delete(LoginAttempt).where(LoginAttempt.at < utc_now() - _LOCKOUT))
        limits = (
            (LoginAttempt.name == key, _FAILURES_BY_NAME),
            (LoginAttempt.address == address, _FAILURES_BY_ADDRESS),
        )
        if any((session.scalar(select(func.count()).where(same)) or 0) >= most for same, most in limits):
            raise LockedOutError("Too many failed logins. Try again in 15 minutes.")
        session.add(LoginAttempt(name=key, address=address, at=utc_now()))
        account = session.get(Account, key)
    with _CHECKING:
        if not is_password_of(account, password) or account is None:
            raise WrongLoginError("The name or the password is wrong.")
    with database.writing(logins_only=True) as session:
        session.execute(delete(LoginAttempt).where(LoginAttempt.name == key))
    return account


def log_in(database: Database, name: str, password: str, address: str) -> str:
    """The new login's secret."""
    checked = checked_account(database, name, password, address)
    with database.writing(logins_only=True) as session:
        account = session.get(Account, checked.name, with_for_update={"read": True})
        if account is None or account.password_hash != checked.password_hash:
            raise WrongLoginError("The name or the password is wrong.")
        session.execute(delete(Credential).where(Credential.expires_at < utc_now()))
        return _issue(session, account, "login", address, LOGIN_LASTS)


def log_out(session: Session, credential_id: int) -> None:
    session.execute(delete(Credential).where(Credential.id == credential_id))


def make_token(session: Session, account: Account, label: str, days: int | None = None) -> str:
    """The token, which cannot be had again."""
    note(session, f"token add for {account.name}")
    return _issue(session, account, "token", label[:100], timedelta(days=days) if days else None)


def credential_for(session: Session, kind: str, secret: str) -> Credential | None:
    return session.scalar(
        select(Credential).where(
            _is_valid(), Credential.kind == kind, Credential.secret_hash == _hash(secret)
        )
    )


def credentials_of(session: Session, name: str | None = None) -> Sequence[Credential]:
    whose = [Credential.account_name == name] if name else []
    return session.scalars(select(Credential).where(_is_valid(), *whose).order_by(Credential.id)).all()


def revoke(session: Session, credential_id: int, of: str | None = None) -> None:
    """With `of`, only that user's own can be revoked."""
    credential = next((each for each in credentials_of(session, of) if each.id == credential_id), None)
    if credential is None:
        raise NotFoundError(f"There is no login or token {credential_id}.")
    session.delete(credential)
    note(session, f"revoke a {credential.kind} of {credential.account_name}")


def _is_valid() -> ColumnElement[bool]:
    return Credential.expires_at.is_(None) | (Credential.expires_at > utc_now())


def _issue(session: Session, account: Account, kind: str, label: str, lasts: timedelta | None) -> str:
    secret, now = f"chartdb_{secrets.token_urlsafe(32)}", utc_now()
    expires_at = now + lasts if lasts else None
    session.add(
        Credential(
            account=account,
            kind=kind,
            label=label,
            secret_hash=_hash(secret),
            made_at=now,
            expires_at=expires_at,
        )
    )
    return secret


def _hash(secret: str) -> str:
    """A secret is random and long, so a fast hash is enough."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()

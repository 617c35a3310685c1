"""Making and changing accounts."""

import re
import unicodedata
from collections.abc import Sequence

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from chartdb.accounts.models import Account, Credential, LoginAttempt
from chartdb.db.journal import note
from chartdb.errors import BadValueError, ChartdbError, NotFoundError

ROLES = ("editor", "clerk", "admin", "auditor")
SHORTEST_PASSWORD, _LONGEST_PASSWORD = 8, 1000
_HASHER = PasswordHasher()


def account_key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()[:100]


def account_named(session: Session, name: str) -> Account:
    if (account := session.get(Account, account_key(name))) is None:
        raise NotFoundError(f"There is no user {name}; `chartdb user list` shows them.")
    return account


def accounts(session: Session) -> Sequence[Account]:
    return session.scalars(select(Account).order_by(Account.name)).all()


def add_account(session: Session, name: str, role: str, password: str) -> Account:
    if not re.fullmatch(r"\w[\w.@-]{0,59}", key := account_key(name)):
        raise BadValueError("A user name has 1 to 60 letters, figures, dots, dashes or @, and no spaces.")
    if session.get(Account, key):
        raise ChartdbError(f"The user {key} exists already.")
    session.add(account := Account(name=key, role=_checked(role), password_hash=_hashed(password)))
    note(session, f"user add {key} ({role})")
    return account


def set_role(session: Session, account: Account, role: str) -> None:
    if role != "admin":
        _keep_an_admin(session, account)
    account.role = _checked(role)
    note(session, f"user role {account.name} ({role})")


def set_password(session: Session, account: Account, password: str) -> None:
    """This lifts a lockout, and ends the logins and tokens that the old password may have made."""
    account.password_hash = _hashed(password)
    session.execute(delete(Credential).where(Credential.account_name == account.name))
    session.execute(delete(LoginAttempt).where(LoginAttempt.name == account.name))
    note(session, f"user password {account.name}")


def remove_account(session: Session, account: Account) -> None:
    _keep_an_admin(session, account)
    session.delete(account)
    note(session, f"user remove {account.name}")


def is_password_of(account: Account | None, password: str) -> bool:
    """As slow for an unknown user as for a known one, so that timing does not tell them apart."""
    try:
        if account is None:
            _HASHER.hash(_normal(password))
        return account is not None and _HASHER.verify(account.password_hash, _normal(password))
    except (VerificationError, InvalidHashError):
        return False


def _hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        raise BadValueError(f"A password has {SHORTEST_PASSWORD} to {_LONGEST_PASSWORD:,} characters.")
    return _HASHER.hash(_normal(password))


def _normal(password: str) -> bytes:
    return unicodedata.normalize("NFKC", password[: _LONGEST_PASSWORD + 1]).encode(errors="replace")


def _checked(role: str) -> str:
    if role not in ROLES:
        raise BadValueError(f"{role} is no role; choose {', '.join(ROLES)}.")
    return role


def _keep_an_admin(session: Session, leaving: Account) -> None:
    if [account for account in accounts(session) if account.role == "admin"] == [leaving]:
        raise ChartdbError(f"{leaving.name} is the only admin; make another first.")

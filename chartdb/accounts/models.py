"""Accounts, and what the web application must remember between requests. Times are in UTC."""

from datetime import datetime
from typing import Literal

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from chartdb.db.base import Base
from chartdb.db.ids import never_reuse_ids

Role = Literal["editor", "clerk", "admin", "auditor"]


class Account(Base):
    __tablename__ = "account"
    __table_args__ = (CheckConstraint("role IN ('editor', 'clerk', 'admin', 'auditor')", name="role"),)

    name: Mapped[str] = mapped_column(primary_key=True)
    role: Mapped[str]
    password_hash: Mapped[str]


class Credential(Base):
    """A login or an API token. Only the hash of its secret is kept."""

    __tablename__ = "credential"
    __table_args__ = (CheckConstraint("kind IN ('login', 'token')", name="kind"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    account_name: Mapped[str] = mapped_column(ForeignKey("account.name", ondelete="CASCADE"))
    kind: Mapped[str]
    label: Mapped[str]
    secret_hash: Mapped[str] = mapped_column(unique=True)
    made_at: Mapped[datetime]
    expires_at: Mapped[datetime | None]

    account: Mapped[Account] = relationship(lazy="joined")


never_reuse_ids(Credential)


class LoginAttempt(Base):
    """An attempt that has not succeeded."""

    __tablename__ = "login_attempt"

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    address: Mapped[str]
    at: Mapped[datetime]


class FormReceipt(Base):
    """The outcome of a form, written with its change, so that sending it again only shows the outcome."""

    __tablename__ = "form_receipt"

    token: Mapped[str] = mapped_column(primary_key=True)
    account_name: Mapped[str]
    location: Mapped[str]
    messages: Mapped[list[str]]
    at: Mapped[datetime]


class HeldUpload(Base):
    """A file between its preview and its confirmation, which another server process may be asked for."""

    __tablename__ = "held_upload"

    token: Mapped[str] = mapped_column(primary_key=True)
    account_name: Mapped[str]
    name: Mapped[str]
    content: Mapped[bytes]
    at: Mapped[datetime]

"""A chain of hashes over all that must never change: the ledger, what was published, and the journal.

Each seal holds the digest of one record, and a link that depends on every seal before it. So whoever alters a
record must forge all later links, and that changes the head which an auditor has kept.
"""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import bindparam, insert, select, text
from sqlalchemy.orm import Mapped, Session, mapped_column

from chartdb.db.base import Base
from chartdb.db.rows import batches
from chartdb.errors import ChartdbError, UsageError

_HEAD_DIGITS = 32


class Seal(Base):
    """`is_inherited` marks a record that was there before the chain began."""

    __tablename__ = "seal"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    subject: Mapped[str]
    key: Mapped[int] = mapped_column(index=True)
    digest: Mapped[str]
    link: Mapped[str]
    is_inherited: Mapped[bool]


class Sealed(NamedTuple):
    """The tables of one sort of record, each with its column of keys.

    The first says which records there are.
    """

    tables: dict[str, str]
    only: str = "1 = 1"
    changing: Sequence[str] = ()
    in_json: Sequence[str] = ()


# By name, since the features that own these tables stand above this layer.
SUBJECTS = {
    "movement": Sealed({"movement": "id"}),
    "count": Sealed({"stock_count": "id"}),
    "closed year": Sealed({"closed_year": "year", "closing": "year"}),
    "price list": Sealed({"price": "kind_id"}),
    "notice": Sealed(
        {
            "notice": "id",
            "notice_chart": "notice_id",
            "notice_reference": "notice_id",
            "notice_block": "notice_id",
        },
        only="state = 'published'",
        changing=("cancelled_on", "weekly_issue_id"),
        in_json=("notice.editors",),
    ),
    "weekly issue": Sealed({"weekly_issue": "id"}, in_json=("weekly_issue.content",)),
    "change": Sealed({"journal_entry": "id", "journal_item": "entry_id"}),
}


def seal(session: Session, subject: str, keys: Iterable[int]) -> None:
    """Have these records sealed as they stand when the transaction commits."""
    session.info.setdefault("to seal", defaultdict(set))[subject].update(keys)


def seal_existing(session: Session) -> None:
    _extend(session, {subject: keys_of(session, subject) for subject in SUBJECTS}, is_inherited=True)


def write_seals(session: Session) -> None:
    session.flush()
    if waiting := session.info.pop("to seal", None):
        _extend(session, waiting, is_inherited=False)


def link_after(link: str, subject: str, key: int, digest: str, is_inherited: bool) -> str:
    return hashlib.sha256(f"{link} {subject} {key} {digest} {is_inherited:d}".encode()).hexdigest()


def head(session: Session) -> str:
    """The last seal's number, and enough of its link to copy by hand."""
    last = _last(session)
    return f"{last.id}-{last.link[:_HEAD_DIGITS]}" if last else "none"


def has_head(session: Session, earlier: str) -> bool:
    if not (found := re.fullmatch(r"([0-9]{1,9})-([0-9a-f]{16,64})", earlier.strip(" .").lower())):
        raise UsageError("--head takes the chain's head as a ledger prints it, like 57-9f86d081884c7d659a2f.")
    known = session.get(Seal, int(found[1]))
    return bool(known and known.link.startswith(found[2]))


def require_as_sealed(session: Session, subject: str, keys: Sequence[int]) -> None:
    waiting = session.info.get("to seal", {}).get(subject, set())
    for key, digest in digests(session, subject, set(keys) - waiting):
        sealed = select(Seal.digest).filter_by(subject=subject, key=key).order_by(Seal.id.desc())
        if session.scalar(sealed) != digest:
            raise ChartdbError(f"The stored {subject} is damaged or was altered; run `chartdb check`.")


def keys_of(session: Session, subject: str) -> set[int]:
    sealed = SUBJECTS[subject]
    table, column = next(iter(sealed.tables.items()))
    return set(session.scalars(text(f"SELECT {column} FROM {table} WHERE {sealed.only}")))


def digests(session: Session, subject: str, keys: Iterable[int]) -> Iterator[tuple[int, str]]:
    """Alike on both databases. A record that is not there has an empty one."""
    sealed = SUBJECTS[subject]
    for some in batches(sorted(keys)):
        lines = defaultdict(list)
        for table, column in sealed.tables.items():
            query = text(f"SELECT * FROM {table} WHERE {column} IN :keys").bindparams(
                bindparam("keys", some, expanding=True)
            )
            for row in session.execute(query).mappings():
                # Empty columns are left out, so that a later release may add some.
                fields = {
                    name: _plain(value, f"{table}.{name}" in sealed.in_json)
                    for name, value in row.items()
                    if value is not None and name not in sealed.changing
                }
                lines[row[column]].append(table + json.dumps(fields, sort_keys=True))
        for key in some:
            yield (
                key,
                hashlib.sha256("\n".join(sorted(lines[key])).encode()).hexdigest() if lines[key] else "",
            )


def _plain(value: Any, is_json: bool) -> Any:
    """As SQLite keeps it, but for JSON, which PostgreSQL gives parsed."""
    if type(value) is int or (type(value) is str and not is_json):
        return value
    if isinstance(value, str):
        try:
            return json.loads(value)
        except ValueError:
            return value
    if isinstance(value, date):
        return value.isoformat(" ", "microseconds") if isinstance(value, datetime) else value.isoformat()
    if isinstance(value, bytes):
        return hashlib.sha256(value).hexdigest()
    return int(value) if isinstance(value, bool) else value


def _last(session: Session) -> Seal | None:
    return session.scalar(select(Seal).order_by(Seal.id.desc()).limit(1))


def _extend(session: Session, waiting: dict[str, set[int]], is_inherited: bool) -> None:
    last = _last(session)
    id, link = (last.id, last.link) if last else (0, "")
    for subject in sorted(waiting, key=list(SUBJECTS).index):
        for some in batches(sorted(waiting[subject]), 5000):
            rows = []
            for key, digest in digests(session, subject, some):
                sealed = {"subject": subject, "key": key, "digest": digest, "is_inherited": is_inherited}
                id, link = id + 1, link_after(link, subject, key, digest, is_inherited)
                rows.append(sealed | {"id": id, "link": link})
            session.connection().execute(insert(Seal), rows)

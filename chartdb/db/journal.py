"""Who changed what and when, written in the transaction that makes the change, and undoing it."""

import getpass
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from sqlalchemy import ForeignKey, Index, insert, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from chartdb.db.base import Base
from chartdb.db.chain import seal
from chartdb.db.ids import never_reuse_ids
from chartdb.errors import ChartdbError, NotFoundError

R = TypeVar("R")


class JournalEntry(Base):
    """One command's change. `at` is in UTC."""

    __tablename__ = "journal_entry"

    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[datetime]
    user_name: Mapped[str]
    action: Mapped[str]
    undoes_id: Mapped[int | None] = mapped_column(ForeignKey("journal_entry.id"), unique=True)

    @property
    def local_time(self) -> datetime:
        return local(self.at)

    def __str__(self) -> str:
        return f"change {self.id} ({self.action}, by {self.user_name} on {self.local_time:%Y-%m-%d %H:%M})"


never_reuse_ids(JournalEntry)


class JournalItem(Base):
    """A record that an entry changed, as JSON. With neither side it was only concerned, and has no undo."""

    __tablename__ = "journal_item"
    __table_args__ = (Index(None, "subject", "key"),)

    entry_id: Mapped[int] = mapped_column(ForeignKey("journal_entry.id"), primary_key=True)
    subject: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    before: Mapped[str | None]
    after: Mapped[str | None]


class Change(NamedTuple, Generic[R]):
    """None stands for a record that is not there."""

    key: str
    before: R | None
    after: R | None


class Difference(NamedTuple):
    """One line of a change, in a clerk's words."""

    key: str
    action: str
    part: str = ""
    field: str = ""
    old: str = ""
    new: str = ""


def field_differences(change: Change[Any]) -> list[Difference]:
    """The differences of a flat record that has a name."""
    key, before, after = change
    if before is None or after is None:
        names = [getattr(side, "name", None) or "" for side in (before, after)]
        return [Difference(key, "added" if after else "removed", "", "name", *names)]
    sides = {field.name: (getattr(before, field.name), getattr(after, field.name)) for field in fields(after)}
    return [
        Difference(key, "changed", "", name, *("" if side is None else str(side) for side in pair))
        for name, pair in sides.items()
        if pair[0] != pair[1]
    ]


@dataclass(frozen=True)
class Keeper(Generic[R]):
    """How one sort of immutable record is kept, so that its changes can be journalled, shown and undone."""

    subject: str
    record_type: type[R]
    load: Callable[[Session], Mapping[str, R]]
    write: Callable[[Session, Sequence[Change[R]]], None]
    differences: Callable[[Change[R]], list[Difference]] = field_differences

    def to_json(self, record: R | None) -> str | None:
        return None if record is None else self._adapter.dump_json(record, exclude_defaults=True).decode()

    def change_in(self, item: JournalItem) -> Change[R]:
        before, after = (side and self._adapter.validate_json(side) for side in (item.before, item.after))
        return Change(item.key, before or None, after or None)

    @cached_property
    def _adapter(self) -> Any:
        from pydantic import TypeAdapter

        return TypeAdapter(self.record_type)


def utc_now() -> datetime:
    """As times are stored: in UTC, with no zone."""
    return datetime.now(UTC).replace(tzinfo=None)


def local(stored: datetime) -> datetime:
    return stored.replace(tzinfo=UTC).astimezone()


def user_of(session: Session) -> str:
    """The user named when the transaction was opened, else the login name."""
    try:
        return str(session.info.get("user") or getpass.getuser())
    except (KeyError, OSError):
        return "unknown"


def commit(
    session: Session, keeper: Keeper[R], action: str, changes: Sequence[Change[R]], undoes: int | None = None
) -> JournalEntry | None:
    """Make the changes and journal them. No change makes no entry."""
    if not changes:
        return None
    keeper.write(session, changes)
    items = [(keeper.subject, key, keeper.to_json(old), keeper.to_json(new)) for key, old, new in changes]
    return _enter(session, action, items, undoes)


def note(session: Session, action: str, charts: Iterable[str] = ()) -> JournalEntry:
    """Journal a change that has its own way of being put right, with the charts that it concerns."""
    return _enter(session, action, [("chart", number, None, None) for number in set(charts)])


def undo(session: Session, keepers: Mapping[str, Keeper[Any]], entry_id: int | None) -> JournalEntry:
    """Take back an entry, by default the user's own last, unless that would trample a later change."""
    entry = _to_undo(session, entry_id)
    items = session.scalars(select(JournalItem).where(JournalItem.entry_id == entry.id, _HAS_RECORD)).all()
    if not items:
        raise ChartdbError(_without_undo(entry))
    keeper = keepers[items[0].subject]
    current = keeper.load(session)
    changes = [keeper.change_in(item) for item in items]
    for change in changes:
        if current.get(change.key) != change.after:
            later = session.scalars(
                _standing().where(JournalItem.subject == keeper.subject, JournalItem.key == change.key)
            ).first()
            raise ChartdbError(
                f"Change {entry.id} cannot be undone: {keeper.subject} {change.key} was changed again by "
                f"{later if later and later.id > entry.id else 'a later undo'}. Undo that first."
            )
    backwards = [Change(key, after, before) for key, before, after in changes]
    undone = commit(session, keeper, f"undo change {entry.id} ({entry.action})", backwards, entry.id)
    assert undone
    return undone


_HAS_RECORD = JournalItem.before.is_not(None) | JournalItem.after.is_not(None)


def _standing() -> Any:
    """The entries that can be undone and have not been, newest first."""
    undone = select(JournalEntry.undoes_id).where(JournalEntry.undoes_id.is_not(None))
    return (
        select(JournalEntry)
        .join(JournalItem)
        .where(_HAS_RECORD, JournalEntry.undoes_id.is_(None), JournalEntry.id.not_in(undone))
        .order_by(JournalEntry.id.desc())
        .limit(1)
    )


def last_undoable(session: Session, after: int) -> int | None:
    entry = session.scalar(_standing().where(JournalEntry.id > after))
    return entry.id if entry else None


def _without_undo(entry: JournalEntry) -> str:
    if entry.action.startswith("stock") and not re.match("stock (price|close)", entry.action):
        advice = "A posting stays in the ledger: post its opposite with `chartdb stock reverse`."
    elif entry.action.startswith("publish"):
        advice = "A weekly issue is published for good."
    elif entry.action.startswith("notice"):
        advice = "A draft is edited or discarded, and a published notice is mended by a later one."
    else:
        advice = "Put it right with the command that made it."
    return f"C{str(entry)[1:]} has no undo. {advice}"


def _own_last(session: Session) -> JournalEntry | None:
    """Never an earlier act, or another's, in its place."""
    user, standing = user_of(session), session.scalars(_standing()).first()
    undone = select(JournalEntry.undoes_id).where(JournalEntry.undoes_id.is_not(None))
    own = select(JournalEntry).filter_by(user_name=user, undoes_id=None).where(JournalEntry.id.not_in(undone))
    last = session.scalar(own.order_by(JournalEntry.id.desc()).limit(1))
    if standing is None or (last and session.scalar(_standing().where(JournalEntry.id == last.id))):
        return last
    cause = _without_undo(last) if last else f"{user} has made no change that is left to undo."
    raise ChartdbError(
        f"{cause} The last import or edit is {standing}; if you mean that, run `chartdb undo {standing.id}`."
    )


def _to_undo(session: Session, entry_id: int | None) -> JournalEntry:
    entry: JournalEntry | None
    if entry_id is None:
        entry = _own_last(session)
    else:
        entry = session.get(JournalEntry, entry_id) if 0 < entry_id < 2**31 else None
    if entry is None:
        raise NotFoundError("There is no such change to undo; `chartdb history` lists them.")
    if earlier := session.scalar(select(JournalEntry).where(JournalEntry.undoes_id == entry.id)):
        raise ChartdbError(f"Change {entry.id} is undone already, by {earlier}.")
    return entry


def _enter(
    session: Session, action: str, items: Sequence[tuple[str | None, ...]], undoes: int | None = None
) -> JournalEntry:
    entry = JournalEntry(at=utc_now(), user_name=user_of(session), action=action, undoes_id=undoes)
    session.add(entry)
    session.flush()
    seal(session, "change", [entry.id])
    if items:
        columns = ("entry_id", "subject", "key", "before", "after")
        rows = [dict(zip(columns, (entry.id, *item), strict=True)) for item in items]
        session.connection().execute(insert(JournalItem), rows)
    return entry

"""What the pages need of the journal: its entries, and whether a form is older than one."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.charts.maintenance.update_plan import CHARTS
from chartdb.db.journal import Difference, JournalEntry, JournalItem
from chartdb.errors import StaleError
from chartdb.office.history import KEEPERS
from chartdb.rendering.language import translate
from chartdb.web.charts.wording import in_a_line

# A movement of stock or a notice concerns a chart without changing its record.
_HAS_RECORD = JournalItem.before.is_not(None) | JournalItem.after.is_not(None)


class Listed(NamedTuple):
    entry: JournalEntry
    records: int
    undone_by: int | None


def listed(session: Session, entries: Sequence[JournalEntry]) -> list[Listed]:
    ids = [entry.id for entry in entries]
    counting = select(JournalItem.entry_id, func.count()).where(JournalItem.entry_id.in_(ids), _HAS_RECORD)
    records = dict(session.execute(counting.group_by(JournalItem.entry_id)).all())
    undoings = session.scalars(select(JournalEntry).where(JournalEntry.undoes_id.in_(ids)))
    undone_by = {undoing.undoes_id: undoing.id for undoing in undoings}
    return [Listed(entry, records.get(entry.id, 0), undone_by.get(entry.id)) for entry in entries]


def entries_on(session: Session, number: str, most: int = 15) -> list[Listed]:
    """The latest that changed or concerned a chart."""
    query = (
        select(JournalEntry)
        .join(JournalItem)
        .where(JournalItem.subject == "chart", JournalItem.key == number)
    )
    return listed(session, session.scalars(query.order_by(JournalEntry.id.desc()).limit(most)).all())


def differences_in(session: Session, entry_id: int, number: str = "") -> list[Difference]:
    query = select(JournalItem).where(JournalItem.entry_id == entry_id, _HAS_RECORD).order_by(JournalItem.key)
    items = session.scalars(query.where(JournalItem.key == number) if number else query)
    return [
        line
        for item in items
        for keeper in [KEEPERS[item.subject]]
        for line in keeper.differences(keeper.change_in(item))
    ]


def last_entry(session: Session) -> int:
    """A form carries this, to say how old it is."""
    return session.scalar(select(func.max(JournalEntry.id))) or 0


def changes_since(session: Session, seen: str, number: str | None = None) -> list[str]:
    """Who changed this chart, or any, after entry `seen`, and then what, field by field."""
    since = int(seen) if seen.isdecimal() and len(seen) < 10 else 0
    query = select(JournalEntry, JournalItem).join(JournalItem).order_by(JournalEntry.id, JournalItem.key)
    query = query.where(JournalEntry.id > since, JournalItem.subject == "chart", _HAS_RECORD)
    lines = []
    for entry, item in session.execute(query.where(JournalItem.key == number) if number else query):
        when = f"{entry.local_time:%Y-%m-%d %H:%M}"
        lines.append(
            translate(
                "Chart {number}, changed by {user} at {when}:",
                number=item.key,
                user=entry.user_name,
                when=when,
            )
        )
        lines += map(in_a_line, CHARTS.differences(CHARTS.change_in(item)))
    return lines


def refuse_if_stale(session: Session, seen: str, number: str) -> None:
    if lines := changes_since(session, seen, number):
        advice = translate(
            "The chart has changed since you opened this. What you typed is kept: check it and send it again."
        )
        raise StaleError("\n".join([advice, *lines]))

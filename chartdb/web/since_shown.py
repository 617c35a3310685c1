"""Telling whether a form still answers what its page showed, and if not, who changed what."""

import hashlib

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from chartdb.db.journal import JournalEntry, JournalItem
from chartdb.errors import StaleError
from chartdb.formats import values
from chartdb.rendering.language import Phrase, translate
from chartdb.web.journal_access import readable_by
from chartdb.web.visit import Visit

_MOST_TOLD = 5


def last_change(session: Session) -> int:
    """For a form's `since` field."""
    return session.scalar(select(func.max(JournalEntry.id))) or 0


def changes_since(visit: Visit, session: Session, *conditions: ColumnElement[bool]) -> list[JournalEntry]:
    """The latest of those made after the form was shown, oldest first."""
    later = JournalEntry.id > values.integer(visit.field("since") or "0")
    query = select(JournalEntry).where(later, readable_by(visit.role), *conditions)
    return list(session.scalars(query.order_by(JournalEntry.id.desc()).limit(_MOST_TOLD)))[::-1]


def concerning(subject: str, key: str) -> ColumnElement[bool]:
    return JournalEntry.id.in_(select(JournalItem.entry_id).filter_by(subject=subject, key=key))


def fingerprint(shown: object) -> str:
    return hashlib.sha256(repr(shown).encode(errors="replace")).hexdigest()


def stale(what: str, changes: list[JournalEntry]) -> StaleError:
    told = [
        translate(
            "{user}, {time}: {action}.",
            user=each.user_name,
            time=f"{each.local_time:%Y-%m-%d %H:%M}",
            action=each.action,
        )
        for each in changes
    ]
    advice = Phrase("Nothing was saved. Check the page as it is now, then send the form again.")
    return StaleError(" ".join([translate(what), *told, advice.translated()]))

"""Which of the journal's entries a role may read."""

from sqlalchemy import ColumnElement, and_, or_, true

from chartdb.db.journal import JournalEntry


def _begins(*words: str) -> ColumnElement[bool]:
    return or_(*(JournalEntry.action.startswith(each) for each in words))


# The work on a draft stays the editors' own after publication too: it tells of charts that were left out.
_KEPT_FOR = {
    "editor": _begins("notice ") & ~_begins("notice publish ", "notice import"),
    "admin": _begins("user ", "token ", "revoke "),
}


def readable_by(role: str) -> ColumnElement[bool]:
    return and_(true(), *(~kept for owner, kept in _KEPT_FOR.items() if role not in (owner, "admin")))

"""The chain of corrections on each edition."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from sqlalchemy import select, true
from sqlalchemy.orm import Session

from chartdb.charts.publications import PublishedEdition, published_editions
from chartdb.db.rows import batches
from chartdb.notices.models import IS_CORRECTION, Correction, Notice


class Link(NamedTuple):
    """A notice on an edition, and the permanent notice before it there."""

    notice: Notice
    previous: Notice | None


def chains(session: Session, publication_ids: Collection[int] | None = None) -> dict[int, list[Link]]:
    """The notices on these editions, or on all, in order of number. One with none has an empty list."""
    query = select(Correction, Notice).join(Notice, Notice.id == Correction.notice_id)
    scopes = (
        [true()]
        if publication_ids is None
        else map(Correction.publication_id.in_, batches(list(publication_ids)))
    )
    rows = [
        row
        for scope in scopes
        for row in session.execute(query.where(scope).order_by(Notice.year, Notice.serial))
    ]
    notices = {notice.id: notice for _, notice in rows}
    links = defaultdict(list)
    for correction, notice in rows:
        links[correction.publication_id].append(Link(notice, notices.get(correction.previous_id or 0)))
    return links


def enter(session: Session, entries: Iterable[tuple[int, Notice]]) -> None:
    """Enter notices on editions, given by their publications, and link each edition's chain."""
    new = [Correction(publication_id=id, notice_id=notice.id) for id, notice in entries]
    session.add_all(new)
    query = select(Correction, IS_CORRECTION).join(Notice, Notice.id == Correction.notice_id)
    last_permanent: dict[int, int] = {}
    for some in batches(list({correction.publication_id for correction in new})):
        in_order = query.where(Correction.publication_id.in_(some)).order_by(Notice.year, Notice.serial)
        for correction, is_correction in session.execute(in_order):
            correction.previous_id = last_permanent.get(correction.publication_id)
            if is_correction:
                last_permanent[correction.publication_id] = correction.notice_id
    session.flush()


def to_review(
    session: Session, day: date, numbers: Iterable[str] | None = None
) -> list[tuple[PublishedEdition, Notice]]:
    """The T and P notices in force that stand on an edition which has been, or is about to be, replaced."""
    editions = [
        edition
        for edition in published_editions(session, numbers)
        if edition.sequence < len(edition.owner.editions) - 1 or edition.edition.withdrawn
    ]
    links = chains(session, [edition.id for edition in editions])
    return [
        (edition, notice)
        for edition in editions
        for notice, _ in links[edition.id]
        if notice.kind != "permanent" and not notice.only_cancels and notice.status_on(day) == "published"
    ]

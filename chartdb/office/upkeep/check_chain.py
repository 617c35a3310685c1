"""The chain of hashes, worked out again from the records."""

from collections import defaultdict
from collections.abc import Iterator

from sqlalchemy import select
from sqlalchemy.orm import Session

from chartdb.db.chain import SUBJECTS, Seal, digests, keys_of, link_after
from chartdb.notices.models import Notice
from chartdb.office.upkeep.findings import Finding

_MOST_OF_A_KIND = 50


def links(session: Session) -> Iterator[Finding]:
    link = ""
    for row in session.execute(select(Seal.__table__).order_by(Seal.id).execution_options(yield_per=5000)):
        if row.link != link_after(link, row.subject, row.key, row.digest, row.is_inherited):
            yield Finding(f"seal {row.id}", "The chain is broken here: a seal was altered or removed.")
        link = row.link


def records(session: Session) -> Iterator[Finding]:
    numbers = {
        id: f"{serial}/{year}"
        for id, serial, year in session.execute(select(Notice.id, Notice.serial, Notice.year))
        if serial
    }
    for subject in SUBJECTS:
        query = select(Seal.key, Seal.digest).filter_by(subject=subject).order_by(Seal.id)
        sealed, faults = {key: digest for key, digest in session.execute(query)}, defaultdict(list)  # noqa: C416
        for key, digest in digests(session, subject, sealed.keys() | keys_of(session, subject)):
            if key not in sealed:
                faults["It is not in the chain: chartdb did not enter it."].append(key)
            elif digest != sealed[key]:
                faults["It was altered after it was entered." if digest else "It was deleted."].append(key)
        for message, keys in faults.items():
            for key in keys[:_MOST_OF_A_KIND]:
                yield Finding(f"{subject} {numbers.get(key, key) if subject == 'notice' else key}", message)
            if more := keys[_MOST_OF_A_KIND:]:
                yield Finding(f"{subject} {more[0]} and {len(more) - 1:,} more", message)

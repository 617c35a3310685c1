"""Rebuilding the index and the days in force. What they are derived from is never written."""

from collections.abc import Sequence
from typing import NamedTuple

import shapely
from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from chartdb.charts.models import Coverage, IndexCell, IndexEntry, Publication
from chartdb.charts.retrieval.index_writer import index_panels
from chartdb.db.database import renew_revision
from chartdb.db.rows import batches
from chartdb.geo.plane import Box
from chartdb.office.upkeep.derived import Entries, derive, index_in
from chartdb.office.upkeep.findings import Finding


class Reindexed(NamedTuple):
    """A chart that is `unreadable` keeps the entries that it had."""

    panels: int
    unreadable: list[Finding]


def reindex(session: Session, numbers: Sequence[str] | None = None, box: Box | None = None) -> Reindexed:
    """These charts, or all; with a box, only the panels that touch it or are now indexed there."""
    renew_revision(session)
    for model in (IndexCell, IndexEntry):
        session.execute(delete(model).where(model.coverage_id.not_in(select(Coverage.id))))
    count, unreadable = 0, []
    for derived in derive(session, numbers):
        if isinstance(derived, Finding):
            unreadable.append(derived)
            continue
        chosen = set(derived.numbers)
        if box:
            chosen &= _within(box, derived.entries) | _within(box, index_in(session, list(chosen))[0])
        for some in batches(list(chosen)):
            for model in (IndexCell, IndexEntry):
                session.execute(delete(model).where(model.coverage_id.in_(some)))
        index_panels(session, {id: panel for id, panel in derived.panels.items() if id in chosen})
        ends = [{"id": id, "in_force_until": end} for id, (_, end) in derived.ends.items()]
        session.execute(update(Publication), ends)
        count += len(chosen & set(derived.entries))
    return Reindexed(count, unreadable)


def _within(box: Box, entries: Entries) -> set[int]:
    area = shapely.union_all([shapely.box(*piece) for piece in box.folded()])
    stored = {id: entry["ground"] for id, entry in entries.items() if isinstance(entry["ground"], bytes)}
    return {id for id, wkb in stored.items() if shapely.intersects(area, shapely.from_wkb(wkb, "ignore"))}

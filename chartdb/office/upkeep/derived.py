"""What the index and the days in force are derived from, read so that one damaged chart spoils no other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from sqlalchemy import create_engine, insert, select
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from chartdb.charts.models import Chart, ChartKind, Coverage, IndexCell, IndexEntry, OfficeDatum
from chartdb.charts.publications import published_editions
from chartdb.charts.records import Panel
from chartdb.charts.retrieval.index_writer import index_panels
from chartdb.db.rows import batches
from chartdb.office.schema import metadata
from chartdb.office.upkeep.findings import Finding, unreadable
from chartdb.progress import tracked

Entries = dict[int, dict[str, Any]]
Cells = dict[int, set[int]]


@dataclass
class Derived:
    """What some charts should have. `ends` is by publication, and the rest by coverage."""

    ends: dict[int, tuple[str, date | None]] = field(default_factory=dict)
    numbers: dict[int, str] = field(default_factory=dict)
    panels: dict[int, Panel] = field(default_factory=dict)
    entries: Entries = field(default_factory=dict)
    cells: Cells = field(default_factory=dict)


def derive(session: Session, numbers: Sequence[str] | None = None) -> Iterator[Derived | Finding]:
    """These charts, or all, a batch at a time, with a finding for each that cannot be read."""
    if numbers is None:
        numbers = session.scalars(select(Chart.number).order_by(Chart.id)).all()
    for some in tracked(batches(numbers), "Indexing charts"):
        yield from _halving(session, some)


def index_in(session: Session, coverage_ids: Sequence[int]) -> tuple[Entries, Cells]:
    """The index as it is stored."""
    entries: Entries = {}
    cells: Cells = {id: set() for id in coverage_ids}
    for some in batches(coverage_ids):
        rows = session.execute(select(IndexEntry.__table__).where(IndexEntry.coverage_id.in_(some)))
        entries |= {row.coverage_id: row._asdict() for row in rows}
        listed = select(IndexCell.coverage_id, IndexCell.cell).where(IndexCell.coverage_id.in_(some))
        for id, cell in session.execute(listed):
            cells[id].add(cell)
    return entries, cells


def _halving(session: Session, numbers: Sequence[str]) -> Iterator[Derived | Finding]:
    try:
        yield _derived(session, numbers)
    except DBAPIError:
        raise
    except Exception as error:  # A damaged row fails in any way at all.
        if len(numbers) == 1:
            yield unreadable(f"chart {numbers[0]}", error)
        else:
            yield from _halving(session, numbers[: len(numbers) // 2])
            yield from _halving(session, numbers[len(numbers) // 2 :])


def _derived(session: Session, numbers: Sequence[str]) -> Derived:
    derived, editions = Derived(), {edition.id: edition for edition in published_editions(session, numbers)}
    for id, edition in editions.items():
        derived.ends[id] = edition.name, edition.owner.in_force_until(edition.sequence)
    query = select(Coverage.id, Coverage.publication_id, ChartKind.code).join_from(Coverage, ChartKind)
    for id, publication_id, plan in session.execute(
        query.join(Chart, Chart.id == Coverage.chart_id).where(Chart.number.in_(numbers))
    ):
        edition = editions[publication_id]
        derived.numbers[id] = edition.chart.number + (f", plan {plan}" if plan else "")
        if not edition.chart.deleted and (panel := edition.edition.panel(plan or None)):
            derived.panels[id] = panel
    # The index is written to a scratch database by the code that writes the real one, so they cannot drift.
    engine = create_engine("sqlite://")
    try:
        with Session(engine) as scratch:
            tables = [metadata.tables[model.__tablename__] for model in (OfficeDatum, IndexEntry, IndexCell)]
            metadata.create_all(scratch.connection(), tables)
            for datum in session.execute(select(tables[0])):
                scratch.execute(insert(tables[0]), datum._asdict())
            index_panels(scratch, derived.panels)
            derived.entries, derived.cells = index_in(scratch, list(derived.numbers))
    finally:
        engine.dispose()
    return derived

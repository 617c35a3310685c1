"""The editions that notices and stock belong to, each with its row in the chart file."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from sqlalchemy import select, true
from sqlalchemy.orm import Session

from chartdb.charts.models import Chart, ChartKind, Publication
from chartdb.charts.records import ChartRecord, Edition, Published, Status
from chartdb.charts.store import load_charts
from chartdb.db.rows import batches


class PublishedEdition(NamedTuple):
    """One edition of a sheet (`overprint` is None) or of an overprint. `id` is that of its publication."""

    id: int
    kind_id: int
    chart: ChartRecord
    overprint: str | None
    sequence: int

    @property
    def owner(self) -> Published:
        return self.chart.overprint(self.overprint or "") or self.chart

    @property
    def edition(self) -> Edition:
        return self.owner.editions[self.sequence]

    @property
    def name(self) -> str:
        return self.chart.number + (f" overprint {self.overprint}" if self.overprint else "")

    def status_on(self, day: date) -> Status:
        """An overprint is in force only while its base chart is."""
        own, base = self.owner.status_of(self.sequence, day), self.chart.status_on(day)
        return base if base == "deleted" or (self.overprint and own == "in force") else own


def published_editions(session: Session, numbers: Iterable[str] | None = None) -> list[PublishedEdition]:
    """Those of these charts, or of all: by chart number, the sheet before its overprints, oldest first."""
    charts = load_charts(session, numbers)
    query = (
        select(Publication.id, Publication.kind_id, Chart.number, ChartKind.code, Publication.sequence)
        .join_from(Publication, ChartKind)
        .join(Chart, Chart.id == ChartKind.chart_id)
        .order_by(ChartKind.listing_order, Publication.sequence)
    )
    by_number: dict[str, list[PublishedEdition]] = {number: [] for number in charts}
    for scope in [true()] if numbers is None else map(Chart.number.in_, batches(list(charts))):
        for id, kind_id, number, code, sequence in session.execute(query.where(scope)):
            by_number[number].append(PublishedEdition(id, kind_id, charts[number], code or None, sequence))
    return [edition for editions in by_number.values() for edition in editions]

"""The roses that the office has recorded, one for an edition."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date

import shapely
from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from chartdb.charts.records import ChartRecord, Edition
from chartdb.charts.store import load_chart
from chartdb.db.journal import Change, Difference, JournalEntry, Keeper, commit
from chartdb.errors import BadValueError, NotFoundError
from chartdb.geo.plane import folded
from chartdb.geo.positions import Position, parse_position
from chartdb.rendering.language import Phrase
from chartdb.variation.legend import Legend, parse_legend
from chartdb.variation.models import PrintedRose

# Room for a datum shift, since an outline is kept on its own datum.
# An edition may keep an old rose, and one is drawn for a round year a little ahead.
_YEARS_BEFORE, _YEARS_AFTER = 50, 10
_MARGIN_DEGREES = 0.02


@dataclass(frozen=True, slots=True)
class RecordedRose:
    """`edition` is the edition's name at the time, which shows if another has since taken its place."""

    number: str
    sequence: int
    edition: str
    variation_deg: float
    annual_change_deg: float
    year: int
    lat: float | None = None
    lon: float | None = None

    @property
    def legend(self) -> Legend:
        return Legend.printed(self.variation_deg, self.annual_change_deg, self.year)

    @property
    def position(self) -> Position | None:
        return None if self.lat is None or self.lon is None else Position(self.lat, self.lon)

    def __str__(self) -> str:
        return self.legend.text(exact=True) + (f", {self.position}" if self.position else "")


def key_of(number: str, sequence: int) -> str:
    return f"{number} #{sequence + 1}"


def recorded_roses(session: Session) -> dict[str, RecordedRose]:
    roses = [RecordedRose(**row._mapping) for row in session.execute(select(PrintedRose.__table__))]
    return {key_of(rose.number, rose.sequence): rose for rose in roses}


def _write(session: Session, changes: Sequence[Change[RecordedRose]]) -> None:
    for _, before, after in changes:
        if before:
            session.execute(delete(PrintedRose).filter_by(number=before.number, sequence=before.sequence))
        if after:
            session.execute(insert(PrintedRose).values(asdict(after)))


def _differences(change: Change[RecordedRose]) -> list[Difference]:
    key, before, after = change
    action = "changed" if before and after else "added" if after else "removed"
    return [Difference(key, action, "", "rose", str(before or ""), str(after or ""))]


ROSES = Keeper("rose", RecordedRose, recorded_roses, _write, _differences)


def record_rose(session: Session, number: str, text: str, day: date, at: str = "") -> JournalEntry | None:
    """For the edition that stood on `day`. `at` is where the rose stands, if not in the middle."""
    chart, sequence, before = _target(session, number, day)
    legend, edition = parse_legend(text), chart.editions[sequence]
    if edition.published and not -_YEARS_BEFORE <= legend.epoch - edition.published.date.year <= _YEARS_AFTER:
        raise BadValueError(
            f"A rose of {int(legend.epoch)} cannot be on the edition of {edition.published}. "
            "Check the year and the edition."
        )
    position = parse_position(at) if at else None
    if position and _lies_off(edition, position):
        raise BadValueError(f"The rose's position, {at}, is not on chart {chart.number}.")
    after = RecordedRose(
        chart.number,
        sequence,
        edition.name,
        legend.variation_deg,
        legend.annual_change_deg,
        int(legend.epoch),
        position.lat if position else None,
        position.lon if position else None,
    )
    changes = [Change(key_of(chart.number, sequence), before, after)] if after != before else []
    return commit(session, ROSES, f"variation record {chart.number}", changes)


def forget_rose(session: Session, number: str, day: date) -> JournalEntry | None:
    chart, sequence, before = _target(session, number, day)
    if before is None:
        raise NotFoundError(f"No rose is recorded for that edition of chart {chart.number}.")
    change = Change(key_of(chart.number, sequence), before, None)
    return commit(session, ROSES, f"variation forget {chart.number}", [change])


def outcome_of(entry: JournalEntry | None) -> Phrase:
    return Phrase("Saved as change {id}.", id=entry.id) if entry else Phrase("Nothing changed.")


def _target(session: Session, number: str, day: date) -> tuple[ChartRecord, int, RecordedRose | None]:
    chart = load_chart(session, number)
    sequence = chart.sequence_on(day)
    return chart, sequence, recorded_roses(session).get(key_of(chart.number, sequence))


def _lies_off(edition: Edition, position: Position) -> bool:
    point = shapely.Point(position.lon, position.lat)
    grounds = [folded(panel.outline.geometry()) for panel in edition.panels if panel.outline]
    return bool(grounds) and all(ground.distance(point) > _MARGIN_DEGREES for ground in grounds)

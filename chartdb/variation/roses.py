"""Each chart's rose as it would be printed now, and how far the one that it does print has drifted."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import shapely
from sqlalchemy.orm import Session

from chartdb.charts.records import ChartRecord, Edition
from chartdb.charts.store import load_chart, load_charts
from chartdb.db.settings import setting
from chartdb.geo.outlines import Outline
from chartdb.geo.positions import Position
from chartdb.progress import tracked
from chartdb.rendering.language import Phrase
from chartdb.variation.field import FIRST_YEAR, Variation, signed, variation_at
from chartdb.variation.legend import Legend
from chartdb.variation.register import RecordedRose, key_of, recorded_roses


@dataclass(frozen=True, slots=True)
class ChartRose:
    """What cannot be known is None, and `remarks` say why."""

    chart: ChartRecord
    day: date
    position: Position | None
    now: Variation | None
    printed: Legend | None
    is_recorded: bool
    remarks: Sequence[str]

    @property
    def error_deg(self) -> float | None:
        """How wrong a mariner is who carries the printed rose forward."""
        if self.now is None or self.printed is None:
            return None
        return abs(signed(self.printed.carried_to(self.day) - self.now.variation_deg))

    def is_stale(self, tolerance_deg: float) -> bool | None:
        return None if self.error_deg is None else self.error_deg > tolerance_deg


def tolerance_of(session: Session) -> float:
    return float(setting(session, "rose-tolerance"))


def chart_roses(session: Session, day: date, number: str | None = None) -> list[ChartRose]:
    """Those of the charts in force, or of one chart whatever its status."""
    if number:
        charts = [load_chart(session, number)]
    else:
        charts = [chart for chart in load_charts(session).values() if chart.status_on(day) == "in force"]
    recorded = recorded_roses(session)
    return [
        _rose_of(chart, recorded.get(key_of(chart.number, chart.sequence_on(day))), day)
        for chart in tracked(charts, "Compass roses")
    ]


def stale_roses(session: Session, day: date) -> dict[str, float]:
    """Each chart in force whose rose is more than the set angle wrong, with the degrees."""
    tolerance = tolerance_of(session)
    errors = {rose.chart.number: rose.error_deg or 0 for rose in chart_roses(session, day)}
    return {number: error for number, error in errors.items() if error > tolerance}


def _rose_of(chart: ChartRecord, recorded: RecordedRose | None, day: date) -> ChartRose:
    edition, remarks = chart.edition_on(day), list[str]()
    if recorded and recorded.edition != edition.name:
        remarks.append(Phrase("The edition has changed since its rose was recorded. Record it again."))
        recorded = None
    printed = recorded.legend if recorded else None
    position = (recorded.position if recorded else None) or _place_in(edition, remarks)
    if position is None:
        return ChartRose(chart, day, None, None, printed, bool(recorded), remarks)
    now, printed = variation_at(position, day), printed or _assumed(edition, position, remarks)
    return ChartRose(chart, day, position, now, printed, bool(recorded), [*remarks, *now.warnings])


def _place_in(edition: Edition, remarks: list[str]) -> Position | None:
    for panel in edition.panels:
        if panel.outline:
            if panel.plan:
                remarks.append(Phrase("The rose is that of plan {plan}.", plan=panel.plan))
            return _middle(panel.outline)
    remarks.append(Phrase("The chart has no outline, so its rose has no position."))
    return None


def _middle(outline: Outline) -> Position:
    """A datum shift is far too small to change the variation, so none is made."""
    centre = outline.centre
    if outline.limits:
        return centre
    ground = outline.geometry()
    if any(ground.covers(shapely.Point(centre.lon + turn, centre.lat)) for turn in (0, 360)):
        return centre
    inside = ground.representative_point()
    return Position(inside.y, signed(inside.x))


def _assumed(edition: Edition, position: Position, remarks: list[str]) -> Legend | None:
    if edition.published is None:
        remarks.append(Phrase("The edition has no date, and no rose is recorded."))
        return None
    first, last = edition.published.date, edition.published.last_date
    if first.year < FIRST_YEAR:
        remarks.append(Phrase("The edition is older than the magnetic models, and no rose is recorded."))
        return None
    middle = first + (last - first) / 2
    return Legend.of(variation_at(position, middle), middle)

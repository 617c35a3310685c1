"""How each survey bears on the charts in force that it touches."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy.orm import Session

from chartdb.charts.records import ChartRecord
from chartdb.charts.retrieval.hits import Hit, listing_key
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.store import load_charts
from chartdb.formats.dates import Day, parse_day
from chartdb.geo.plane import boxes_of
from chartdb.surveys.register import Decision, Survey, decision_key, load_decisions, load_surveys

OUTDATED = "edition is older"
NO_EDITION_DATE = "unsure: edition undated"
NO_SURVEY_DATE = "unsure: survey's end undated"
OVERLAPPING = "unsure: dates overlap"
NEWER = "edition is newer"
ROSE_ONLY = "compass rose only"
_OPEN = (OUTDATED, NO_EDITION_DATE, NO_SURVEY_DATE, OVERLAPPING)


@dataclass(frozen=True)
class Bearing:
    """One survey on one panel. `share` is of the panel's area, and None where only tracks reach it."""

    survey: Survey
    panel: Hit
    share: float | None
    state: str
    reason: str | None = None

    @property
    def is_open(self) -> bool:
        """Whether the edition lacks the survey, or may."""
        return self.state in _OPEN

    def as_json(self) -> dict[str, Any]:
        return {
            "survey": self.survey.id,
            "plan": self.panel.plan,
            "share": self.share,
            "state": self.state,
            "reason": self.reason,
        }


def outdating(session: Session, day: date) -> dict[str, list[str]]:
    """For each chart's number, the bathymetric surveys that it has not taken in, or may not have."""
    return {number: survey_ids(found) for number, found in outdated_charts(session, day).items()}


def survey_ids(bearings: Sequence[Bearing]) -> list[str]:
    return list(dict.fromkeys(each.survey.id for each in bearings))


def outdated_charts(session: Session, day: date) -> dict[str, list[Bearing]]:
    charts = defaultdict(list)
    for each in bearings_on(session, day):
        if each.is_open:
            charts[each.panel.number].append(each)
    return dict(charts)


def bearings_on(session: Session, day: date, numbers: Sequence[str] | None = None) -> list[Bearing]:
    """Largest scale first. A seismic survey concerns no chart, and nor does one that is yet to begin."""
    lookup, touching = Lookup(session, day), []
    for survey in load_surveys(session).values():
        first = survey.start or survey.end
        if survey.kind == "seismic" or (first and parse_day(first).date > day):
            continue
        ground = survey.ground
        near = {panel for box in boxes_of(ground) for panel in lookup.index.around(session, box)}
        for panel in near:
            hit = panel.hit_on(day)
            is_wanted = panel.in_force(day) and (numbers is None or hit.number in numbers)
            if is_wanted and ground.intersects(panel.ground):
                area = _area(ground & panel.ground)
                touching.append((survey, hit, round(area / _area(panel.ground), 6) if area else None))
    charts = load_charts(session, {hit.number for _, hit, _ in touching})
    decisions, bearings = load_decisions(session), []
    for survey, hit, share in touching:
        decision = decisions.get(decision_key(survey.id, hit.number))
        bearings.append(Bearing(survey, hit, share, *_state(survey, charts[hit.number], decision, day)))
    return sorted(bearings, key=lambda each: listing_key(each.panel))


def _state(
    survey: Survey, chart: ChartRecord, decision: Decision | None, day: date
) -> tuple[str, str | None]:
    # A new edition is made from the last, so a decision carries on.
    if decision and any(map(decision.is_about, chart.editions[: chart.sequence_on(day) + 1])):
        return decision.verdict, decision.reason
    if survey.kind == "geomagnetic":
        return ROSE_ONLY, None
    return _by_dates(survey, chart.edition_on(day).published), None


def _by_dates(survey: Survey, published: Day | None) -> str:
    """Sure only where every day that the dates may stand for gives the same answer."""
    if published is None:
        return NO_EDITION_DATE
    if any(published.last_date < parse_day(each).date for each in (survey.start, survey.end) if each):
        return OUTDATED
    if survey.end is None:
        return NO_SURVEY_DATE
    return NEWER if published.date > parse_day(survey.end).last_date else OVERLAPPING


def _area(geometry: BaseGeometry) -> float:
    """On an equal-area projection of the sphere, since a degree shrinks towards the poles."""
    areas = [part.segmentize(0.5) for part in shapely.get_parts(geometry) if part.area]
    flat = shapely.transform(
        shapely.GeometryCollection(areas),
        lambda xy: np.column_stack([xy[:, 0], np.sin(np.radians(xy[:, 1]))]),
    )
    return float(flat.area)

"""Surveys, and what editors have decided of them, as journalled records."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry
from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from chartdb.charts.records import Edition
from chartdb.db.journal import Change, Difference, Keeper, field_differences
from chartdb.db.rows import batches
from chartdb.db.updates import Update
from chartdb.errors import NotFoundError
from chartdb.formats import values
from chartdb.surveys.models import DecisionRow, SurveyRow
from chartdb.text import natural_key


@dataclass(frozen=True)
class Survey:
    """`footprint` is well-known text on WGS 84, cut at 180°. Dates may stop at the month or the year."""

    id: str
    kind: str
    footprint: str
    title: str | None = None
    start: str | None = None
    end: str | None = None
    vessel: str | None = None
    scale: int | None = None
    datum: str | None = None
    note: str | None = None

    @property
    def name(self) -> str:
        return self.title or self.id

    @property
    def dates(self) -> str:
        return f"{self.start or '?'} – {self.end or '?'}" if self.start != self.end else self.start or ""

    @property
    def ground(self) -> BaseGeometry:
        return shapely.from_wkt(self.footprint)

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if name != "footprint"}


@dataclass(frozen=True)
class Decision:
    survey: str
    chart: str
    verdict: str
    edition: str | None = None
    edition_date: str | None = None
    reason: str | None = None

    @property
    def name(self) -> str:
        return self.verdict

    def is_about(self, edition: Edition) -> bool:
        """A numbered edition stays the same one when its date is put right."""
        return self.edition == edition.label and bool(self.edition or self.edition_date == date_of(edition))


def date_of(edition: Edition) -> str | None:
    return str(edition.published) if edition.published else None


def decision_key(survey: str, chart: str) -> str:
    return f"{survey} / {chart}"


def load_surveys(session: Session) -> dict[str, Survey]:
    surveys = [Survey(**row._mapping) for row in session.execute(select(SurveyRow.__table__))]
    return {each.id: each for each in sorted(surveys, key=lambda each: natural_key(each.id))}


def load_decisions(session: Session) -> dict[str, Decision]:
    decisions = [Decision(**row._mapping) for row in session.execute(select(DecisionRow.__table__))]
    return {decision_key(each.survey, each.chart): each for each in decisions}


def _write_surveys(session: Session, changes: Sequence[Change[Survey]]) -> None:
    for ids in batches([change.key for change in changes]):
        session.execute(delete(SurveyRow).where(SurveyRow.id.in_(ids)))
    if kept := [asdict(change.after) for change in changes if change.after]:
        session.connection().execute(insert(SurveyRow), kept)


def _write_decisions(session: Session, changes: Sequence[Change[Decision]]) -> None:
    for _, before, after in changes:
        if before:
            session.execute(delete(DecisionRow).filter_by(survey=before.survey, chart=before.chart))
        if after:
            session.execute(insert(DecisionRow).values(asdict(after)))


def _differences(change: Change[Survey]) -> list[Difference]:
    """A track can have thousands of points."""
    return [
        line._replace(old=line.old[:80] + "…", new=line.new[:80] + "…") if line.field == "footprint" else line
        for line in field_differences(change)
    ]


SURVEYS = Keeper("survey", Survey, load_surveys, _write_surveys, _differences)
DECISIONS = Keeper("survey decision", Decision, load_decisions, _write_decisions)


def survey_called(session: Session, id: str) -> Survey:
    if survey := load_surveys(session).get(values.code(id)):
        return survey
    raise NotFoundError(f"There is no survey {id}; `chartdb survey list` shows them.")


def plan_removal(session: Session, id: str) -> Update[Survey]:
    survey = survey_called(session, id)
    return Update(SURVEYS, [Change(survey.id, survey, None)])

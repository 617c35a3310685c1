"""Surveys for programs."""

from datetime import date
from typing import Literal

from fastapi import Response
from pydantic import BaseModel, Field

from chartdb.surveys.decisions import plan_decision
from chartdb.surveys.reports import outdated_report, surveys_report
from chartdb.web.access import Editor, Reader
from chartdb.web.api.common import Body, On, Text, answer, router_for

router = router_for("Surveys")


class Survey(BaseModel):
    id: str
    kind: str
    title: str | None
    start: str | None
    end: str | None
    vessel: str | None
    scale: int | None
    datum: str | None
    note: str | None


class Surveys(BaseModel):
    surveys: list[Survey]


class SurveyedPanel(BaseModel):
    survey: str
    plan: str | None
    share: float | None
    state: str
    reason: str | None


class OutdatedChart(BaseModel):
    number: str
    edition: str | None
    edition_date: str | None
    surveys: list[str]
    certain: bool
    panels: list[SurveyedPanel]


class OutdatedCharts(BaseModel):
    charts: list[OutdatedChart]


class SurveyDecision(Body):
    survey: Text
    chart: Text
    verdict: Literal["taken in", "not needed"] | None
    reason: Text | None = Field(None, max_length=1000)


class Decided(BaseModel):
    changed: bool


@router.get("/surveys", response_model=Surveys, summary="Surveys")
def list_surveys(visit: Reader) -> Response:
    with visit.reading() as session:
        return answer(surveys_report(session).data())


@router.get("/surveys/outdated", response_model=OutdatedCharts, summary="Charts outdated by surveys")
def list_outdated(visit: Reader, on: On = None) -> Response:
    with visit.reading() as session:
        return answer(outdated_report(session, on or date.today()).data())


@router.post("/surveys/decisions", response_model=Decided, summary="Record a decision")
def record_decision(visit: Editor, body: SurveyDecision) -> Response:
    with visit.writing() as session:
        update = plan_decision(session, body.survey, body.chart, body.verdict, body.reason)
        update.apply(session, f"survey decision {body.survey} {body.chart}")
    return answer({"changed": bool(update.changes)})

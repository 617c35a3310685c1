"""The page of surveys, and their footprints for the desk."""

from datetime import date

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.rendering.language import Phrase
from chartdb.rendering.maps.mercator import simple_parts
from chartdb.surveys.decisions import plan_decision
from chartdb.surveys.register import load_decisions, load_surveys
from chartdb.surveys.reports import outdated_report, surveys_report
from chartdb.web.access import Editor, Reader
from chartdb.web.api.common import answer
from chartdb.web.desk.outlines import paths_of
from chartdb.web.downloads import Format
from chartdb.web.visit import Done, Visit

router = APIRouter(include_in_schema=False)


@router.get("/surveys")
def surveys_page(visit: Reader) -> Response:
    return _page(visit)


@router.get("/surveys/outdated.{format}")
def outdated_file(visit: Reader, format: Format) -> Response:
    return visit.download("outdated", format, outdated_report, date.today())


@router.get("/surveys/footprints")
def footprints(visit: Reader) -> Response:
    with visit.reading() as session:
        surveys = load_surveys(session).values()
    figures = []
    for survey in surveys:
        parts = simple_parts(survey.ground)
        for is_area in (True, False):
            if paths := [path for part in parts if bool(part.area) == is_area for path in paths_of(part)]:
                figures.append({"label": survey.id, "paths": paths, "isFilled": is_area})
    return answer(figures)


@router.post("/surveys")
def decide(visit: Editor) -> Response:
    survey, chart, verdict, reason = map(visit.field, ("survey", "chart", "verdict", "reason"))

    def act(session: Session) -> Done:
        update = plan_decision(session, survey, chart, verdict or None, reason)
        update.apply(session, f"survey decision {survey} {chart}")
        return Done("/surveys", Phrase("Saved." if update.changes else "Nothing changed."))

    return visit.submit(act, lambda: _page(visit))


def _page(visit: Visit) -> Response:
    with visit.reading() as session:
        outdated, register = outdated_report(session, date.today()), surveys_report(session)
        decisions = [each for _, each in sorted(load_decisions(session).items())]
    return visit.page("surveys/surveys.html", outdated=outdated, register=register, decisions=decisions)

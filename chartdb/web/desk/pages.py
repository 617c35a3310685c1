"""The desk's page, the answer that its script puts into it, and the extraction report."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from fastapi import APIRouter, Response
from sqlalchemy.orm import Session

from chartdb.charts.areas.sea_areas import AreaTree, load_areas
from chartdb.charts.datums.names import built_in, load_datums
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.db.database import DatabaseError, revision_of
from chartdb.errors import BadValueError, ChartdbError, NotFoundError, RefusedError
from chartdb.geo.positions import parse_position
from chartdb.geo.shapes import Shape
from chartdb.notices.content import marked_runs
from chartdb.notices.extraction.finding import extract
from chartdb.notices.extraction.report import extraction_report
from chartdb.places.gazetteer import area_name
from chartdb.places.search import Search
from chartdb.rendering.maps.mercator import view_of
from chartdb.rendering.problems import problem_lines
from chartdb.rendering.report import Report
from chartdb.voyages.passage import Passage, plan_passage
from chartdb.voyages.route_files import is_route
from chartdb.web.access import Reader
from chartdb.web.advice import for_a_page
from chartdb.web.desk.answers import Answer, Bulletin, Question, answer
from chartdb.web.desk.outlines import paths_of
from chartdb.web.desk.own_charts import Named, charts_named, examples
from chartdb.web.downloads import Format
from chartdb.web.visit import Visit

router = APIRouter(include_in_schema=False)

_LEAST_VIEW_DEGREES = 0.2


@router.get("/")
def desk_page(visit: Reader) -> Response:
    with visit.reading() as session:
        known = (built_in() | load_datums(session)).values()
    datums = sorted(datum.name for datum in known if datum.same_as is None or any(datum.correction_arcsec))
    fields = visit.request.query_params
    return visit.page("desk/desk.html", fields=fields, datums=datums, **_answered(visit, fields))


@router.post("/desk/answer")
def answer_part(visit: Reader) -> Response:
    """It changes nothing, and is a POST only because a notice is too long for an address."""
    return visit.bare_page("desk/answer.html", **_answered(visit, visit.form))


@router.post("/desk/extraction.{format}")
def download_extraction(visit: Reader, format: Format) -> Response:
    return visit.download("extraction", format, _extraction, Question.of(visit.form, visit.uploads))


def _extraction(session: Session, question: Question) -> Report:
    contents, _ = question.notices(session)
    return extraction_report(extract(Lookup(session, question.day), contents, question.datum))


def _outcome(visit: Visit, question: Question) -> tuple[Answer | Bulletin | Search | None, Named]:
    """A chart's number settles it. A title stands beside any place of that name."""
    named = Named()
    if question.may_name_a_chart:
        with visit.reading() as session:
            named = charts_named(session, question.text, question.day)
    if named.is_number or not (question.text or question.files):
        return None, named
    try:
        outcome = answer(visit.site, question)
    except (BadValueError, NotFoundError):
        if not named.charts or _is_a_position(question.text):
            raise
        return None, named
    if named.charts and isinstance(outcome, Search) and (outcome.match == "similar" or not outcome.places):
        return None, named
    return outcome, Named() if _is_a_position(question.text) else named


def _passage(visit: Visit, question: Question) -> Passage | None:
    if not any(map(is_route, question.files)):
        return None
    if question.text or question.files[1:]:
        raise BadValueError("A route is looked up by itself: clear the text and any other file.")
    with visit.reading() as session:
        return plan_passage(session, question.files[0], day=question.day)


def _is_a_position(text: str) -> bool:
    try:
        parse_position(text)
    except BadValueError:
        return False
    return True


def _answered(visit: Visit, fields: Mapping[str, str]) -> dict[str, Any]:
    day, question, outcome, named, faults = date.today(), None, None, Named(), []
    passage = None
    try:
        question = Question.of(fields, visit.uploads)
        day = question.day
        if not (passage := _passage(visit, question)):
            outcome, named = _outcome(visit, question)
    except DatabaseError:
        raise
    except RefusedError as error:
        visit.status, faults = 400, list(problem_lines(error.problems))
    except ChartdbError as error:
        visit.status, faults = 400, [for_a_page(str(error))]
    with visit.reading() as session:
        revision, has_outlines = revision_of(session), Lookup(session).has_outlines()
        sea_areas = _sea_areas(session, outcome) if isinstance(outcome, Search) else {}
        offered = [] if outcome or named.charts else examples(session, day)
    found = outcome if isinstance(outcome, Answer) else None
    bulletin = outcome if isinstance(outcome, Bulletin) else None
    shapes = [shape for each in (bulletin.answers if bulletin else [found]) if each for shape in each.shapes]
    return {
        "question": question,
        "named": named,
        "examples": offered,
        "is_lookup": not (faults or passage or bulletin or (found and found.notice)),
        "answer": found,
        "bulletin": bulletin,
        "passage": passage,
        "search": outcome if isinstance(outcome, Search) else None,
        "runs": marked_runs(found.notice.content) if found and found.notice else [],
        "sea_areas": sea_areas,
        "faults": faults,
        "day": day,
        "is_today": day == date.today(),
        "has_outlines": has_outlines,
        "drawing": {"day": str(day), "revision": revision, **_drawn(shapes, named, passage)},
    }


def _sea_areas(session: Session, search: Search) -> dict[str, str]:
    tree = AreaTree(load_areas(session))
    return {place.sea_area: area_name(tree, place.sea_area) for place in search.places if place.sea_area}


def _drawn(shapes: list[Shape], named: Named, passage: Passage | None) -> dict[str, Any]:
    drawn = [each.drawn() for shape in shapes for each in (shape, shape.wider) if each]
    drawn += getattr(passage.corridor, "geoms", [passage.corridor]) if passage else []
    grounds = [ground for chart in named.charts for ground in chart.grounds]
    return {
        "shapes": [{"paths": paths_of(each), "isFilled": each.area > 0} for each in drawn],
        "view": view_of(drawn, 0.4, _LEAST_VIEW_DEGREES) if drawn else view_of(grounds) if grounds else None,
    }

"""Searching the catalogue, and one chart's page."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends, Response
from sqlalchemy.orm import Session

from chartdb.catalogue.placement import numbers_matching
from chartdb.charts.datums.names import Datums
from chartdb.charts.records import ChartRecord
from chartdb.charts.retrieval.index_writer import ground_of
from chartdb.charts.retrieval.search import Query, list_report
from chartdb.charts.store import load_chart, load_charts
from chartdb.errors import ChartdbError
from chartdb.formats.dates import parse_day
from chartdb.office.information_list import information_report
from chartdb.rendering.language import Phrase
from chartdb.rendering.maps.drawing import Feature, draw_map, view_of
from chartdb.rendering.report import Report, Section
from chartdb.web.access import Reader
from chartdb.web.charts.addresses import Paging, chart_address
from chartdb.web.charts.journal import entries_on
from chartdb.web.charts.wording import worded
from chartdb.web.downloads import Format

router = APIRouter(include_in_schema=False)


def day_of(text: str) -> date:
    return parse_day(text.strip() or date.today()).date


@dataclass
class Search:
    q: str = ""
    number: str = ""
    scale: str = ""
    area: str = ""
    index_page: str = ""
    on: str = ""
    every: str = ""

    def numbers(self, session: Session) -> list[str]:
        number, scale, area = (text.strip() or None for text in (self.number, self.scale, self.area))
        query = Query(self.q, number, None, scale, area, bool(self.every))
        page = self.index_page if self.index_page.strip() else None
        return numbers_matching(session, query, page, day_of(self.on))


@router.get("/charts")
def search_page(visit: Reader, search: Annotated[Search, Depends()], page: int = 1) -> Response:
    listed, paging = [], Paging(0, page)
    try:
        with visit.reading() as session:
            numbers = search.numbers(session)
            paging = Paging(len(numbers), page)
            charts = load_charts(session, numbers[paging.rows]).values()
        listed = list_report(charts, day_of(search.on)).data()["charts"]
    except ChartdbError as error:
        visit.refuse(error)
    return visit.page("charts/search.html", search=search, charts=listed, paging=paging, at=chart_address)


@router.get("/catalogue/list.{format}")
def list_file(visit: Reader, format: Format, search: Annotated[Search, Depends()]) -> Response:
    return visit.download("charts", format, _list, search)


@router.get("/charts/{number:path}")
@router.get("/catalogue/chart")
def chart_page(visit: Reader, number: str, on: str = "") -> Response:
    day, is_clerk = day_of(on), visit.may("auditor")
    with visit.reading() as session:
        chart = load_chart(session, number)
        report = information_report(session, chart.number, day, with_stock=is_clerk)
        drawing = _map_of(session, chart, day)
        history = entries_on(session, chart.number) if is_clerk else []
    return visit.page(
        "charts/chart.html",
        chart=chart,
        day=day,
        on=on,
        facts=report.data(),
        sections={section.title: _in_words(section) for section in report.sections},
        drawing=drawing,
        history=history,
    )


@router.get("/catalogue/information.{format}")
def information_file(visit: Reader, format: Format, number: str, on: str = "") -> Response:
    return visit.download(
        f"chart-{number}", format, information_report, number, day_of(on), (), visit.may("auditor")
    )


def _list(session: Session, search: Search) -> Report:
    return list_report(load_charts(session, search.numbers(session)).values(), day_of(search.on))


def _map_of(session: Session, chart: ChartRecord, day: date) -> str:
    datums = Datums(session)
    features = [
        Feature(
            ground_of(panel.outline, datums.of_chart(panel.datum)),
            "chart",
            Phrase("plan {code}", code=panel.plan).translated() if panel.plan else chart.number,
            panel.bilingual_title.translated(),
        )
        for panel in chart.edition_on(day).panels
        if panel.outline
    ]
    return draw_map(features, view_of(each.geometry for each in features), 560, 400) if features else ""


def _in_words(section: Section) -> Section:
    """With our own words ready for translation. The office's, such as titles, stay as they are."""
    if section.title == "Chart":
        rows = [
            [worded(name), worded(value) if name in _OUR_FACTS else value] for name, value in section.rows
        ]
    else:
        ours = [heading in _OUR_COLUMNS for heading in section.headings]
        rows = [[worded(cell) if ours[at] else cell for at, cell in enumerate(row)] for row in section.rows]
    return replace(section, rows=rows)


_OUR_FACTS = ("Status", "Type", "Category", "Sheet size", "Has notices")
_OUR_COLUMNS = ("Kind", "Class", "Outline", "Event", "Status", "Edge to it")

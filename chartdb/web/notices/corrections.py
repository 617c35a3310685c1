"""For mariners: one chart's corrections, their tracings and blocks, and feeds of new notices."""

import re
from datetime import date
from urllib.parse import quote
from xml.etree.ElementTree import Element, SubElement, tostring

from fastapi import APIRouter, Response
from sqlalchemy import select

from chartdb.charts.letterhead import office_name
from chartdb.charts.store import load_chart
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.notices.models import Notice, NoticeChart
from chartdb.notices.register.report import tracing_for
from chartdb.notices.weekly.content import printed_notices
from chartdb.notices.weekly.edition import as_text, set_out
from chartdb.notices.weekly.since import corrections_report
from chartdb.rendering.language import translate
from chartdb.rendering.report import shown
from chartdb.web.access import Reader
from chartdb.web.downloads import Format
from chartdb.web.notices.pages import readable

router = APIRouter(include_in_schema=False)

_IN_A_FEED = 50
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MEDIA = {"png": "image/png", "jpg": "image/jpeg", "pdf": "application/pdf"}


@router.get("/notices/corrections")
def corrections_page(visit: Reader, chart: str = "", since: str = "") -> Response:
    report, notices = None, []
    with visit.reading() as session:
        try:
            if chart:
                report = corrections_report(session, chart, since)
                notices = [(each, set_out(each)) for each in report.data()["notices"]]
        except ChartdbError as error:
            visit.refuse(error)
    return visit.page("notices/corrections.html", chart=chart, since=since, report=report, notices=notices)


@router.get("/notices/corrections.{format}")
def corrections_file(visit: Reader, format: Format, chart: str = "", since: str = "") -> Response:
    return visit.download("corrections", format, corrections_report, chart, since)


@router.get("/notices/feed.atom")
def feed(visit: Reader, chart: str = "") -> Response:
    with visit.reading() as session:
        number, office = (
            load_chart(session, chart).number if chart else None,
            shown(office_name(session)) or "chartdb",
        )
        query = select(Notice).filter_by(state="published").order_by(Notice.year.desc(), Notice.serial.desc())
        if number:
            query = query.where(
                Notice.charts.any(
                    (NoticeChart.number == number) & NoticeChart.choice.is_distinct_from("removed")
                )
            )
        printed = printed_notices(session, session.scalars(query.limit(_IN_A_FEED)).all(), number)
    site = str(visit.request.base_url).rstrip("/")
    own = f"{site}/notices/feed.atom" + (f"?chart={quote(number, safe='')}" if number else "")
    title = (
        translate("Corrections to chart {chart}", chart=number)
        if number
        else translate("Notices to Mariners")
    )
    updated = max((each["published_on"] for each in printed), default=date.today())
    root = _filled(
        Element("feed", xmlns="http://www.w3.org/2005/Atom"),
        id=own,
        title=f"{office}: {title}",
        updated=f"{updated}T00:00:00Z",
    )
    SubElement(root, "link", rel="self", href=own)
    _filled(SubElement(root, "author"), name=office)
    for each in printed:
        address, notice = f"{site}/notices/{each['id']}", set_out(each)
        entry = _filled(
            SubElement(root, "entry"),
            id=address,
            title=notice["heading"],
            updated=f"{each['published_on']}T00:00:00Z",
            content=as_text(notice),
        )
        SubElement(entry, "link", href=address)
    return Response(tostring(root, "UTF-8", xml_declaration=True), media_type="application/atom+xml")


@router.get("/notices/{id}/tracing.pdf")
def tracing_file(visit: Reader, id: str, chart: str = "", plan: str = "") -> Response:
    with visit.reading() as session:
        content = tracing_for(session, readable(session, id, visit.may("editor")), chart, plan or None)
    return _attachment(content, "tracing", "pdf")


@router.get("/notices/{id}/blocks/{serial}")
def block_file(visit: Reader, id: str, serial: int) -> Response:
    with visit.reading() as session:
        for block in readable(session, id, visit.may("editor")).blocks:
            if block.serial == serial:
                return _attachment(block.content, f"block-{serial}", block.format)
    raise NotFoundError("The notice has no such block.")


def _attachment(content: bytes, name: str, format: str) -> Response:
    return Response(
        content,
        media_type=_MEDIA[format],
        headers={"Content-Disposition": f'attachment; filename="{name}.{format}"'},
    )


def _filled(parent: Element, **children: str) -> Element:
    for name, text in children.items():
        SubElement(parent, name).text = _NOT_XML.sub("", text)
    return parent

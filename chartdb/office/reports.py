"""Each report by the name of its command, for scripts. A function's keywords are that command's options."""

import inspect
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, get_args

from sqlalchemy.orm import Session

from chartdb.catalogue.book import book_of
from chartdb.catalogue.placement import charts_matching, differences_report, placement
from chartdb.catalogue.report import catalogue_report
from chartdb.charts.areas.index_pages import load_pages, pages_report
from chartdb.charts.areas.sea_area_updates import areas_report
from chartdb.charts.datums.chart_notes import notes_report
from chartdb.charts.datums.conversion import on_wgs84
from chartdb.charts.datums.names import Datums
from chartdb.charts.datums.new_limits import new_limits_report
from chartdb.charts.datums.register import datums_report
from chartdb.charts.files.exporting import FORMATS
from chartdb.charts.letterhead import office_name
from chartdb.charts.retrieval.found_report import positions_report
from chartdb.charts.retrieval.lookup import Lookup
from chartdb.charts.retrieval.search import Query, list_report
from chartdb.control import register_report
from chartdb.control.register import all_points
from chartdb.errors import RefusedError, UsageError, check_choice, errors_among, tell_script
from chartdb.formats import values
from chartdb.formats.dates import When, day_of, parse_day
from chartdb.formats.positions import read_positions
from chartdb.formats.rows import ReadOptions
from chartdb.formats.source import read_source
from chartdb.geo.datums import WGS84
from chartdb.notices.models import Kind, Status
from chartdb.notices.register.report import notice_report, notices_report
from chartdb.notices.register.search import NoticeQuery, search_notices
from chartdb.notices.register.standing_lists import cumulative_list, in_force_list
from chartdb.notices.register.workflow import notice_named
from chartdb.notices.weekly.publishing import issue_day, parse_week, past_issues, weekly_issue
from chartdb.notices.weekly.report import issue_report, issues_report
from chartdb.office.edition_plan import plan_report
from chartdb.office.exporting import export_office
from chartdb.office.history import history_report
from chartdb.office.information_list import information_report
from chartdb.office.results import FilePath
from chartdb.office.upkeep.checking import check_office, check_report
from chartdb.places.gazetteer import compile_gazetteer
from chartdb.places.gazetteer_report import gazetteer_report
from chartdb.rendering.language import language
from chartdb.rendering.report import Report
from chartdb.stock.counts.sheet import count_sheet
from chartdb.stock.recipients import recipients_report
from chartdb.stock.reports import lists
from chartdb.stock.reports.ledger import counts_report, ledger_report, movements_report
from chartdb.stock.reports.statements import sales_report, statement_report
from chartdb.stock.years import period_of
from chartdb.surveys.reports import outdated_report, surveys_report
from chartdb.variation.report import roses_report


def report_named(session: Session, name: str, options: dict[str, Any]) -> Report:
    if name not in REPORTS:
        raise UsageError(f"There is no report {name!r}; choose from {', '.join(REPORTS)}.")
    signature = inspect.signature(REPORTS[name])
    try:
        signature.bind(session, **options)
    except TypeError as error:
        known = ", ".join(list(signature.parameters)[1:]) or "none"
        raise UsageError(f"The report {name!r}: {error}. Its options are: {known}.") from error
    return REPORTS[name](session, **options)


def _given_day(when: When) -> date | None:
    return day_of(when) if when else None


def _numbers(numbers: str | Sequence[str]) -> Sequence[str]:
    return [numbers] if isinstance(numbers, str) else numbers


def _period(session: Session, year: int | None, first: When, last: When) -> tuple[date, date]:
    return period_of(
        session,
        None if year is None else values.integer(year),
        _given_day(first),
        parse_day(last).last_date if last else None,
    )


def _catalogue(session: Session, on: When = None, since: When = None, page: str | None = None) -> Report:
    book = book_of(session, day_of(on), _given_day(since), page)
    tell_script(book.warnings)
    return catalogue_report(book)


def _gazetteer(session: Session, on: When = None, uncharted: bool = False) -> Report:
    book = compile_gazetteer(session, day_of(on))
    if book.uncharted and not uncharted:
        tell_script([f"Places on no chart are left out ({len(book.uncharted):,}); give uncharted=True."])
    return gazetteer_report(book, uncharted, language())


def _list(
    session: Session,
    words: str = "",
    number: str | None = None,
    title: str | None = None,
    scale: str | int | None = None,
    area: str | None = None,
    page: str | None = None,
    all: bool = False,
    on: When = None,
) -> Report:
    query = Query.of(words, number, title, scale, area, all)
    return list_report(charts_matching(session, query, page, day_of(on)), day_of(on))


def _find(session: Session, file: FilePath, on: When = None) -> Report:
    positions = on_wgs84(read_positions(read_source(Path(file)), ReadOptions()), Datums(session), WGS84)
    tell_script(positions.warnings)
    return positions_report(Lookup(session, day_of(on)), positions)


def _export(session: Session, on: When = None) -> Report:
    def written(format: str) -> bytes:
        result = export_office(session, format, _given_day(on))
        if errors_among(result.problems):
            raise RefusedError(result.problems)
        tell_script(result.problems)
        return result.content

    # A format that export lacks is refused by export itself.
    own = {format: partial(written, format) for format in (*FORMATS, "table", "html", "pdf")}
    return Report("Catalogue", [], dict, own=own | {"json": own["geojson"]})


def _notices(
    session: Session,
    words: str = "",
    chart: str | None = None,
    since: When = None,
    until: When = None,
    state: str | None = None,
    kind: str | None = None,
) -> Report:
    check_choice("The state", state, get_args(Status))
    check_choice("The kind", kind, get_args(Kind))
    query = NoticeQuery(words, chart, _given_day(since), _given_day(until), state, kind)
    return notices_report(search_notices(session, query))


def _weekly(session: Session, week: str | None = None) -> Report:
    return issue_report(
        session, weekly_issue(session, issue_day(parse_week(str(week)) if week else None, None))
    )


REPORTS: dict[str, Callable[..., Report]] = {
    "find": _find,
    "show": lambda session, number, on=None: information_report(session, number, day_of(on)),
    "list": _list,
    "export": _export,
    "catalogue": _catalogue,
    "gazetteer": _gazetteer,
    "survey list": surveys_report,
    "survey outdated": lambda session, on=None: outdated_report(session, day_of(on)),
    "area list": areas_report,
    "page list": lambda session: pages_report(list(load_pages(session).values())),
    "page differences": lambda session, on=None: differences_report(placement(session, day_of(on))),
    "datum list": datums_report,
    "datum notes": lambda session, numbers=(), on=None: notes_report(session, day_of(on), _numbers(numbers)),
    "control list": lambda session: register_report.list_report(all_points(session), Datums(session)),
    "notice show": lambda session, notice: notice_report(session, notice_named(session, str(notice))),
    "notice list": _notices,
    "notice weekly": _weekly,
    "notice issues": lambda session: issues_report(past_issues(session), office_name(session)),
    "notice cumulative": lambda session, numbers=(), on=None: cumulative_list(
        session, day_of(on), _numbers(numbers)
    ),
    "notice in-force": lambda session, on=None, overdue=False: in_force_list(session, day_of(on), overdue),
    "stock balance": lambda session, number=None, on=None, room=None: lists.balance_report(
        session, number, day_of(on), room
    ),
    "stock ledger": lambda session, year=None, first=None, last=None: ledger_report(
        session, *_period(session, year, first, last)
    ),
    "stock movements": lambda session, number=None, year=None, first=None, last=None: movements_report(
        session, number, *_period(session, year, first, last)
    ),
    "stock prices": lambda session, number=None: lists.prices_report(session, number),
    "stock obsolete": lambda session, on=None: lists.obsolete_report(session, day_of(on)),
    "stock owed": lambda session, number=None, room=None: lists.owed_report(session, number, room),
    "stock recall": lambda session, number=None, notice=None: lists.recall_report(
        session, notice_named(session, str(notice)) if notice else None, number
    ),
    "stock reprint": lambda session, recent=180, within=180: lists.reprint_report(session, recent, within),
    "stock recipient list": recipients_report,
    "stock audit export": lambda session, show_book=False, room=None: count_sheet(session, show_book, room),
    "stock audit list": lambda session, year=None, first=None, last=None: counts_report(
        session, *_period(session, year, first, last)
    ),
    "stock sales": lambda session, year=None, first=None, last=None: sales_report(
        session, *_period(session, year, first, last)
    ),
    "stock statement": lambda session, recipient, year=None, first=None, last=None: statement_report(
        session, recipient, None, *_period(session, year, first, last)
    ),
    "edition plan": lambda session: plan_report(session),
    "edition limits": lambda session, on, numbers=(): new_limits_report(
        session, day_of(on), _numbers(numbers)
    ),
    "variation": lambda session, chart=None, stale=False, on=None: roses_report(
        session, day_of(on), chart and str(chart), stale
    ),
    "history": lambda session, number=None, change=None, limit=None: history_report(
        session, number, change, limit
    ),
    "check": lambda session: check_report(check_office(session)),
}

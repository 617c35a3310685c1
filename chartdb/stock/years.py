"""Fiscal years. One is named for the calendar year in which it begins."""

from datetime import date, timedelta

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from chartdb.db.chain import seal
from chartdb.db.journal import note
from chartdb.db.settings import setting
from chartdb.errors import BadValueError, ChartdbError, UsageError
from chartdb.stock.costs import Costs, costs_to, has_costs
from chartdb.stock.lines import balances
from chartdb.stock.models import ClosedYear, Closing


def fiscal_year(session: Session, year: int) -> tuple[date, date]:
    """Its first and last day."""
    if not 1800 < year < 9000:
        raise BadValueError(f"{year} is no fiscal year; write it like 2025.")
    first = date.fromisoformat(f"{year}-{setting(session, 'fiscal-year-start')}")
    return first, first.replace(year=year + 1) - timedelta(days=1)


def fiscal_year_of(session: Session, day: date) -> int:
    return day.year - (f"{day:%m-%d}" < setting(session, "fiscal-year-start"))


def closed_through(session: Session) -> date | None:
    return session.scalar(select(func.max(ClosedYear.last_day)))


def close_year(session: Session, year: int) -> date:
    """Close a year and all before it, for good. Its figures are kept, to hold the next opening against."""
    last_day, closed = fiscal_year(session, year)[1], closed_through(session)
    if last_day >= date.today():
        raise ChartdbError(f"Fiscal year {year} runs until {last_day}; close it after that.")
    if closed and closed >= last_day:
        raise ChartdbError(f"The ledger is closed already, up to {closed}.")
    costs = costs_to(session, last_day) if has_costs(session) else Costs()
    session.add(ClosedYear(last_day=last_day, year=year))
    session.add_all(
        Closing(year=year, publication_id=id, quantity=copies, cost=costs.by_edition[id])
        for id, copies in balances(session, last_day).items()
        if copies
    )
    seal(session, "closed year", [year])
    note(session, f"stock close {year}")
    return last_day


def closing_figures(session: Session, last_day: date) -> list[Closing] | None:
    """None unless a year was closed on that day."""
    closed = session.get(ClosedYear, last_day)
    return list(session.scalars(select(Closing).filter_by(year=closed.year))) if closed else None


def period_of(session: Session, year: int | None, first: date | None, last: date | None) -> tuple[date, date]:
    """A fiscal year so far, or the days given. They default to today, and the start of its fiscal year."""
    if year is not None and (first or last):
        raise UsageError("Give --year, or --from and --to.")
    if year is not None:
        first, last = fiscal_year(session, year)
        return first, min(last, max(first, date.today()))
    last = last or date.today()
    return first or fiscal_year(session, fiscal_year_of(session, last))[0], last

"""The database's part of a search: the panels that may match, without their outlines."""

from collections import namedtuple
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, LargeBinary, String, cast, false, func, select
from sqlalchemy.orm import Session

from chartdb.charts.models import Chart, Coverage, Publication

_chart, _publication, _coverage = (model.__table__ for model in (Chart, Publication, Coverage))
_TITLES = [_coverage.c[name] for name in ("title", "title_en", "title_ja", "title_kana")]
# Enough to narrow any search, and well within what a statement may hold.
_MOST_FRAGMENTS, _LONGEST_FRAGMENT = 8, 100


def candidates(
    session: Session,
    day: date,
    every_status: bool,
    scales: range | None,
    fragments: Sequence[str],
    with_areas: bool,
) -> Iterator[Any]:
    """The panels of the day's editions at these scales, less some whose text lacks a folded fragment."""
    query = (
        select(_chart.c.number, _chart.c.int_number, *_TITLES)
        .join_from(_coverage, _publication)
        .join(_chart, _chart.c.id == _coverage.c.chart_id)
        .where(_is_standing(day) if every_status else _is_in_force(day))
        .where(*_may_hold(fragments, session.get_bind().dialect.name))
    )
    if scales is not None:
        query = query.where(cast(_coverage.c.scale, BigInteger).between(scales.start, scales.stop - 1))
    if with_areas:
        base = _coverage.alias()
        query = query.add_columns(_coverage.c.sea_areas, base.c.sea_areas.label("base_areas")).join(
            base,
            (base.c.chart_id == _publication.c.chart_id)
            & (base.c.publication_id == _publication.c.id)
            & (base.c.kind_id == _publication.c.kind_id),
        )
    rows = session.connection().execute(query)
    # The fields of a named tuple are read several times faster than those of SQLAlchemy's rows.
    row_type: Any = namedtuple("Panel", rows.keys())  # type: ignore[misc]
    return map(row_type._make, rows.all())


def _has_begun(publication: Any, day: date) -> Any:
    return publication.c.in_force_from.is_(None) | (publication.c.in_force_from <= day)


def _is_in_force(day: date) -> Any:
    until = _publication.c.in_force_until
    return ~_chart.c.deleted & _has_begun(_publication, day) & (until.is_(None) | (until > day))


def _is_standing(day: date) -> Any:
    """The last edition that had begun, or the first."""
    other = _publication.alias()
    last = select(func.coalesce(func.max(other.c.sequence), 0)).where(
        other.c.chart_id == _publication.c.chart_id,
        other.c.kind_id == _publication.c.kind_id,
        _has_begun(other, day),
    )
    return _publication.c.sequence == last.scalar_subquery()


def _may_hold(fragments: Sequence[str], dialect: str) -> Iterator[ColumnElement[bool]]:
    """Only ASCII is folded alike by both databases and by `fold`, so any other text is let through."""
    text: Any = _chart.c.number + " int" + func.coalesce(_chart.c.int_number, "")
    for title in _TITLES:
        text += " " + func.coalesce(title, "")
    if dialect == "sqlite":
        size = func.length(cast(text, LargeBinary))
    else:
        size, text = func.octet_length(text), cast(text, String).collate("C")
    for fragment in [each for each in fragments if each and each.isprintable()][:_MOST_FRAGMENTS]:
        holds = func.lower(text).contains(fragment[:_LONGEST_FRAGMENT], autoescape=True)
        yield (holds if fragment.isascii() else false()) | (size != func.length(text))

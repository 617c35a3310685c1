"""Chart records in and out of the chart file, with a fixed number of statements for each batch."""

from collections import defaultdict, namedtuple
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from datetime import date
from functools import cache, lru_cache
from typing import Any, Literal

from sqlalchemy import ColumnElement, delete, select, true
from sqlalchemy.orm import Session

from chartdb.charts.models import Chart, ChartKind, Coverage, IndexEntry, Publication
from chartdb.charts.records import ChartRecord, Edition, Overprint, Panel, Published
from chartdb.charts.retrieval.index_writer import index_panels
from chartdb.db.database import renew_revision
from chartdb.db.rows import batches, synchronise
from chartdb.errors import NotFoundError
from chartdb.formats.dates import Day, parse_day
from chartdb.formats.values import code
from chartdb.geo.outlines import Outline
from chartdb.progress import tracked
from chartdb.text import natural_key

_CHART_FIELDS = ("number", "type", "category", "int_number", "sheet_size", "lattice", "deleted")
_PLAIN_PANEL_FIELDS = [
    field.name for field in fields(Panel) if field.name not in ("plan", "outline", "sea_areas", "pages")
]


def load_chart(session: Session, number: str) -> ChartRecord:
    """The chart with this number, in any letter case where that names just one."""
    number = code(number)
    # Neither database can be trusted with the case of letters outside ASCII.
    found = _load(session, Chart.number == number) or _load(
        session,
        Chart.number.in_(
            [each for each in session.scalars(select(Chart.number)) if each.lower() == number.lower()]
        ),
    )
    if len(found) != 1:
        raise NotFoundError(f"There is no chart {number}; `chartdb list` shows the catalogue.")
    return found[0]


def load_charts(session: Session, numbers: Iterable[str] | None = None) -> dict[str, ChartRecord]:
    """The charts with these numbers, or all, in order of number."""
    scopes = [true()] if numbers is None else [Chart.number.in_(some) for some in batches(list(numbers))]
    charts = [chart for scope in scopes for chart in _load(session, scope)]
    return {chart.number: chart for chart in sorted(charts, key=lambda chart: natural_key(chart.number))}


def save_charts(session: Session, charts: Sequence[ChartRecord]) -> None:
    """Make the chart file and the index hold these charts. Rows that stay keep their ids."""
    renew_revision(session)
    for some in tracked(batches(charts), "Saving charts"):
        _save(session, some)


def reindex(session: Session, numbers: Iterable[str]) -> None:
    """Build the index entries of these charts afresh."""
    save_charts(session, list(load_charts(session, numbers).values()))


def erase_charts(session: Session, numbers: Sequence[str]) -> None:
    renew_revision(session)
    for some in batches(numbers):
        session.execute(delete(Chart).where(Chart.number.in_(some)))


def codes_in_use(session: Session, field: Literal["sea_areas", "pages"]) -> dict[str, str]:
    """Each sea area or page that a chart in force or to come names, with one such chart."""
    current = Publication.in_force_until.is_(None) | (Publication.in_force_until > date.today())
    query = select(getattr(Coverage, field), Chart.number).join_from(Coverage, Publication)
    rows = session.execute(query.join(Chart, Chart.id == Coverage.chart_id).where(current, ~Chart.deleted))
    return {code: number for codes, number in rows for code in codes}


def _load(session: Session, scope: ColumnElement[bool]) -> list[ChartRecord]:
    connection = session.connection()

    def members(model: Any, order: Any) -> list[Any]:
        query = select(model.__table__).join(Chart, Chart.id == model.chart_id).where(scope)
        return list(map(_row_type(model)._make, connection.execute(query.order_by(order))))

    kinds = {kind.id: kind for kind in members(ChartKind, ChartKind.listing_order)}
    panels = defaultdict(list)
    for row in members(Coverage, Coverage.id):
        panels[row.publication_id].append(_panel(row, kinds[row.kind_id].code or None))
    editions = defaultdict(list)
    for row in members(Publication, Publication.sequence):
        in_order = sorted(panels[row.id], key=lambda panel: natural_key(panel.plan or ""))
        editions[row.kind_id].append(_edition(row, tuple(in_order)))
    bases, overprints = {}, defaultdict(list)
    for kind in kinds.values():
        if kind.role == "base":
            bases[kind.chart_id] = tuple(editions[kind.id])
        elif kind.role == "overprint":
            overprints[kind.chart_id].append(Overprint(code=kind.code, editions=tuple(editions[kind.id])))
    return [
        ChartRecord(
            **{name: getattr(row, name) for name in _CHART_FIELDS},
            editions=bases[row.id],
            overprints=tuple(overprints[row.id]),
        )
        for row in connection.execute(select(Chart.__table__).where(scope))
    ]


@cache
def _row_type(model: Any) -> Any:
    """The fields of a named tuple are read several times faster than those of SQLAlchemy's rows."""
    return namedtuple("Row", model.__table__.columns.keys())


def _edition(row: Any, panels: tuple[Panel, ...]) -> Edition:
    return Edition(
        row.label,
        _day(row.published),
        row.event,
        row.in_force_from,
        _day(row.reprinted),
        _day(row.withdrawn),
        panels,
    )


@lru_cache(maxsize=4096)
def _day(text: str | None) -> Day | None:
    return parse_day(text) if text else None


def _panel(row: Any, plan: str | None) -> Panel:
    parts = tuple(tuple(tuple(map(tuple, ring)) for ring in part) for part in row.outline or ())
    return Panel(
        plan=plan,
        outline=Outline(parts, row.trace) if parts else None,
        sea_areas=tuple(row.sea_areas),
        pages=tuple(row.pages),
        **{name: getattr(row, name) for name in _PLAIN_PANEL_FIELDS},
    )


def _save(session: Session, charts: Sequence[ChartRecord]) -> None:
    rows = [{name: getattr(chart, name) for name in _CHART_FIELDS} for chart in charts]
    chart_ids = synchronise(session, Chart, ["number"], Chart.number.in_([c.number for c in charts]), rows)
    owners = list(zip(chart_ids, charts, strict=True))

    rows = [
        {"chart_id": chart_id, "role": role, "code": code, "listing_order": order}
        for chart_id, chart in owners
        for order, (role, code) in enumerate(_kinds(chart))
    ]
    ids = synchronise(
        session, ChartKind, ["chart_id", "role", "code"], ChartKind.chart_id.in_(chart_ids), rows
    )
    kind_ids = {(row["chart_id"], row["role"], row["code"]): id for row, id in zip(rows, ids, strict=True)}

    rows, editions = [], []
    for chart_id, chart in owners:
        published: list[tuple[str, str, Published]] = [("base", "", chart)]
        published += [("overprint", overprint.code, overprint) for overprint in chart.overprints]
        for role, kind_code, owner in published:
            for sequence, edition in enumerate(owner.editions):
                keys = {"chart_id": chart_id, "kind_id": kind_ids[chart_id, role, kind_code]}
                rows.append(keys | _publication_row(owner, sequence))
                editions.append((chart_id, edition, chart.deleted))
    ids = synchronise(
        session, Publication, ["kind_id", "sequence"], Publication.chart_id.in_(chart_ids), rows
    )

    rows, to_index = [], []
    for publication_id, (chart_id, edition, deleted) in zip(ids, editions, strict=True):
        for panel in edition.panels:
            kind_id = kind_ids[chart_id, "plan" if panel.plan else "base", panel.plan or ""]
            keys = {"chart_id": chart_id, "kind_id": kind_id, "publication_id": publication_id}
            rows.append(keys | _coverage_row(panel))
            to_index.append(None if deleted else panel)
    scope = Coverage.chart_id.in_(chart_ids)
    session.execute(delete(IndexEntry).where(IndexEntry.coverage_id.in_(select(Coverage.id).where(scope))))
    ids = synchronise(session, Coverage, ["publication_id", "kind_id"], scope, rows)
    index_panels(session, {id: panel for id, panel in zip(ids, to_index, strict=True) if panel})


def _kinds(chart: ChartRecord) -> Iterator[tuple[str, str]]:
    yield "base", ""
    plans = {panel.plan for edition in chart.editions for panel in edition.panels if panel.plan}
    yield from (("plan", plan) for plan in sorted(plans, key=natural_key))
    yield from (("overprint", overprint.code) for overprint in chart.overprints)


def _publication_row(owner: Published, sequence: int) -> dict[str, Any]:
    edition = owner.editions[sequence]
    days = {name: getattr(edition, name) for name in ("published", "reprinted", "withdrawn")}
    return {name: str(day) if day else None for name, day in days.items()} | {
        "sequence": sequence,
        "event": edition.event,
        "label": edition.label,
        "in_force_from": edition.in_force_from,
        "in_force_until": owner.in_force_until(sequence),
    }


def _coverage_row(panel: Panel) -> dict[str, Any]:
    return {name: getattr(panel, name) for name in _PLAIN_PANEL_FIELDS} | {
        "outline": panel.outline.parts if panel.outline else None,
        "trace": panel.outline.trace if panel.outline else "",
        "sea_areas": panel.sea_areas,
        "pages": panel.pages,
    }

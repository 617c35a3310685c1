"""The office's own datums. A change moves the charts on them in the index, in the same transaction."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums, built_in, datum_key, load_datums, store_datum
from chartdb.charts.models import Chart, Coverage, OfficeDatum
from chartdb.charts.store import reindex
from chartdb.db.journal import Change, Keeper
from chartdb.db.updates import Update
from chartdb.errors import ChartdbError, NotFoundError
from chartdb.geo.datums import WGS84, Datum
from chartdb.geo.positions import Position
from chartdb.rendering.report import Report, Section

__all__ = ["DATUMS", "Datums", "datums_report", "plan_datum", "remove_datum"]


def _write(session: Session, changes: Sequence[Change[Datum]]) -> None:
    before = Datums(session)
    session.execute(delete(OfficeDatum).where(OfficeDatum.key.in_([change.key for change in changes])))
    for change in changes:
        if change.after:
            store_datum(session, change.after)
    after = Datums(session)
    for datum in after.own.values():
        if after.find(datum.name) is None:
            raise ChartdbError(f"The datum {datum.name} rests on {datum.same_as}, which is not defined.")
    reindex(session, {number for number, name in _used(session) if before.find(name) != after.find(name)})


DATUMS = Keeper("datum", Datum, load_datums, _write)


def plan_datum(session: Session, datum: Datum) -> Update[Datum]:
    """Add a datum, or give a known name a new meaning."""
    if not datum.name.strip() or datum_key(datum.name) == datum_key(WGS84.name):
        raise ChartdbError("A datum needs a name, other than WGS84.")
    datum.to_wgs84(Position(*((datum.area[1], datum.area[0] % 180) if datum.area else (0, 0))))
    update = Update(DATUMS)
    update.propose(datum_key(datum.name), load_datums(session), datum)
    return update


def remove_datum(session: Session, name: str) -> Update[Datum]:
    if (datum := load_datums(session).get(datum_key(name))) is None:
        raise NotFoundError(f"The office has no datum of its own called {name}.")
    return Update(DATUMS, [Change(datum_key(name), datum, None)])


def datums_report(session: Session | None) -> Report:
    """Every datum that is defined or that a chart names, with its other spellings."""
    datums = Datums(session)
    used = list(_used(session)) if session else []
    spellings: dict[Datum, list[str]] = defaultdict(list)
    for name in [datum.name for datum in (built_in() | datums.own).values()] + [name for _, name in used]:
        datum = datums.of_chart(name)
        if name and datum_key(name) not in map(datum_key, [datum.name, *spellings[datum]]):
            spellings[datum].append(name)
    charts = Counter(datum.name for _, datum in {(number, datums.of_chart(name)) for number, name in used})
    listed: list[dict[str, Any]] = [
        {
            "name": datum.name,
            "state": datum.state,
            "accuracy_m": datum.accuracy_m,
            "charts": charts[datum.name],
            "source": datum.source or "Not defined: say what it means with `chartdb datum add`",
            "aliases": ", ".join(others),
        }
        for datum, others in spellings.items()
    ]
    headings = ("Datum", "State", "Accuracy (m)", "Charts", "Source", "Also written")
    return Report(
        "Datums",
        [Section("Datums", headings, [list(each.values()) for each in listed])],
        lambda: {"datums": listed},
    )


def _used(session: Session) -> list[tuple[str, str | None]]:
    query = select(Chart.number, Coverage.datum).join_from(Coverage, Chart, Chart.id == Coverage.chart_id)
    return [(number, name) for number, name in session.execute(query.where(~Chart.deleted).distinct())]

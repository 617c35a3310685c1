"""The one update of the chart file, whatever the entries came from."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy.orm import Session

from chartdb.charts.datums.names import Datums
from chartdb.charts.maintenance.checks import Checker
from chartdb.charts.maintenance.differences import differences
from chartdb.charts.maintenance.entries import Batch
from chartdb.charts.maintenance.entry_merging import Rules, merged
from chartdb.charts.maintenance.geometry_datums import settle_geometries
from chartdb.charts.maintenance.holds import refuse_losing_held
from chartdb.charts.records import ChartRecord
from chartdb.charts.store import erase_charts, load_charts, save_charts
from chartdb.db.journal import Change, Keeper
from chartdb.db.updates import Update
from chartdb.errors import Place, Problem, errors_among
from chartdb.formats.dates import Day
from chartdb.progress import tracked


def _write(session: Session, changes: Sequence[Change[ChartRecord]]) -> None:
    refuse_losing_held(session, changes)
    erase_charts(session, [change.key for change in changes if not change.after])
    save_charts(session, [change.after for change in changes if change.after])


CHARTS = Keeper("chart", ChartRecord, load_charts, _write, differences)


def plan_update(
    session: Session,
    batch: Batch,
    rules: Rules | None = None,
    starting_from: Mapping[str, ChartRecord] | None = None,
) -> Update[ChartRecord]:
    """What the batch would change, and its error list. Nothing is written.

    The entries are applied to the stored charts, or to those of `starting_from`.
    """
    rules = rules or Rules(date.today())
    by_number = defaultdict(list)
    for entry in batch.entries:
        if entry.number:
            by_number[entry.number].append(entry)
    known = load_charts(session, None if rules.whole else by_number)
    settle_geometries(batch.entries, known, Datums(session))
    checker = Checker(session, rules.today, list(by_number))
    update = Update(CHARTS)
    results = {
        number: merged((starting_from or known).get(number), entries, rules)
        for number, entries in tracked(by_number.items(), "Checking charts")
    }
    has_strays = None in results.values() or not all(entry.number for entry in batch.entries)
    for number, after in results.items():
        entries = by_number[number]
        if after:
            checker.check(after, entries, known.get(number))
            if has_strays and number in known and _parts(known[number]) - _parts(after):
                message = "The chart would lose a plan or an overprint, which may be a row with a bad number."
                entries[0].row.refuse("number", message, "pair")
        update.propose(number, known, after, failed=any(entry.row.failed for entry in entries))
    update.problems = batch.problems
    if rules.whole and (
        errors_among(batch.file_problems)
        or batch.is_incomplete
        or not all(entry.number for entry in batch.entries)
    ):
        message = "A catalogue cannot be taken as whole while a file or a chart number in it is unreadable."
        update.problems.append(Problem(Place(), message, "relation"))
    elif rules.whole:
        for number, chart in known.items():
            if number not in by_number and chart.status_on(rules.today) in ("in force", "forthcoming"):
                update.propose(
                    number, known, replace(chart, editions=chart.withdrawn_from(Day(rules.today, "day")))
                )
    return update


def _parts(chart: ChartRecord) -> set[tuple[str | None, str | None]]:
    plans = {(panel.plan, None) for panel in chart.editions[-1].panels}
    return {*plans, *((None, overprint.code) for overprint in chart.overprints)}

"""An edition that has notices or stock, or was announced, is part of the record, and cannot be taken away."""

from collections.abc import Sequence

from sqlalchemy import JSON, column, select, table
from sqlalchemy.orm import Session

from chartdb.charts.publications import PublishedEdition, published_editions
from chartdb.charts.records import ChartRecord
from chartdb.db.journal import Change
from chartdb.db.rows import batches
from chartdb.errors import ChartdbError

# By name, since the features that own these tables stand above the chart file. Their keys enforce this too.
_HOLDERS = {"correction": "notices", "movement": "stock", "stock_count": "stock"}


def refuse_losing_held(session: Session, changes: Sequence[Change[ChartRecord]]) -> None:
    staying = {
        key: _editions(after) for key, before, after in changes if _editions(before) - _editions(after)
    }
    lost = {
        edition.id: edition
        for edition in published_editions(session, staying)
        if (edition.overprint, edition.sequence) not in staying[edition.chart.number]
    }
    for name, what in _HOLDERS.items():
        holder = table(name, column("publication_id")).c.publication_id
        for some in batches(list(lost)):
            if held := session.scalar(select(holder).where(holder.in_(some)).limit(1)):
                raise ChartdbError(
                    f"Chart {lost[held].name} has {what}: it cannot be deleted or undone away; withdraw it."
                )
    undone = {key for key, _, after in changes if not (after and after.deleted)}
    _refuse_if_announced(session, [each for each in lost.values() if each.chart.number in undone])
    price = table("price", column("kind_id")).c.kind_id
    priced = set(session.scalars(select(price).distinct())) if lost else set()
    for each in lost.values():
        if each.kind_id in priced and each.sequence == 0 and each.chart.number in undone:
            raise ChartdbError(
                f"Chart {each.name} has a price: it cannot be removed or undone away; withdraw it."
            )


def _refuse_if_announced(session: Session, editions: Sequence[PublishedEdition]) -> None:
    lost = {
        (
            each.chart.number,
            each.overprint,
            each.edition.label,
            str(each.edition.published or "") or None,
        ): each
        for each in editions
    }
    issue = table("weekly_issue", column("year"), column("week"), column("content", JSON)).c
    for year, week, events in (
        session.execute(select(issue.year, issue.week, issue.content["editions"])) if lost else ()
    ):
        for event in events:
            if edition := lost.get(
                (event["number"], event["overprint"], event["edition"], event["edition_date"])
            ):
                raise ChartdbError(
                    f"Edition {edition.edition.name} of chart {edition.name} was announced in "
                    "the issue of week "
                    f"{year}-{week:02}, so it cannot be undone away. Correct it, or withdraw the chart."
                )


def _editions(chart: ChartRecord | None) -> set[tuple[str | None, int]]:
    if chart is None or chart.deleted:
        return set()
    counts = {None: len(chart.editions)} | {
        overprint.code: len(overprint.editions) for overprint in chart.overprints
    }
    return {(code, sequence) for code, count in counts.items() for sequence in range(count)}

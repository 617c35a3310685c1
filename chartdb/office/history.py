"""The journal as a report, over every sort of record that it holds."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from chartdb.charts.areas.index_pages import PAGES
from chartdb.charts.areas.sea_areas import AREAS
from chartdb.charts.datums.register import DATUMS
from chartdb.charts.maintenance.update_plan import CHARTS
from chartdb.charts.maintenance.update_report import CHANGE_HEADINGS
from chartdb.control.register import CONTROL_POINTS
from chartdb.db.journal import Difference, JournalEntry, JournalItem, Keeper
from chartdb.db.rows import batches
from chartdb.errors import NotFoundError
from chartdb.formats.values import code
from chartdb.places.names import PLACES
from chartdb.rendering.report import Report, Section, Value
from chartdb.stock.recipients import RECIPIENTS
from chartdb.surveys.register import DECISIONS, SURVEYS
from chartdb.variation.register import ROSES

KEEPERS: dict[str, Keeper[Any]] = {
    keeper.subject: keeper
    for keeper in (
        CHARTS,
        DATUMS,
        RECIPIENTS,
        AREAS,
        PAGES,
        PLACES,
        CONTROL_POINTS,
        SURVEYS,
        DECISIONS,
        ROSES,
    )
}
_KEYS_NAMED = 6


def history_report(
    session: Session,
    number: str | None = None,
    entry_id: int | None = None,
    limit: int | None = None,
    only: Sequence[ColumnElement[bool]] = (),
) -> Report:
    """Newest first. For one chart or one entry, each field's old and new value is shown."""
    scope = []
    if number:
        known = session.scalars(select(JournalItem.key).filter_by(subject="chart").distinct())
        alike = [each for each in known if each.lower() == code(number).lower()]
        scope += [JournalItem.subject == "chart", JournalItem.key.in_(alike)]
    if entry_id is not None:
        scope.append(JournalItem.entry_id == min(entry_id, 2**31 - 1))
    query = select(JournalEntry).where(*only).order_by(JournalEntry.id.desc()).limit(limit)
    entries = session.scalars(
        query.where(JournalEntry.id.in_(select(JournalItem.entry_id).where(*scope))) if scope else query
    ).all()
    if scope and not entries:
        raise NotFoundError(
            f"The journal has nothing on {f'chart {number}' if number else f'change {entry_id}'}."
        )
    undoings = session.scalars(select(JournalEntry).where(JournalEntry.undoes_id.is_not(None)))
    undone_by = {undoing.undoes_id: undoing.id for undoing in undoings}
    keys = defaultdict(list)
    lines: dict[int, list[Difference]] = defaultdict(list)
    for ids in batches([entry.id for entry in entries]):
        items = select(JournalItem).where(JournalItem.entry_id.in_(ids), *scope).order_by(JournalItem.key)
        for id, key in session.execute(items.with_only_columns(JournalItem.entry_id, JournalItem.key)):
            keys[id].append(key)
        for item in session.scalars(items) if scope else ():
            if item.before or item.after:
                keeper = KEEPERS[item.subject]
                lines[item.entry_id] += keeper.differences(keeper.change_in(item))

    rows: list[list[Value]] = []
    for entry in entries:
        head: list[Value] = [
            str(entry.id),
            entry.local_time.replace(tzinfo=None),
            entry.user_name,
            entry.action,
            undone_by.get(entry.id),
        ]
        if scope:
            rows += [[*head, *line] for line in lines[entry.id] or [Difference("", "")]]
        else:
            more = len(keys[entry.id]) - _KEYS_NAMED
            rows.append([*head, ", ".join(keys[entry.id][:_KEYS_NAMED]) + f" and {more:,} more" * (more > 0)])
    headings = ("Change", "When", "Who", "Command", "Undone by", "Of", *(CHANGE_HEADINGS if scope else ()))
    listed = [
        {
            "id": entry.id,
            "at": entry.local_time.isoformat(timespec="seconds"),
            "user": entry.user_name,
            "action": entry.action,
            "undone_by": undone_by.get(entry.id),
            "keys": keys[entry.id],
        }
        | ({"changes": [line._asdict() for line in lines[entry.id]]} if scope else {})
        for entry in entries
    ]
    return Report(
        "History",
        [Section("Journal", headings, rows, "Nothing has changed yet.")],
        lambda: {"history": listed},
    )

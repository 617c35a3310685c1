"""Writing many rows with few statements."""

from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, bindparam, delete, insert, select, update
from sqlalchemy.orm import Session

T = TypeVar("T")


def batches(items: Sequence[T], size: int = 500) -> list[Sequence[T]]:
    """Slices small enough for the IN list of either database."""
    return [items[at : at + size] for at in range(0, len(items), size)]


def synchronise(
    session: Session,
    model: Any,
    key: Sequence[str],
    scope: ColumnElement[bool],
    rows: Sequence[Mapping[str, Any]],
) -> list[int]:
    """Make `rows` the whole of the table within `scope`, and give their ids in order.

    A row whose `key` columns are there already keeps its id, since other tables may refer to it.
    """
    connection, table, key_of = session.connection(), model.__table__, itemgetter(*key)

    def stored_ids() -> dict[Any, int]:
        query = select(table.c.id, *(table.c[name] for name in key)).where(scope)
        return {key_of(row): row["id"] for row in connection.execute(query).mappings()}

    ids = stored_ids()
    wanted = set(map(key_of, rows))
    for gone in batches([id for stored, id in ids.items() if stored not in wanted]):
        connection.execute(delete(table).where(table.c.id.in_(gone)))
    if kept := [{**row, "kept_id": ids[key_of(row)]} for row in rows if key_of(row) in ids]:
        connection.execute(update(table).where(table.c.id == bindparam("kept_id")), kept)
    if new := [row for row in rows if key_of(row) not in ids]:
        connection.execute(insert(table), new)
        ids = stored_ids()
    return [ids[key_of(row)] for row in rows]

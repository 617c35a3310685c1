"""Ids that users and programs hold on to. None is given twice, though its row be deleted or restored away."""

from typing import Any

from sqlalchemy import Connection, event, func, select, text
from sqlalchemy.orm import Mapped, mapped_column

from chartdb.db.base import Base

KEPT = (
    "notice",
    "credential",
    "journal_entry",
    "movement",
    "stock_order",
    "stock_request",
    "recall",
    "stock_count",
)


class LastId(Base):
    """The highest id that a table has given, where its rows may no longer show that."""

    __tablename__ = "last_id"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[int]


def last_id(connection: Connection, table: str, is_recorded: bool = True) -> int:
    highest = connection.scalar(select(func.max(text("id"))).select_from(text(table)))
    recorded = connection.scalar(select(LastId.value).filter_by(name=table)) if is_recorded else 0
    return int(max(highest or 0, recorded or 0))


def record_id(connection: Connection, table: str, id: int) -> None:
    statement = "INSERT INTO last_id VALUES (:name, :id) ON CONFLICT (name) DO UPDATE SET value = :id"
    connection.execute(text(statement), {"name": table, "id": id})


def never_reuse_ids(model: Any) -> None:
    @event.listens_for(model, "before_insert")
    def give_id(_: object, connection: Connection, row: Any) -> None:
        if row.id is None:
            # Logins do not queue with other writers, so the count is locked by itself.
            connection.execute(
                text("UPDATE last_id SET value = value WHERE name = :name"), {"name": model.__tablename__}
            )
            row.id = last_id(connection, model.__tablename__) + 1
            record_id(connection, model.__tablename__, row.id)

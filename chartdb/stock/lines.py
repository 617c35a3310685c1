"""Reading the ledger: its lines, and the balances that they add up to."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from chartdb.stock.models import MAIN, Movement


class Line(NamedTuple):
    """A movement as plain data; see the model."""

    id: int
    publication_id: int
    day: date
    kind: str
    quantity: int
    recipient_code: str | None
    unit_price: int | None
    is_free: bool
    notice_id: int | None
    reverses_id: int | None
    key: str | None
    note: str | None
    user_name: str
    room: str | None = None
    unit_cost: int | None = None
    entered_at: datetime | None = None
    approved_by: str | None = None
    part_of: int | None = None
    count_id: int | None = None
    order_line_id: int | None = None

    @property
    def sales(self) -> int:
        """In thousandths. A return takes its sale back."""
        return -self.quantity * (self.unit_price or 0) if self.recipient_code and not self.is_free else 0


def read_lines(session: Session, *conditions: ColumnElement[bool]) -> Iterator[Line]:
    """Streamed, by day and then in the order posted."""
    query = select(*(Movement.__table__.c[name] for name in Line._fields)).where(*conditions)
    query = query.order_by(Movement.day, Movement.id).execution_options(yield_per=5000)
    with session.connection().execute(query) as rows:
        yield from map(Line._make, rows)


def balances(session: Session, day: date, room: str | None = None) -> dict[int, int]:
    """The copies on hand at the close of a day, by publication: in one room, or in all."""
    query = select(Movement.publication_id, func.sum(Movement.quantity)).where(Movement.day <= day)
    query = query.where(func.coalesce(Movement.room, MAIN) == room) if room else query
    return {id: int(total) for id, total in session.execute(query.group_by(Movement.publication_id))}


def balances_by_room(session: Session, day: date) -> dict[tuple[int, str], int]:
    keys = Movement.publication_id, Movement.room
    query = select(*keys, func.sum(Movement.quantity)).where(Movement.day <= day).group_by(*keys)
    return {(id, room or MAIN): int(total) for id, room, total in session.execute(query)}

"""The production, recipient and issue sets. Prices are in thousandths of the office's currency.

publication (an edition of a sheet or an overprint)      chart kind       recipient
├ movement                                               └ price          └ movement
├ stock count                                                             ├ order, with its lines
└ closing                                                                 └ standing order
"""

from datetime import date, datetime
from typing import Literal

from sqlalchemy import BigInteger, CheckConstraint, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship

from chartdb.db.base import Base
from chartdb.db.ids import never_reuse_ids

Kind = Literal[
    "opening", "production", "issue", "return", "write-off", "adjustment", "hand correction", "transfer"
]
MAIN = "main"
"""The room that every office has. It is stored as None."""


class Recipient(Base):
    __tablename__ = "recipient"

    code: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    contact: Mapped[str | None]


class Price(Base):
    __tablename__ = "price"
    __table_args__ = (CheckConstraint("amount >= 0", name="amount"),)

    kind_id: Mapped[int] = mapped_column(ForeignKey("chart_kind.id", ondelete="CASCADE"), primary_key=True)
    valid_from: Mapped[date] = mapped_column(primary_key=True)
    amount: Mapped[int] = mapped_column(BigInteger)


class Movement(Base):
    """One line of the ledger, which triggers keep from being updated or deleted.

    `quantity` is the change on the shelf. A reversal has its original's kind and the opposite quantity, so
    that every total is a plain sum. `notice_id` is the notice up to which the copies are corrected.
    One act may take several lines, such as a transfer: the later ones are `part_of` the first.
    """

    __tablename__ = "movement"
    __table_args__ = (
        Index(None, "publication_id", "day"),
        CheckConstraint(
            "CASE WHEN kind IN ('opening', 'production', 'return') "
            "THEN (quantity > 0) = (reverses_id IS NULL) "
            "WHEN kind IN ('issue', 'write-off') THEN (quantity < 0) = (reverses_id IS NULL) "
            "ELSE kind IN ('adjustment', 'hand correction', 'transfer') END "
            "AND (quantity = 0) = (kind = 'hand correction')",
            name="quantity",
        ),
        CheckConstraint("(recipient_code IS NOT NULL) = (kind IN ('issue', 'return'))", name="recipient"),
    )

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    publication_id: Mapped[int] = mapped_column(ForeignKey("publication.id"))
    day: Mapped[date]
    kind: Mapped[str]
    quantity: Mapped[int]
    recipient_code: Mapped[str | None] = mapped_column(ForeignKey("recipient.code"))
    unit_price: Mapped[int | None] = mapped_column(BigInteger)
    is_free: Mapped[bool]
    notice_id: Mapped[int | None] = mapped_column(ForeignKey("notice.id"))
    reverses_id: Mapped[int | None] = mapped_column(ForeignKey("movement.id"), unique=True)
    key: Mapped[str | None] = mapped_column(unique=True)
    note: Mapped[str | None]
    user_name: Mapped[str]
    room: Mapped[str | None]
    unit_cost: Mapped[int | None] = mapped_column(BigInteger)
    entered_at: Mapped[datetime | None]
    approved_by: Mapped[str | None]
    part_of: Mapped[int | None]
    count_id: Mapped[int | None]
    order_line_id: Mapped[int | None]


class StockCount(Base):
    """What was on the shelf on `day`, when that day's movements up to `last_movement_id` had been made."""

    __tablename__ = "stock_count"

    id: Mapped[int] = mapped_column(primary_key=True)
    publication_id: Mapped[int] = mapped_column(ForeignKey("publication.id"), index=True)
    day: Mapped[date]
    last_movement_id: Mapped[int]
    counted: Mapped[int]
    room: Mapped[str | None]
    book: Mapped[int | None]
    sheet: Mapped[str | None]
    counted_by: Mapped[str | None]
    reason: Mapped[str | None]
    approved_by: Mapped[str | None]
    entered_at: Mapped[datetime | None]


class ClosedYear(Base):
    __tablename__ = "closed_year"

    last_day: Mapped[date] = mapped_column(primary_key=True)
    year: Mapped[int | None]


class Closing(Base):
    """What an edition closed a year at, in copies and at cost."""

    __tablename__ = "closing"

    year: Mapped[int] = mapped_column(primary_key=True)
    publication_id: Mapped[int] = mapped_column(ForeignKey("publication.id"), primary_key=True)
    quantity: Mapped[int]
    cost: Mapped[int] = mapped_column(BigInteger)


class Room(Base):
    __tablename__ = "room"

    code: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]


class StockRequest(Base):
    """Movements or counts, as JSON, that wait for a second person."""

    __tablename__ = "stock_request"

    id: Mapped[int] = mapped_column(primary_key=True)
    subject: Mapped[str]
    content: Mapped[str]
    summary: Mapped[str]
    user_name: Mapped[str]
    at: Mapped[datetime]
    outcome: Mapped[str | None]
    decided_by: Mapped[str | None]


class Minimum(Base):
    """Here and in orders, a chart goes by its number, in whichever edition.

    `overprint` is '' for the sheet.
    """

    __tablename__ = "minimum"

    number: Mapped[str] = mapped_column(primary_key=True)
    overprint: Mapped[str] = mapped_column(primary_key=True)
    quantity: Mapped[int]


class Order(Base):
    __tablename__ = "stock_order"

    id: Mapped[int] = mapped_column(primary_key=True)
    recipient_code: Mapped[str] = mapped_column(ForeignKey("recipient.code"))
    day: Mapped[date]
    is_free: Mapped[bool]
    key: Mapped[str | None] = mapped_column(unique=True)
    user_name: Mapped[str]
    cancelled_on: Mapped[date | None]

    lines: Mapped[list["OrderLine"]] = relationship(order_by="OrderLine.id", lazy="selectin")


class OrderLine(Base):
    """What was delivered is in the ledger alone."""

    __tablename__ = "order_line"

    id: Mapped[int] = mapped_column(primary_key=True)
    order_id: Mapped[int] = mapped_column(ForeignKey("stock_order.id"))
    number: Mapped[str]
    overprint: Mapped[str]
    quantity: Mapped[int]


class StandingOrder(Base):
    """Copies of every edition after that with `served_sequence`."""

    __tablename__ = "standing_order"

    recipient_code: Mapped[str] = mapped_column(ForeignKey("recipient.code"), primary_key=True)
    number: Mapped[str] = mapped_column(primary_key=True)
    overprint: Mapped[str] = mapped_column(primary_key=True)
    quantity: Mapped[int]
    is_free: Mapped[bool]
    served_sequence: Mapped[int]


class Recall(Base):
    """Returns after `last_movement_id` count as having come back."""

    __tablename__ = "recall"

    id: Mapped[int] = mapped_column(primary_key=True)
    day: Mapped[date]
    notice_id: Mapped[int | None] = mapped_column(ForeignKey("notice.id"))
    last_movement_id: Mapped[int]

    lines: Mapped[list["RecallLine"]] = relationship(
        order_by="RecallLine.recipient_code, RecallLine.publication_id"
    )


class RecallLine(Base):
    __tablename__ = "recall_line"

    recall_id: Mapped[int] = mapped_column(ForeignKey("recall.id"), primary_key=True)
    recipient_code: Mapped[str] = mapped_column(ForeignKey("recipient.code"), primary_key=True)
    publication_id: Mapped[int] = mapped_column(ForeignKey("publication.id"), primary_key=True)
    quantity: Mapped[int]


for _model in (StockCount, StockRequest, Order, Recall):
    never_reuse_ids(_model)

"""The production, recipient and issue sets. Prices are in thousandths of the office's currency.

publication (an edition of a sheet or an overprint)      chart kind       recipient
├ movement                                               └ price          └ movement
└ stock count
"""

from datetime import date
from typing import Literal

from sqlalchemy import BigInteger, CheckConstraint, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from chartdb.db.base import Base

Kind = Literal["opening", "production", "issue", "return", "write-off", "adjustment", "hand correction"]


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
    """

    __tablename__ = "movement"
    __table_args__ = (
        Index(None, "publication_id", "day"),
        CheckConstraint(
            "CASE WHEN kind IN ('opening', 'production', 'return') "
            "THEN (quantity > 0) = (reverses_id IS NULL) "
            "WHEN kind IN ('issue', 'write-off') THEN (quantity < 0) = (reverses_id IS NULL) "
            "ELSE kind IN ('adjustment', 'hand correction') END "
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


class StockCount(Base):
    """What was on the shelf on `day`, when that day's movements up to `last_movement_id` had been made."""

    __tablename__ = "stock_count"

    id: Mapped[int] = mapped_column(primary_key=True)
    publication_id: Mapped[int] = mapped_column(ForeignKey("publication.id"), index=True)
    day: Mapped[date]
    last_movement_id: Mapped[int]
    counted: Mapped[int]


class ClosedYear(Base):
    __tablename__ = "closed_year"

    last_day: Mapped[date] = mapped_column(primary_key=True)

from sqlalchemy import CheckConstraint
from sqlalchemy.orm import Mapped, mapped_column

from chartdb.db.base import Base


class PrintedRose(Base):
    """The rose of one edition. It names its chart by number, so as not to hinder deleting or undoing it."""

    __tablename__ = "printed_rose"
    __table_args__ = (CheckConstraint("(lat IS NULL) = (lon IS NULL)", name="position"),)

    number: Mapped[str] = mapped_column(primary_key=True)
    sequence: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    edition: Mapped[str]
    variation_deg: Mapped[float]
    annual_change_deg: Mapped[float]
    year: Mapped[int]
    lat: Mapped[float | None]
    lon: Mapped[float | None]

from sqlalchemy import CheckConstraint
from sqlalchemy.orm import Mapped, mapped_column

from chartdb.db.base import Base


class OwnControlPoint(Base):
    """A point that the office has entered. The published points are read from their seed."""

    __tablename__ = "control_point"
    __table_args__ = (
        CheckConstraint("lat BETWEEN -90 AND 90 AND lon BETWEEN -180 AND 180", name="position"),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str | None]
    name_ja: Mapped[str | None]
    kind: Mapped[str | None]
    lat: Mapped[float]
    lon: Mapped[float]
    height_m: Mapped[float | None]
    datum: Mapped[str]
    epoch: Mapped[float | None]
    dlat_arcsec: Mapped[float | None]
    dlon_arcsec: Mapped[float | None]
    source: Mapped[str | None]
    note: Mapped[str | None]

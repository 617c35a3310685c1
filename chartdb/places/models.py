from sqlalchemy import CheckConstraint
from sqlalchemy.orm import Mapped, mapped_column

from chartdb.db.base import Base


class StoredPlaceName(Base):
    """A place on WGS 84. Its charts are derived, so none is stored."""

    __tablename__ = "place_name"
    __table_args__ = (
        CheckConstraint("lat BETWEEN -90 AND 90 AND lon BETWEEN -180 AND 180", name="position"),
        CheckConstraint("COALESCE(name, kanji, kana) IS NOT NULL", name="named"),
    )

    place_id: Mapped[str] = mapped_column(primary_key=True)
    lat: Mapped[float]
    lon: Mapped[float]
    doubt_m: Mapped[float]
    name: Mapped[str | None]
    kanji: Mapped[str | None]
    kana: Mapped[str | None]
    kind: Mapped[str | None]
    sea_area: Mapped[str | None]
    remark: Mapped[str | None]

from sqlalchemy.orm import Mapped, mapped_column

from chartdb.db.base import Base


class SurveyRow(Base):
    __tablename__ = "survey"

    id: Mapped[str] = mapped_column(primary_key=True)
    kind: Mapped[str]
    footprint: Mapped[str]
    title: Mapped[str | None]
    start: Mapped[str | None]
    end: Mapped[str | None]
    vessel: Mapped[str | None]
    scale: Mapped[int | None]
    datum: Mapped[str | None]
    note: Mapped[str | None]


class DecisionRow(Base):
    """It has no foreign keys, so that it holds again once the removal of its survey or chart is undone."""

    __tablename__ = "survey_decision"

    survey: Mapped[str] = mapped_column(primary_key=True)
    chart: Mapped[str] = mapped_column(primary_key=True)
    verdict: Mapped[str]
    edition: Mapped[str | None]
    edition_date: Mapped[str | None]
    reason: Mapped[str | None]

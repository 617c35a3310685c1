"""The notice register.

weekly issue
└ notice
  ├ notice chart        a panel that was proposed or chosen for it
  ├ notice block        a picture to paste on one of its charts
  ├ notice reference    to an earlier notice
  └ correction          its entry on one edition of a chart or an overprint, once published
"""

from datetime import date
from typing import Any, Literal

from sqlalchemy import JSON, CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from chartdb.charts.retrieval.hits import panel_name
from chartdb.db.base import Base
from chartdb.db.ids import never_reuse_ids

Kind = Literal["permanent", "temporary", "preliminary"]
Status = Literal["draft", "verified", "published", "cancelled", "expired"]
Relation = Literal["cancels", "replaces", "refers to"]

_MARKS = {"permanent": "", "temporary": "(T)", "preliminary": "(P)"}


class WeeklyIssue(Base):
    """`content` is all that the issue prints, so that later changes to the catalogue cannot alter it."""

    __tablename__ = "weekly_issue"
    __table_args__ = (UniqueConstraint("year", "week"),)

    id: Mapped[int] = mapped_column(primary_key=True)
    year: Mapped[int]
    week: Mapped[int]
    published_on: Mapped[date]
    content: Mapped[Any] = mapped_column(JSON)


class Notice(Base):
    """`content` is what was read of the text, as JSON. `version` counts changes, to catch a stale form."""

    __tablename__ = "notice"
    __table_args__ = (
        UniqueConstraint("year", "serial"),
        CheckConstraint("kind IN ('permanent', 'temporary', 'preliminary')", name="kind"),
        CheckConstraint("state IN ('draft', 'verified', 'published')", name="state"),
        CheckConstraint(
            "(state = 'published') = (year IS NOT NULL AND serial IS NOT NULL AND published_on IS NOT NULL)",
            name="numbered",
        ),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str]
    text: Mapped[str]
    content: Mapped[str]
    kind: Mapped[str]
    state: Mapped[str]
    version: Mapped[int] = mapped_column(default=1)
    editors: Mapped[list[str]]
    verified_by: Mapped[str | None]
    year: Mapped[int | None]
    serial: Mapped[int | None]
    published_on: Mapped[date | None]
    expires_on: Mapped[date | None]
    follow_up_on: Mapped[date | None]
    cancelled_on: Mapped[date | None]
    is_imported: Mapped[bool] = mapped_column(default=False)
    weekly_issue_id: Mapped[int | None] = mapped_column(ForeignKey("weekly_issue.id"))
    instructions: Mapped[str | None]  # As JSON. None while they follow the text.
    source: Mapped[str | None]
    region: Mapped[str | None]
    only_cancels: Mapped[bool | None]  # Settled at publication: it ends T or P notices, and corrects nothing.

    charts: Mapped[list["NoticeChart"]] = relationship(
        cascade="all, delete-orphan", order_by="NoticeChart.id"
    )
    blocks: Mapped[list["NoticeBlock"]] = relationship(
        cascade="all, delete-orphan", order_by="NoticeBlock.serial"
    )
    references: Mapped[list["NoticeReference"]] = relationship(
        cascade="all, delete-orphan", foreign_keys="NoticeReference.notice_id"
    )

    @property
    def number(self) -> str | None:
        return f"{self.serial}/{self.year}" if self.serial else None

    @property
    def label(self) -> str:
        """As it is printed, such as `12(T)/2026`."""
        return f"{self.serial}{_MARKS[self.kind]}/{self.year}" if self.serial else f"draft {self.id}"

    @property
    def is_correction(self) -> bool:
        """Whether it changes a chart for good."""
        return self.kind == "permanent" and not self.only_cancels

    def status_on(self, day: date) -> str:
        """A notice still holds on the day that it expires."""
        if self.cancelled_on and self.cancelled_on <= day:
            return "cancelled"
        expired = self.state == "published" and self.expires_on and self.expires_on < day
        return "expired" if expired else self.state


never_reuse_ids(Notice)


class DraftRequest(Base):
    """A program's key for the request that made a draft. It outlives a draft that is discarded."""

    __tablename__ = "draft_request"

    key: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str]
    notice_id: Mapped[int]


class NoticeChart(Base):
    """A panel by its number and plan ('' for the base). Once the notice is published, these are its charts.

    `was_seen` says that the editor has had it proposed; `choice` is theirs, and outlives any new search.
    """

    __tablename__ = "notice_chart"
    __table_args__ = (
        UniqueConstraint("notice_id", "number", "plan"),
        CheckConstraint("choice IN ('added', 'removed')", name="choice"),
        CheckConstraint("choice IS NULL OR reason IS NOT NULL", name="reason"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    notice_id: Mapped[int] = mapped_column(ForeignKey("notice.id", ondelete="CASCADE"))
    number: Mapped[str] = mapped_column(index=True)
    plan: Mapped[str]
    was_seen: Mapped[bool]
    choice: Mapped[str | None]
    reason: Mapped[str | None]
    wording: Mapped[str | None]

    @property
    def name(self) -> str:
        return panel_name(self.number, self.plan)


class NoticeBlock(Base):
    __tablename__ = "notice_block"

    notice_id: Mapped[int] = mapped_column(ForeignKey("notice.id", ondelete="CASCADE"), primary_key=True)
    serial: Mapped[int] = mapped_column(primary_key=True)
    number: Mapped[str]
    plan: Mapped[str]
    format: Mapped[str]
    width_mm: Mapped[float]
    height_mm: Mapped[float]
    content: Mapped[bytes] = mapped_column(deferred=True)

    @property
    def name(self) -> str:
        return panel_name(self.number, self.plan)

    def as_json(self) -> dict[str, Any]:
        names = ("notice_id", "serial", "number", "format", "width_mm", "height_mm")
        return {name: getattr(self, name) for name in names} | {"plan": self.plan or None}


class NoticeReference(Base):
    __tablename__ = "notice_reference"
    __table_args__ = (CheckConstraint("relation IN ('cancels', 'replaces', 'refers to')", name="relation"),)

    notice_id: Mapped[int] = mapped_column(ForeignKey("notice.id", ondelete="CASCADE"), primary_key=True)
    target_id: Mapped[int] = mapped_column(ForeignKey("notice.id"), primary_key=True)
    relation: Mapped[str]

    target: Mapped[Notice] = relationship(foreign_keys=target_id)


class Correction(Base):
    """`previous_id` is the permanent notice before this one on the edition: the chain that mariners check."""

    __tablename__ = "correction"

    publication_id: Mapped[int] = mapped_column(ForeignKey("publication.id"), primary_key=True)
    notice_id: Mapped[int] = mapped_column(ForeignKey("notice.id"), primary_key=True, index=True)
    previous_id: Mapped[int | None] = mapped_column(ForeignKey("notice.id"))


IS_CORRECTION = (Notice.kind == "permanent") & Notice.only_cancels.is_not(True)

"""The chart file and the coordinate index, as owners and members.

chart
└ chart kind          the base, a plan or an overprint
  ├ publication       an edition of the base or of an overprint
  └ coverage          what the base or a plan shows in one edition of the base
    └ index entry     its outline on WGS 84
      └ index cell    a grid cell that it reaches
"""

from datetime import date
from typing import Any

from sqlalchemy import JSON, CheckConstraint, ForeignKey, ForeignKeyConstraint, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from chartdb.db.base import Base


def _member_of(owner: str, column: str) -> ForeignKeyConstraint:
    """A key that also holds the member to its owner's chart."""
    return ForeignKeyConstraint(
        ["chart_id", column], [f"{owner}.chart_id", f"{owner}.id"], ondelete="CASCADE"
    )


class Chart(Base):
    __tablename__ = "chart"
    __table_args__ = (
        CheckConstraint("number <> ''", name="number"),
        CheckConstraint("type BETWEEN 1 AND 4", name="type"),
        CheckConstraint("category IN ('I', 'S', 'P', '+')", name="category"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    number: Mapped[str] = mapped_column(unique=True)
    type: Mapped[int]
    category: Mapped[str | None]
    int_number: Mapped[str | None]
    sheet_size: Mapped[str | None]
    lattice: Mapped[str | None]
    deleted: Mapped[bool]


class ChartKind(Base):
    __tablename__ = "chart_kind"
    __table_args__ = (
        UniqueConstraint("chart_id", "role", "code"),
        UniqueConstraint("chart_id", "id"),
        CheckConstraint("role IN ('base', 'plan', 'overprint')", name="role"),
        CheckConstraint("(role = 'base') = (code = '')", name="code"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    chart_id: Mapped[int] = mapped_column(ForeignKey("chart.id", ondelete="CASCADE"))
    role: Mapped[str]
    code: Mapped[str]
    listing_order: Mapped[int]


class Publication(Base):
    """`published`, `reprinted` and `withdrawn` are ISO dates that may stop at the month or the year."""

    __tablename__ = "publication"
    __table_args__ = (
        _member_of("chart_kind", "kind_id"),
        UniqueConstraint("chart_id", "kind_id", "sequence"),
        UniqueConstraint("chart_id", "id"),
        CheckConstraint("event IN ('new', 'new edition')", name="event"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    chart_id: Mapped[int]
    kind_id: Mapped[int]
    sequence: Mapped[int]
    event: Mapped[str]
    label: Mapped[str | None]
    published: Mapped[str | None]
    reprinted: Mapped[str | None]
    withdrawn: Mapped[str | None]
    in_force_from: Mapped[date | None]
    in_force_until: Mapped[date | None]


class Coverage(Base):
    """`outline` holds the coverage points as printed, on the panel's own datum."""

    __tablename__ = "coverage"
    __table_args__ = (
        _member_of("chart_kind", "kind_id"),
        _member_of("publication", "publication_id"),
        UniqueConstraint("chart_id", "publication_id", "kind_id"),
        CheckConstraint("scale > 0", name="scale"),
    )

    id: Mapped[int] = mapped_column(primary_key=True)
    chart_id: Mapped[int]
    kind_id: Mapped[int]
    publication_id: Mapped[int]
    title: Mapped[str | None]
    title_ja: Mapped[str | None]
    title_kana: Mapped[str | None]
    title_en: Mapped[str | None]
    scale: Mapped[int | None]
    scale_note: Mapped[str | None]
    datum: Mapped[str | None]
    datum_note: Mapped[str | None]
    outline: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))
    trace: Mapped[str]
    irregular: Mapped[bool]
    sea_areas: Mapped[list[str]]
    pages: Mapped[list[str]]


class IndexEntry(Base):
    """`ground` is well-known binary, cut at 180°. A miss by up to `margin_m` is near.

    The shift, in minutes at the panel's centre, stands here so that a lookup need not compute it.
    """

    __tablename__ = "index_entry"

    coverage_id: Mapped[int] = mapped_column(
        ForeignKey("coverage.id", ondelete="CASCADE"), primary_key=True, autoincrement=False
    )
    ground: Mapped[bytes]
    margin_m: Mapped[float]
    datum_state: Mapped[str] = mapped_column(server_default="shift undetermined")
    shift_lat: Mapped[float | None]
    shift_lon: Mapped[float | None]


class IndexCell(Base):
    __tablename__ = "index_cell"
    __table_args__ = (Index(None, "coverage_id"), {"sqlite_with_rowid": False})

    cell: Mapped[int] = mapped_column(primary_key=True)
    coverage_id: Mapped[int] = mapped_column(
        ForeignKey("index_entry.coverage_id", ondelete="CASCADE"), primary_key=True
    )


class SeaArea(Base):
    __tablename__ = "sea_area"
    __table_args__ = (CheckConstraint("coalesce(code, name, local_name) IS NOT NULL", name="named"),)

    key: Mapped[str] = mapped_column(primary_key=True)
    code: Mapped[str | None] = mapped_column(unique=True)
    name: Mapped[str | None]
    local_name: Mapped[str | None]
    parent: Mapped[str | None] = mapped_column(ForeignKey("sea_area.key"))


class IndexPage(Base):
    __tablename__ = "index_page"
    __table_args__ = (CheckConstraint("west < east AND south < north", name="area"),)

    page: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    name_ja: Mapped[str | None]
    west: Mapped[float]
    south: Mapped[float]
    east: Mapped[float]
    north: Mapped[float]
    largest_scale: Mapped[int | None]
    smallest_scale: Mapped[int | None]


class OfficeDatum(Base):
    """A datum that the office has defined, or an EPSG one pinned when a chart first used it."""

    __tablename__ = "datum"

    key: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    operation: Mapped[str | None]
    accuracy_m: Mapped[float | None]
    source: Mapped[str]
    area: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))
    same_as: Mapped[str | None]
    correction_arcsec: Mapped[Any] = mapped_column(JSON)
    regions: Mapped[Any | None] = mapped_column(JSON(none_as_null=True))

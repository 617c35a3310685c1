"""The base of every model, and the tables that belong to the office as a whole."""

from typing import Any, ClassVar

from sqlalchemy import JSON, BigInteger, CheckConstraint, Double, MetaData, Text
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column

# The newest migration. It stands here so that opening a database need not load Alembic.
SCHEMA_REVISION = "0014"


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {str: Text, float: Double, list[str]: JSON}


class OfficeState(Base):
    """One row. Every writer locks it first. `revision` changes whenever the chart file does."""

    __tablename__ = "office_state"
    __table_args__ = (CheckConstraint("id = 1", name="one_row"),)

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    revision: Mapped[int] = mapped_column(BigInteger)


class Setting(Base):
    __tablename__ = "setting"

    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


def read_setting(session: Session, name: str) -> str | None:
    setting = session.get(Setting, name)
    return setting.value if setting else None


def write_setting(session: Session, name: str, value: str) -> None:
    session.merge(Setting(name=name, value=value))

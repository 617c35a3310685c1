"""Whether the database is sound as a database: its pages, its keys and the types of its values."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Table, exists, select, type_coerce
from sqlalchemy.orm import Session
from sqlalchemy.types import JSON, NullType

from chartdb.db.settings import SETTINGS, setting
from chartdb.errors import ChartdbError
from chartdb.office.schema import metadata
from chartdb.office.upkeep.findings import Finding


def integrity(session: Session) -> Iterator[Finding]:
    connection = session.connection()
    if connection.dialect.name == "sqlite":
        for (line,) in connection.exec_driver_sql("PRAGMA integrity_check"):
            if line != "ok":
                yield Finding("the file", f"SQLite's integrity check says: {line}.")
    if not connection.scalar(select(exists(metadata.tables["office_state"].select()))):
        yield Finding("table office_state", "Its one row is missing, so writers do not wait for each other.")


def foreign_keys(session: Session) -> Iterator[Finding]:
    """By query, which serves both databases, and holds even where a constraint has been dropped."""
    for table in metadata.sorted_tables:
        for key in sorted(table.foreign_key_constraints, key=lambda key: str(key.name)):
            owner = key.referred_table.alias()
            is_owned = exists().where(*(owner.c[pair.column.name] == pair.parent for pair in key.elements))
            orphans = select(*table.primary_key).where(~is_owned, *(c.is_not(None) for c in key.columns))
            for row in session.execute(orphans):
                columns = " and ".join(key.column_keys)
                yield Finding(_row_name(table, row), f"No {key.referred_table.name} has its {columns}.")


def stored_values(session: Session) -> Iterator[Finding]:
    """SQLite lets any column hold anything. PostgreSQL does not."""
    dialect = session.connection().dialect
    for table in metadata.sorted_tables if dialect.name == "sqlite" else ():
        readers = [column.type.dialect_impl(dialect).result_processor(dialect, None) for column in table.c]
        kinds = [object if isinstance(c.type, JSON) else c.type.python_type for c in table.c]
        for row in session.execute(select(*(type_coerce(column, NullType()) for column in table.c))):
            for column, read, kind, value in zip(table.c, readers, kinds, row, strict=True):
                if value is not None and not _reads_as(value, read, kind):
                    key = [part for part, c in zip(row, table.c, strict=True) if c.primary_key]
                    yield Finding(
                        _row_name(table, key), f"Its {column.name} is no {column.type}: {value!r:.60}."
                    )


def settings(session: Session) -> Iterator[Finding]:
    for name in SETTINGS:
        try:
            setting(session, name)
        except ChartdbError as error:
            yield Finding(f"setting {name}", str(error))


def _reads_as(value: object, read: Any, kind: type) -> bool:
    try:
        return isinstance(read(value) if read else value, kind)
    except (TypeError, ValueError, RecursionError):
        return False


def _row_name(table: Table, key: Sequence[Any]) -> str:
    return f"table {table.name}, row {'/'.join(map(str, key))}"

"""Runs the migrations on chartdb's own connection, or for the `alembic` command on CHARTDB_URL."""

from alembic import context
from sqlalchemy import Connection


def migrate(connection: Connection, **options: object) -> None:
    context.configure(connection=connection, render_as_batch=True, transactional_ddl=True, **options)
    with context.begin_transaction():
        context.run_migrations()


if connection := context.config.attributes.get("connection"):
    migrate(connection)
else:
    from chartdb.db.database import Database
    from chartdb.office.schema import metadata

    with Database() as database, database.engine.begin() as connection:
        migrate(connection, target_metadata=metadata)

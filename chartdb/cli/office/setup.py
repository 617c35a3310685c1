import typer

from chartdb.cli.common import Call, command
from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.database import Database
from chartdb.db.migrations import upgrade
from chartdb.office.upkeep.upgrading import upgrade_with_copy

app = typer.Typer()


@command(app, "init")
def init(call: Call) -> None:
    """Create an empty office. One that exists is left as it is."""
    with Database(call.db) as database:
        is_new = database.schema_revision() is None
        if is_new:
            upgrade(database)
        database.require_current()
    message = (
        f"Created an office in {database.name}." if is_new else f"{database.name} holds an office already."
    )
    call.say(message, database=database.name, created=is_new)


@command(app, "upgrade")
def upgrade_office(call: Call) -> None:
    """Migrate the database to this release. A SQLite file is first copied beside itself."""
    with Database(call.db) as database:
        before = database.schema_revision()
        if before is None:
            database.require_current()
        copy = None if before == SCHEMA_REVISION else upgrade_with_copy(database)
    message = "is up to date" if before == SCHEMA_REVISION else f"was upgraded from format {before}"
    call.say(
        f"{database.name} {message}." + (f" It is kept as it was in {copy}." if copy else ""),
        database=database.name,
        before=before,
        after=SCHEMA_REVISION,
        copy=str(copy) if copy else None,
    )

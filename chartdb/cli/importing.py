from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.files.reading import read_catalogue
from chartdb.charts.update_report import update_report
from chartdb.charts.updating import apply_update, plan_update
from chartdb.cli.common import Call, FileOptions, argument, command, tell_problems
from chartdb.db.database import Database
from chartdb.db.migrations import upgrade
from chartdb.errors import RefusedError, errors_among
from chartdb.formats.source import read_source

app = typer.Typer()


@command(app, "import")
def import_charts(
    call: Call, reading: FileOptions, files: Annotated[list[Path], argument("Catalogue files.")]
) -> None:
    """Load or update charts, creating the database if need be. All or nothing."""
    batch = read_catalogue([read_source(file) for file in files], reading.options)
    with Database(call.db) as database:
        if errors_among(batch.problems):
            raise RefusedError(batch.problems)
        if database.schema_revision() is None:
            upgrade(database)
        with database.require_current().writing() as session:
            update = plan_update(session, batch)
            apply_update(session, update)
    tell_problems(update.problems)
    call.show(update_report(update, written=True, in_detail=False))

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.areas.sea_area_updates import is_niord_areas, plan_areas, read_areas
from chartdb.charts.files.reading import read_catalogue, sources_at
from chartdb.charts.maintenance.entry_merging import Rules
from chartdb.charts.maintenance.update_plan import plan_update
from chartdb.cli.common import FileOptions, Writer, argument, command, option
from chartdb.cli.updates import Loading, run_load

app = typer.Typer()


@command(app, "import")
def import_charts(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    files: Annotated[list[Path], argument("Catalogue files, or a folder of BSB and KAP files.")],
    whole: Annotated[
        bool,
        option("The files are the whole catalogue: withdraw the charts that they lack.", "--whole-catalogue"),
    ] = False,
) -> None:
    """Load or update charts, creating the database if need be. All or nothing."""
    sources, action = sources_at(files), f"import {', '.join(file.name for file in files)}"
    if sources and all(map(is_niord_areas, sources)):
        tables = [table for source in sources for table in read_areas(source, reading.options)]
        run_load(call, loading, action, lambda session: plan_areas(session, tables))
    else:
        batch, rules = read_catalogue(sources, reading.options), Rules(date.today(), whole)
        run_load(call, loading, action, lambda session: plan_update(session, batch, rules))

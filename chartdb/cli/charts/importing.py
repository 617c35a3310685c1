from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from chartdb.charts.files.reading import sources_at
from chartdb.cli.common import FileOptions, Writer, argument, command, option
from chartdb.cli.updates import Loading, run_load
from chartdb.office.loading import import_plan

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
    datum: Annotated[str | None, option("The datum of charts whose file names none.", metavar="NAME")] = None,
    geometry: Annotated[
        Literal["wgs84", "chart"] | None,
        option("A file's geometry is on WGS 84, or on each chart's own datum."),
    ] = None,
) -> None:
    """Load or update charts, creating the database if need be. All or nothing."""
    sources, action = sources_at(files), f"import {', '.join(file.name for file in files)}"
    options = replace(reading.options, datum=datum, geometry=geometry)
    run_load(call, loading, action, import_plan(sources, options, whole))

import sys
from typing import Annotated

import typer

from chartdb.charts.files.exporting import FORMATS
from chartdb.cli.common import Call, command, day_of, option, tell, tell_problems
from chartdb.errors import ChartdbError, UsageError, errors_among
from chartdb.office.exporting import export_office
from chartdb.rendering.output import replace_file
from chartdb.text import counted

app = typer.Typer()


@command(app, "export")
def export(
    call: Call,
    on: Annotated[str | None, option("Only the editions in force on this day.", metavar="DATE")] = None,
) -> None:
    """Write the catalogue as .xlsx, .csv, .geojson, .gpkg, .dat or S-128 (.gml), to edit or to pass on."""
    format = "geojson" if call.chosen_format == "json" else call.chosen_format
    if format not in FORMATS:
        raise UsageError(
            "Give --out a name that ends in .xlsx, .csv, .geojson, .gpkg, .gml or .dat, or give --format."
        )
    if not call.out and format in ("xlsx", "gpkg") and sys.stdout.isatty():
        raise UsageError(f"A .{format} file is not for a terminal; add --out FILE.")
    day = day_of(on) if on else None
    with call.reading() as session:
        result = export_office(session, format, day, str(call.out or "standard output"))
    tell_problems(result.problems)
    if call.out:
        replace_file(call.out, result.content)
        tell(f"Wrote {counted(result.charts, 'chart')} to {call.out}")
    elif format in ("csv", "geojson", "s128"):
        sys.stdout.write(result.content.decode("utf-8-sig"))
    else:
        sys.stdout.buffer.write(result.content)
    if errors := errors_among(result.problems):
        raise ChartdbError(f"The file lacks {counted(len(errors), 'chart')} that a record cannot hold.")

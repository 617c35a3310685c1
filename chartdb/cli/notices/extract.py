from pathlib import Path
from typing import Annotated

import typer

from chartdb.charts.retrieval.lookup import Lookup
from chartdb.cli.charts.find import warn_if_empty
from chartdb.cli.common import (
    Call,
    DatumName,
    FileOptions,
    On,
    argument,
    command,
    day_of,
    tell,
    tell_problems,
)
from chartdb.formats.source import read_source
from chartdb.notices.extraction.finding import extract
from chartdb.notices.extraction.report import extraction_report
from chartdb.notices.files.reading import read_notices
from chartdb.text import counted

app = typer.Typer()

_FILE_HELP = "A text, a table of id and text, a table of id, lat and lon, or GeoJSON; - for standard input."


@command(app, "extract")
def extract_charts(
    call: Call,
    reading: FileOptions,
    file: Annotated[Path, argument(_FILE_HELP)],
    datum: DatumName = None,
    on: On = None,
) -> None:
    """The chart extraction report: the charts that notices affect."""
    with call.reading() as session:
        contents, warnings = read_notices(read_source(file), reading.options)
        tell_problems(warnings)
        lookup = Lookup(session, day_of(on))
        warn_if_empty(lookup)
        extraction = extract(lookup, contents, datum)
    call.show(extraction_report(extraction))
    if extraction.unread_count:
        for content in contents:
            for unread in content.unread:
                tell(f"unread: notice {content.id}, {unread.where}: {unread.reason}")
        tell(f"chartdb: {counted(extraction.unread_count, 'position')} not read, so charts may be missing.")
        raise typer.Exit(1)

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer
from sqlalchemy.orm import Session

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
    option,
    tell,
    tell_problems,
)
from chartdb.formats.source import read_source
from chartdb.notices.content import Content
from chartdb.notices.extraction.finding import extract
from chartdb.notices.extraction.report import extraction_report
from chartdb.notices.files.reading import read_notices
from chartdb.office.notice_reading import reading_in
from chartdb.text import counted

app = typer.Typer()

_FILE_HELP = (
    "Notices or bulletins: text, PDF, Word, HTML, e-mail, XML, a table or GeoJSON; - for standard input."
)
Whole = Annotated[bool, option("Keep each file as one notice, and do not split it.", "--whole")]


@command(app, "extract")
def extract_charts(
    call: Call,
    reading: FileOptions,
    files: Annotated[list[Path], argument(_FILE_HELP)],
    whole: Whole = False,
    datum: DatumName = None,
    on: On = None,
) -> None:
    """The chart extraction report: the charts that notices affect."""
    with call.reading() as session:
        contents = notices_in(session, files, reading, whole)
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


def notices_in(session: Session, files: Sequence[Path], options: FileOptions, whole: bool) -> list[Content]:
    reading = reading_in(session, options.options, whole)
    contents = read_notices([read_source(file) for file in files], reading)
    for note in reading.notes:
        tell(note)
    tell_problems(reading.warnings)
    return contents

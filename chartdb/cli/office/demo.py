import shlex
from dataclasses import replace
from pathlib import Path

import typer

from chartdb.cli.common import Call, command, tell
from chartdb.db.database import Database
from chartdb.notices.extraction.report import extraction_report
from chartdb.office.demo.building import build_demo, seed
from chartdb.rendering.output import file_content, replace_file

app = typer.Typer()

_TO_TRY = (
    "find 35-27.0N 139-40.0E",
    "show D101",
    "list --scale harbour",
    "extract {notices} --out report.xlsx",
    "notice weekly --out weekly.pdf",
    "stock ledger --out ledger.xlsx",
    "catalogue --out catalogue.pdf",
)


@command(app, "demo")
def demo(call: Call) -> None:
    """Build a demonstration office of made-up charts, and run the main job on it."""
    with Database(call.db) as database:
        extraction = build_demo(database)
    folder = database.file.parent if database.file else Path()
    notices, page = folder / "demo-notice.txt", call.out or folder / "demo-report.html"
    replace_file(notices, seed("notice.txt").content)
    if not call.out:
        replace_file(page, file_content(extraction_report(extraction), "html"))
    first_only = replace(extraction, notices=extraction.notices[:1])
    call.show(extraction_report(first_only if call.chosen_format == "table" and not call.out else extraction))
    named = f" --db {shlex.quote(database.name)}" if call.db else ""
    tell("")
    tell(f"The demonstration office is in {database.name}. Its charts are made up: not for navigation.")
    tell(f"The whole report is {page.absolute()}")
    tell("Try next:")
    for line in _TO_TRY:
        tell(f"  chartdb {line.format(notices=shlex.quote(str(notices)))}{named}")
    tell("To open the chart room in a browser, at http://127.0.0.1:8000/ :")
    tell(f"  chartdb user add NAME{named}")
    tell(f"  chartdb serve{named}")

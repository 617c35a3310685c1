from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from chartdb.charts.areas.sea_area_updates import add_area, areas_report, edit_area, plan_areas, read_areas
from chartdb.cli.common import Call, FileOptions, Writer, argument, command, group, option
from chartdb.cli.updates import Loading, run_edit, run_load, typed
from chartdb.errors import UsageError
from chartdb.formats.source import read_source

app, area = group("area", "Maintain the tree of sea areas.")

Which = Annotated[str, argument("The area's code or name.", "AREA")]


@dataclass
class AreaFields:
    code: Annotated[str | None, option("Its code.")] = None
    name: Annotated[str | None, option("Its name.")] = None
    local_name: Annotated[str | None, option("Its name in the office's own language.")] = None
    parent: Annotated[str | None, option("The area that it lies in.")] = None


@command(area, "list")
def list_areas(call: Call) -> None:
    """The sea areas. As CSV, in the columns that `area import` reads."""
    with call.reading() as session:
        call.show(areas_report(session))


@command(area, "import")
def import_areas(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    file: Annotated[Path, argument("A table of code, name, local_name and parent, or Niord's JSON.")],
) -> None:
    """Load or update sea areas."""
    tables = read_areas(read_source(file), reading.options)
    run_load(call, loading, f"area import {file.name}", lambda session: plan_areas(session, tables))


@command(area, "add")
def add(call: Writer, fields: AreaFields) -> None:
    """Add a sea area with a code, a name or both."""
    if not (fields.code or fields.name):
        raise UsageError("Give --code, --name or both.")
    run_edit(call, "area add", lambda session: add_area(session, typed(fields)))


@command(area, "edit")
def edit(call: Writer, which: Which, fields: AreaFields) -> None:
    """Change a sea area."""
    run_edit(call, f"area edit {which}", lambda session: edit_area(session, which, typed(fields)))


@command(area, "remove")
def remove(call: Writer, which: Which) -> None:
    """Remove a sea area that holds no chart and no other area."""
    run_edit(call, f"area remove {which}", lambda session: edit_area(session, which, None))

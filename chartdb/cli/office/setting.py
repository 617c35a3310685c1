from typing import Annotated

import typer

from chartdb.cli.common import Writer, argument, command
from chartdb.db.settings import SETTINGS, change_setting, setting
from chartdb.rendering.language import Message
from chartdb.rendering.report import Report, Section

app = typer.Typer()


@command(app, "setting")
def show_or_set(
    call: Writer,
    name: Annotated[str | None, argument("Such as office-name.")] = None,
    value: Annotated[str | None, argument("Its new value.")] = None,
) -> None:
    """Show the office's settings, or change one."""
    with call.reading() if value is None else call.writing() as session:
        if name and value is not None:
            change_setting(session, name, value)
        now = {each: setting(session, each) for each in ([name] if name else SETTINGS)}
    rows = [[each, now[each], Message(SETTINGS[each].meaning)] for each in now]
    call.show(Report("Settings", [Section("Settings", ("Setting", "Set to", "Meaning"), rows)], lambda: now))

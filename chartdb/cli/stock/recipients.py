from pathlib import Path
from typing import Annotated

from chartdb.cli.common import Call, FileOptions, Writer, argument, command, group, option
from chartdb.cli.updates import Loading, run_edit, run_load
from chartdb.formats.source import read_source
from chartdb.formats.tables import read_tables
from chartdb.stock.recipients import RECIPIENT_LAYOUT, plan_recipients, recipients_report, typed_recipient

app, recipient = group("recipient", "Those to whom charts are issued.")

Code = Annotated[str, argument("The recipient's code.")]
Name = Annotated[str, argument("Its name.")]
Contact = Annotated[str | None, option("Where to send a recall.")]


@command(recipient, "add")
def add(call: Writer, code: Code, name: Name, contact: Contact = None) -> None:
    """Add a recipient."""
    run_edit(
        call, f"recipient add {code}", lambda session: typed_recipient(session, code, name, contact, True)
    )


@command(recipient, "edit")
def edit(call: Writer, code: Code, name: Name, contact: Contact = None) -> None:
    """Change a recipient's name or contact."""
    run_edit(
        call, f"recipient edit {code}", lambda session: typed_recipient(session, code, name, contact, False)
    )


@command(recipient, "list")
def list_recipients(call: Call) -> None:
    """The recipients."""
    with call.reading() as session:
        call.show(recipients_report(session))


@command(recipient, "import")
def import_recipients(
    call: Writer,
    reading: FileOptions,
    loading: Loading,
    file: Annotated[Path, argument("A table of code, name and contact.")],
) -> None:
    """Load or update recipients."""
    tables = read_tables(read_source(file), RECIPIENT_LAYOUT, reading.options)
    run_load(call, loading, f"recipient import {file.name}", lambda session: plan_recipients(session, tables))

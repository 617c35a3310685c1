import getpass
import sys
from typing import Annotated, Any

import typer

from chartdb.accounts import credentials, users
from chartdb.accounts.models import Role
from chartdb.cli.common import Call, Writer, argument, command, group, option, tell
from chartdb.errors import ChartdbError, UsageError
from chartdb.formats import values
from chartdb.rendering.report import Report, Section

app, user = group("user", "Accounts for the web application, and API tokens.")

Name = Annotated[str, argument("The user's name.")]
FromInput = Annotated[
    bool, option("Read the password from standard input, even on a terminal.", "--password-stdin")
]


@command(user, "add")
def add(
    call: Writer,
    name: Name,
    role: Annotated[
        Role | None, option("Needed for all but the first user, who is an admin by default.")
    ] = None,
    from_input: FromInput = False,
) -> None:
    """Make an account. The password is asked for, or read from standard input."""
    with call.reading() as session:
        if role is None and users.accounts(session):
            raise UsageError("Give the user's --role: editor, clerk or admin.")
    password = _password(from_input)
    with call.writing() as session:
        account = users.add_account(session, name, role or "admin", password)
    call.say(f"Added {account.name} as {account.role}.", name=account.name, role=account.role)


@command(user, "list")
def list_users(call: Call) -> None:
    """The users, and their logins and tokens."""
    with call.reading() as session:
        people = [{"name": each.name, "role": each.role} for each in users.accounts(session)]
        held = [
            {
                "id": each.id,
                "user": each.account_name,
                "kind": each.kind,
                "label": each.label,
                "expires_utc": each.expires_at,
            }
            for each in credentials.credentials_of(session)
        ]
    rows: Any = [[list(each.values()) for each in listed] for listed in (people, held)]
    sections = [
        Section("Users", ("Name", "Role"), rows[0], "There are no users."),
        Section("Logins and tokens", ("Id", "User", "Kind", "Label", "Expires (UTC)"), rows[1]),
    ]
    call.show(Report("Users", sections, lambda: {"users": people, "credentials": held}))


@command(user, "password")
def password(call: Writer, name: Name, from_input: FromInput = False) -> None:
    """Set a password. This ends the user's logins and tokens, and lifts a lockout."""
    new = _password(from_input)
    with call.writing() as session:
        users.set_password(session, users.account_named(session, name), new)
    call.say(f"The password of {name} is changed.", name=name)


@command(user, "role")
def role(call: Writer, name: Name, role: Annotated[Role, argument("The new role.")]) -> None:
    """Change a user's role."""
    with call.writing() as session:
        users.set_role(session, users.account_named(session, name), role)
    call.say(f"{name} is now {role}.", name=name, role=role)


@command(user, "remove")
def remove(call: Writer, name: Name) -> None:
    """Remove an account. The journal keeps the name."""
    with call.writing() as session:
        users.remove_account(session, users.account_named(session, name))
    call.say(f"Removed {name}.", name=name)


@command(user, "token")
def token(
    call: Writer,
    name: Name,
    label: Annotated[str, option("What it is for.")] = "script",
    days: Annotated[
        int | None, typer.Option(help="How long it lasts; by default until revoked.", min=1, max=9999)
    ] = None,
) -> None:
    """Make an API token with the user's role. It is shown only once."""
    with call.writing() as session:
        secret = credentials.make_token(session, users.account_named(session, name), values.text(label), days)
    tell("Send this in the header `Authorization: Bearer TOKEN`. It is not shown again.")
    call.say(secret, token=secret)


@command(user, "revoke")
def revoke(call: Writer, id: Annotated[int, argument("Its id in `user list`.")]) -> None:
    """End a login or revoke a token."""
    with call.writing() as session:
        credentials.revoke(session, id)
    call.say(f"Revoked {id}.", id=id)


def _password(from_input: bool) -> str:
    if from_input or not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    typed = getpass.getpass("Password: ")
    if getpass.getpass("Again: ") != typed:
        raise ChartdbError("The two passwords differ.")
    return typed

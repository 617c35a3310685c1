import secrets
from typing import Annotated

import typer

from chartdb.accounts.users import accounts
from chartdb.cli.common import Call, command, option, tell
from chartdb.db.engines import url_of
from chartdb.web.server import run_server
from chartdb.web.site import Config

app = typer.Typer()


@command(app, "serve")
def serve(
    call: Call,
    host: Annotated[str, option("The address to listen on; 127.0.0.1 by default.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="The port.", min=0, max=65535)] = 8000,
    workers: Annotated[int, typer.Option(help="How many server processes.", min=1, max=64)] = 1,
    allow_host: Annotated[
        list[str] | None, option("A name by which users reach the server.", metavar="NAME")
    ] = None,
    private: Annotated[bool, option("Ask for a login even to read.", "--private")] = False,
    proxy: Annotated[
        str, option("The proxy whose X-Forwarded headers to trust.", metavar="ADDRESS")
    ] = "127.0.0.1",
) -> None:
    """Run the web application and the API."""
    with call.reading() as session:
        token = None if accounts(session) else secrets.token_urlsafe()

    def announce(url: str) -> None:
        tell(f"The chart room is at {url}  (Ctrl+C stops it)")
        if token:
            tell(f"There are no accounts yet. Make the first administrator at {url}setup?token={token}")

    database = url_of(call.db).render_as_string(hide_password=False)
    run_server(
        Config(database, (host, *(allow_host or ())), private, token), host, port, workers, proxy, announce
    )

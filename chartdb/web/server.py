"""Running the application under uvicorn."""

import json
import os
import socket
from collections.abc import Callable
from dataclasses import asdict

import uvicorn
from fastapi import FastAPI

from chartdb.errors import ChartdbError
from chartdb.web.app import create_app
from chartdb.web.site import Config

# Further processes are spawned afresh, and learn their configuration from the environment.
_CONFIG_VARIABLE = "CHARTDB_SERVE"
# Longer than clients and proxies keep an idle connection. At the usual 5 s on both sides, a request can be
# sent
# just as the server closes.
KEEP_ALIVE_S = 75


def run_server(
    config: Config, host: str, port: int, workers: int, proxy: str, announce: Callable[[str], None]
) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as trial:
            port = trial.getsockname()[1]
    except OSError as error:
        raise ChartdbError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port."
        ) from error
    os.environ[_CONFIG_VARIABLE] = json.dumps(asdict(config))
    announce(f"http://{f'[{host}]' if ':' in host else host}:{port}/")
    uvicorn.run(
        f"{__name__}:{configured_app.__name__}",
        factory=True,
        host=host,
        port=port,
        workers=workers,
        forwarded_allow_ips=proxy,
        log_level="warning",
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=5,
        timeout_keep_alive=KEEP_ALIVE_S,
    )


def configured_app() -> FastAPI:
    return create_app(Config(**json.loads(os.environ[_CONFIG_VARIABLE])))

import re
import subprocess
import sys

import httpx
import pytest


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal.")
def test_the_server_stops_quietly_after_a_download(office):
    command = [sys.executable, "-m", "chartdb", "serve", "--port", "0", "--workers", "2", "--db", office.db]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://\S+", server.stderr.readline() + server.stderr.readline())[0]
            with httpx.Client(
                transport=httpx.HTTPTransport(retries=8), timeout=120, trust_env=False
            ) as client:
                assert client.get(f"{url}notices/list.csv").status_code == 200
        finally:
            server.terminate()
        assert server.stderr.read() == ""

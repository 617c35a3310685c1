"""A real server on loopback, its users, and a browser page that watches for faults."""

import html
import re
import secrets
import socket
import threading
from contextlib import contextmanager
from functools import cache

import httpx
import uvicorn
from sqlalchemy import delete

from chartdb.accounts import credentials, users
from chartdb.accounts.models import Account
from chartdb.db.database import Database
from chartdb.web.app import create_app
from chartdb.web.server import KEEP_ALIVE_S
from chartdb.web.site import Config
from chartdb.web.visit import LOGIN_COOKIE

SCRIPT = "<script>alert(1)</script>"
CHARTS = "number,title,scale,west,south,east,north,edition,edition_date\n"
TEXT = "Wreck at 35°10.0'N 139°40.0'E."
PASSWORD = "a long enough password"


@cache
def _password_hash():
    return users._hashed(PASSWORD)


class Served:
    """There is one user for each role, named after it."""

    def __init__(self, office, url):
        self.office, self.url = office, url
        self.logins, self.tokens = {}, {}
        with Database(office.db) as database, database.writing() as session:
            for role in users.ROLES:
                account = session.merge(Account(name=role, role=role, password_hash=_password_hash()))
                self.logins[role] = credentials._issue(session, account, "login", "", credentials.LOGIN_LASTS)
                self.tokens[role] = credentials._issue(session, account, "token", "", None)

    def forget_users(self):
        with Database(self.office.db) as database, database.writing() as session:
            session.execute(delete(Account))

    def client(self, role=None):
        """Logged in by cookie. It follows no redirect unless asked to."""
        cookies = {LOGIN_COOKIE: self.logins[role]} if role else {}
        return Client(base_url=self.url, cookies=cookies, timeout=120, trust_env=False, verify=False)

    def api(self, role=None):
        headers = {"Authorization": f"Bearer {self.tokens[role]}"} if role else {}
        return httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False, verify=False)


class Client(httpx.Client):
    def submit(self, path, files=None, **fields):
        """Post a form as a page would, with its token and a fresh `once`."""
        csrf = re.search(r'name="csrf" value="(\w+)"', self.get("/login").text)[1]
        return self.post(path, data={"csrf": csrf, "once": secrets.token_hex(), **fields}, files=files)


@contextmanager
def serving(office, **config):
    listener = socket.create_server(("127.0.0.1", 0))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    app = create_app(Config(office.db, **config))
    server = uvicorn.Server(
        uvicorn.Config(
            app, log_config=None, ws="none", timeout_graceful_shutdown=2, timeout_keep_alive=KEEP_ALIVE_S
        )
    )
    thread = threading.Thread(target=server.run, args=([listener],))
    thread.start()
    try:
        yield Served(office, f"http://127.0.0.1:{listener.getsockname()[1]}")
    finally:
        server.should_exit = True
        thread.join()
        listener.close()


@contextmanager
def watched_page(browser, site, role=None, **options):
    context = browser.new_context(base_url=site.url, **options)
    if role:
        context.add_cookies([{"name": LOGIN_COOKIE, "value": site.logins[role], "url": site.url}])
    page, faults = context.new_page(), []

    def on_console(message):
        # Chromium logs the status of a refused form, which is the right answer to it.
        if message.type == "error" and not re.search("status of (400|409)", message.text):
            faults.append(message.text)

    page.on("console", on_console)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: dialog.type == "beforeunload" or faults.append(dialog.message))
    page.on(
        "request", lambda sent: sent.url.startswith((site.url, "data:", "blob:")) or faults.append(sent.url)
    )
    yield page
    context.close()
    assert faults == [], faults


def assert_accessible(page):
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], page.url


def hidden_fields(client, path, form):
    markup = re.search(f'data-form="{form}".*?</form>', client.get(path).text, re.DOTALL)[0]
    fields = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', markup)
    return {name: html.unescape(value) for name, value in fields}

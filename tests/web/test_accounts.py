import io
import re
import subprocess
import sys
from datetime import datetime

from sqlalchemy import select, update

from chartdb.accounts.models import Account, Credential
from chartdb.db.database import Database
from web_support import PASSWORD, assert_accessible


def test_the_first_user_is_made_by_command_and_the_server_says_when_there_is_none(office, monkeypatch):
    command = [sys.executable, "-m", "chartdb", "serve", "--port", "0", "--db", office.db]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        told = server.stderr.readline() + server.stderr.readline()
        server.terminate()
    assert "/setup" in told
    assert "http://127.0.0.1:" in told
    monkeypatch.setattr(sys, "stdin", io.StringIO(f"short\n{PASSWORD}\n"))
    assert "8 to" in office.run("user add Chief", status=1).err
    assert office.json("user add Chief") == {"name": "chief", "role": "admin"}
    assert "only admin" in office.run("user remove chief", status=1).err
    with Database(office.db) as database, database.reading() as session:
        assert session.scalar(select(Account.password_hash)).startswith("$argon2id$")


def test_a_login_has_a_safe_cookie_stays_on_this_site_and_can_be_ended(serve, office):
    client = serve(office).client()
    response = client.submit("/login", name="Clerk", password=PASSWORD, next="//elsewhere.example")
    assert response.headers["location"] == "/"
    assert re.search("HttpOnly.*SameSite=lax", response.headers["set-cookie"])
    stolen = dict(client.cookies)
    assert client.get("/account").status_code == 200
    client.submit("/logout")
    client.cookies = stolen
    assert client.get("/account").status_code == 303


def test_logins_expire_and_tokens_are_revoked(serve, office):
    site = serve(office)
    assert site.api("clerk").get("/api/stock/balances").status_code == 200
    [token] = [
        c for c in office.json("user list")["credentials"] if (c["user"], c["kind"]) == ("clerk", "token")
    ]
    assert site.client("editor").submit("/account/revoke", id=token["id"]).status_code == 404
    office.run("user revoke", token["id"])
    assert site.api("clerk").get("/api/stock/balances").status_code == 401
    with Database(office.db) as database, database.writing() as session:
        session.execute(update(Credential).values(expires_at=datetime(2020, 1, 1)))
    assert site.client("admin").get("/account").status_code == 303


def test_failed_logins_are_limited(serve, office):
    client = serve(office).client()
    statuses = [
        client.submit("/login", name="clerk", password=word).status_code for word in [*"abcde", PASSWORD]
    ]
    assert statuses == [401] * 5 + [429]


def test_foreign_hosts_origins_and_oversized_requests_are_refused(serve, office):
    client = serve(office, hosts=["charts.example"]).client("admin")
    statuses = {
        host: client.get("/login", headers={"Host": host}).status_code
        for host in ("charts.example", "other.example")
    }
    assert statuses == {"charts.example": 200, "other.example": 400}
    assert client.post("/users", data={"once": "1", "_form": "remove", "name": "clerk"}).status_code == 403
    assert "default-src 'none'" in client.get("/nowhere").headers["content-security-policy"]
    assert (
        client.post(
            "/login",
            content=iter([b"a=" + b"x" * 2**20] * 3),
            headers={"Content-Type": "application/x-www-form-urlencoded"},
        ).status_code
        == 413
    )
    client.headers["Origin"] = "https://other.example"
    assert client.submit("/users", _form="remove", name="clerk").status_code == 403
    assert len(office.json("user list")["users"]) == 4


def test_a_form_sent_twice_acts_once_and_the_journal_names_the_user(serve, office):
    client = serve(office).client("admin")
    answers = [
        client.submit("/users", once="same", _form="add", name="new", role="clerk", password=PASSWORD)
        for _ in "12"
    ]
    assert [answer.status_code for answer in answers] == [303, 303]
    assert [(each["user"], each["action"]) for each in office.json("history")["history"]] == [
        ("admin", "user add new (clerk)")
    ]


def test_an_admin_logs_in_by_keyboard_and_a_refused_form_keeps_what_was_typed(serve, office, visit):
    page = visit(serve(office))
    page.goto("/users")
    assert_accessible(page)
    page.get_by_label("User name").focus()
    page.keyboard.type("admin")
    page.keyboard.press("Tab")
    page.keyboard.type(f"{PASSWORD}\n")
    page.wait_for_url(lambda url: url.endswith("/users") and "login" not in url)
    form = page.locator("[data-form=add]")
    form.get_by_label("User name").fill("two words")
    form.get_by_label("Password").fill(PASSWORD)
    form.get_by_role("button").click()
    assert "no spaces" in page.get_by_role("alert").inner_text()
    assert form.get_by_label("User name").input_value() == "two words"
    assert_accessible(page)
    page.goto("/account")
    page.get_by_role("button", name="Make an API token").click()
    assert page.inner_text("#token").startswith("chartdb_")
    assert_accessible(page)

"""No ordinary act destroys data, and what was altered by other means is found."""

import os
import shutil
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import Engine, event, text

from chartdb.db.database import Database
from faults import BACKUP, FIXTURES
from web_support import PASSWORD, TEXT

SHEET = "number,plan,title,scale,west,south,east,north\n1,,Bay,50000,0,0,1,1\n1,1,Port,9000,.4,.4,.5,.5\n"


@pytest.fixture
def filled(office):
    office.run("restore", BACKUP)
    return office


def tamper(office, statement):
    with Database(office.db) as database, database.writing() as session:
        if database.file:
            for name in ("update", "delete"):
                session.execute(text(f"DROP TRIGGER IF EXISTS movement_no_{name}"))
        else:
            session.execute(text("SET LOCAL session_replication_role = replica"))
        for each in statement.split(";"):
            session.execute(text(each))


def test_a_file_with_no_plan_column_leaves_plans_alone_and_losses_come_first(office):
    office.load(SHEET)
    assert "Removed" not in office.load("number,title\n1,New").out
    assert office.found(0.45, 0.45) == ["1/1", "1"]
    told = office.load("number,plan,title,scale\n1,,New,").out
    assert told.startswith("Removed or cleared: scale (1), plans (1).")


def test_what_is_printed_is_grouped_and_capped(office):
    rows = "".join(f"{n},T,{n}000,Own {n},0,0,.01,.01\n" for n in range(1, 400))
    told = office.load(f"number,title,scale,datum,west,south,east,north\n{rows}", "--dry-run")
    assert len(told.err.splitlines()) == 6 and "394 more rows like this" in told.err
    assert len(told.out.splitlines()) < 210 and "199 more lines" in told.out


def test_a_bare_undo_takes_only_the_callers_own_last_act(office):
    office.load(SHEET, "--user", "ann")
    office.run("chart edit 1 --title Other --user bob")
    assert "undo 2" in office.run("undo --user cy", status=1).err
    office.run("stock produce 1 5 --user ann")
    refusal = office.run("undo --user ann", status=1).err
    assert "stock reverse" in refusal and "undo 2" in refusal
    assert office.json("undo --user bob")["undone"] == 2


def test_an_announced_edition_cannot_be_undone_away(office):
    office.load(SHEET)
    change = office.json("chart publish 1 --edition 2")["change"]
    office.run("notice weekly --publish")
    assert "was announced" in office.run("undo", change, status=1).err


def test_no_id_is_given_twice(office, new_office):
    def draft(desk):
        return desk.json("notice draft --title T", desk.write("n.txt", TEXT))["id"]

    office.load(SHEET)
    office.run("backup --out early.backup")
    office.run("notice discard", draft(office))
    office.run("backup --out late.backup")
    assert draft(office) == 2
    office.run("stock produce 1 5")
    other = new_office(like=None)
    other.run("restore", office.folder / "late.backup")
    assert draft(other) == 2
    kept = office.json("restore early.backup --replace")["replaced"]
    assert (draft(office), office.json("stock produce 1 5")["id"]) == (3, 2)
    office.run("check")
    office.run("check", kept)


def test_a_request_for_a_draft_can_be_repeated_under_its_key(serve, office):
    api, body = serve(office).api("editor"), {"title": "T", "text": TEXT, "key": "k"}
    answers = [api.post("/api/notices", json=each) for each in (body, body, body | {"title": "U"})]
    assert [(each.status_code, each.json().get("id")) for each in answers] == [
        (201, 1),
        (200, 1),
        (400, None),
    ]
    office.run("notice discard 1")
    assert api.post("/api/notices", json=body).status_code == 409


def test_only_a_backup_is_replaced_by_a_backup(filled):
    other = shutil.copy(FIXTURES / "office-0008.db", filled.folder / "other.sqlite")
    assert "not a backup" in filled.run("backup --out other.sqlite", status=1).err
    assert "is a database" in filled.run("export --format csv --out other.sqlite", status=2).err
    assert other.read_bytes() == (FIXTURES / "office-0008.db").read_bytes()
    for _ in range(2):
        filled.run("backup --out a.backup")
    assert "is a backup" in filled.run("export --format csv --out a.backup", status=2).err


def test_an_undo_does_not_take_a_later_price_with_it(office):
    office.load(SHEET, "--user", "ann")
    office.run("stock price 1 100 --user bob")
    assert "has a price" in office.run("undo --user ann", status=1).err


@pytest.mark.parametrize(
    ("moment", "status", "said"), [("begin", 130, "Nothing was changed"), ("commit", 0, "")]
)
def test_ctrl_c_leaves_no_doubt(filled, moment, status, said):
    def interrupt(*_):
        os.kill(os.getpid(), signal.SIGINT)

    event.listen(Engine, moment, interrupt, once=True)
    try:
        assert said in filled.run("chart edit F1 --title Changed", status=status).err
    finally:
        event.remove(Engine, moment, interrupt)
    assert ("Changed" in filled.run("show F1").out) == (not status)


@pytest.mark.parametrize(
    ("statement", "subject"),
    [
        ("DELETE FROM movement WHERE id > 4", "movement 5"),
        ("UPDATE movement SET quantity = 111 WHERE id = 1", "movement 1"),
        ("UPDATE movement SET unit_price = 1 WHERE id = 3", "movement 3"),
        ("UPDATE price SET amount = 1", "price list"),
        ("UPDATE notice SET text = 'Other' WHERE id = 3", "notice 1/2020"),
        ("UPDATE notice SET cancelled_on = '2021-01-01' WHERE id = 3", "notice 1/2020"),
        ("UPDATE notice SET weekly_issue_id = NULL WHERE id = 3", "notice 1/2020"),
        ("UPDATE weekly_issue SET content = '[]'", "weekly issue"),
        ("DELETE FROM journal_item; DELETE FROM journal_entry", "change 1"),
        ("DELETE FROM seal WHERE id = 3", "seal 4"),
        ("DELETE FROM seal", "movement 1"),
        ("INSERT INTO setting VALUES ('fiscal-year-start', 'April')", "setting fiscal-year-start"),
    ],
)
def test_check_finds_what_was_altered(filled, statement, subject):
    tamper(filled, statement)
    findings = filled.json("check", status=1)["findings"]
    assert any(each["subject"].startswith(subject) and "trigger" not in each["subject"] for each in findings)


def test_an_earlier_head_shows_a_chain_that_was_cut_short(filled):
    early = filled.json("stock ledger")["chain_head"]
    filled.run("stock produce F1 1")
    late = filled.json("stock ledger")["chain_head"]
    filled.run("check --head", early)
    filled.run("restore --replace --no-copy", BACKUP)
    assert late in filled.run("check --head", late, status=1).out


def test_the_case_of_any_letter_is_folded_alike(office):
    office.load("number,title\nØ1,A")
    assert office.json("show ø1")["number"] == "Ø1" and office.json("history ø1")["history"]


@pytest.mark.parametrize("program", ["cp", "mv"])
def test_a_served_sqlite_file_can_be_copied_and_is_not_written_once_replaced(serve, filled, program):
    if "://" in filled.db:
        pytest.skip("only SQLite has a file")
    api, copy = serve(filled).api("clerk"), filled.folder / "copy.sqlite"

    def produce(key):
        return api.post("/api/stock/productions", json={"key": key, "number": "F1", "quantity": 1})

    id = produce("a").json()["id"]
    # By another process: closing a file drops all of this one's locks on it.
    os.spawnlp(os.P_WAIT, "cp", "cp", filled.db, str(copy))
    with closing(sqlite3.connect(copy)) as connection:
        assert connection.execute("SELECT max(id) FROM movement").fetchone() == (id,)
    produce("b")
    os.spawnlp(os.P_WAIT, program, program, str(copy), filled.db)
    assert produce("c").status_code == 503


def test_readers_and_logins_do_not_queue_behind_writers(serve, filled):
    site = serve(filled)
    api, visitor = site.api("clerk"), site.client()
    visitor.timeout = 20
    with ThreadPoolExecutor(45) as pool:
        with Database(filled.db) as database, database.writing():
            bodies = [{"key": str(n), "number": "F1", "quantity": 1} for n in range(45)]
            posts = [pool.submit(api.post, "/api/stock/productions", json=body) for body in bodies]
            for _ in range(30):
                assert visitor.get("/api/find?lat=35.5&lon=139.5").status_code == 200
            if not database.file:
                assert visitor.submit("/login", name="clerk", password=PASSWORD).status_code == 303
        assert {each.result().status_code for each in posts} == {201}

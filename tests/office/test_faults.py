"""Whatever goes wrong, the database holds the old state or the new, and the message is true."""

import os
import random
import resource
import shutil
import signal
import tempfile
from pathlib import Path

import pytest
from sqlalchemy import Engine, event, make_url, text

import chartdb
from chartdb.db.database import Database, DatabaseError
from faults import BACKUP, WORK, Trials, contents, exit_of, forked
from postgres import running_cluster
from support import names


@pytest.mark.parametrize("work", WORK)
def test_killed_work_leaves_the_old_state_or_the_new(databases, new_office, work):
    trials = Trials(databases, new_office, work)
    steps = trials.rehearsal.steps
    assert trials.on_a_copy(trials.kill, steps) == "new"
    trials.on_a_copy(trials.kill, random.Random(work).randint(steps // 2, steps - 2))


def test_racing_users_neither_oversell_nor_share_a_number(databases, new_office):
    trials = Trials(databases, new_office, "race")
    trials.on_a_copy(trials.race, 25)


def limit_files_to(size):
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


only_sqlite = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
only_postgresql = pytest.mark.parametrize("databases", ["postgresql"], indirect=True)


@only_sqlite
@pytest.mark.parametrize("work", ["import", "restore", "migration"])
def test_a_full_disk_changes_nothing(databases, new_office, work):
    trials = Trials(databases, new_office, work)

    def fill_the_disk():
        limit_files_to(40_000)
        assert "disk" in trials.office.run(trials.line, status=1).err

    assert exit_of(forked(fill_the_disk)) == 0
    assert trials.sound_state(trials.office) == "old"


def test_a_backup_that_fails_leaves_the_last_one(office):
    office.run("restore", BACKUP)
    last = office.write("office.backup", "the last one")
    with Database(office.db) as database, database.reading() as session:
        session.execute(text("SELECT * FROM chart"))
        line = "backup --out office.backup"
        assert exit_of(forked(lambda: (limit_files_to(3000), office.run(line, status=1)))) == 0
    assert list(office.folder.iterdir()) == [last]
    assert last.read_text() == "the last one"


def test_a_locked_database_says_so_and_can_still_be_read(office, monkeypatch):
    monkeypatch.setenv("CHARTDB_WAIT", "0")
    with Database(office.db) as database, database.writing():
        for line in ("stock recipient add AG Agent", f"restore '{BACKUP}'"):
            assert "is locked by other work" in office.run(line, status=1).err
        office.run("check")
        office.run("backup --out meanwhile")
    monkeypatch.setenv("CHARTDB_WAIT", "soon")
    assert "CHARTDB_WAIT" in office.run("list", status=2).err


def test_a_read_only_connection_reads_and_says_why_it_cannot_write(office):
    office.run("restore", BACKUP)
    if "://" in office.db:
        url = make_url(office.db).update_query_dict({"options": "-c default_transaction_read_only=on"})
        office.db = url.render_as_string(hide_password=False)
    else:
        office.db = f"sqlite:///{office.db}?mode=ro"
    office.run("check")
    office.run("backup --out copy")
    assert "is read-only" in office.run("reindex", status=1).err


@only_sqlite
@pytest.mark.parametrize("folder_mode", [0o555, 0o777])
def test_a_read_only_file_is_read_without_a_trace_and_its_owners_changes_are_seen(office, folder_mode):
    with tempfile.TemporaryDirectory() as name:
        office.run("restore", BACKUP)
        office.run("find 35.5 139.5")
        changed = Path(shutil.copy(office.db, Path(name, "changed")))
        file = Path(shutil.copy(office.db, Path(name, "office")))
        office.db = str(changed)
        office.load("number,west,south,east,north\nNEW,1,1,2,2\n")
        office.db, office.folder = str(file), name
        file.chmod(0o444)

        def as_a_reader():
            with file.open("r+b" if os.getuid() == 0 else "rb") as owners:
                if os.getuid() == 0:
                    os.setuid(65534)
                office.run("check")
                assert "is read-only" in office.run("reindex", status=1).err
                with chartdb.open(file) as opened:
                    assert opened.find(1.5, 1.5) == []
                    if owners.writable():
                        owners.write(changed.read_bytes())
                        owners.flush()
                        assert names(opened.find(1.5, 1.5)) == ["NEW"]

        # All that the reader needs is loaded first, since the other user may not be able to read the code.
        office.run("check")
        with chartdb.open(file) as opened:
            opened.find(1.5, 1.5)
        for log in Path(name).glob("office-*"):
            log.unlink()
        Path(name).chmod(folder_mode)
        assert exit_of(forked(as_a_reader)) == 0
        assert sorted(Path(name).iterdir()) == [changed, file]


@only_postgresql
def test_a_commit_that_is_cut_off_is_not_said_to_have_changed_nothing(office):
    def cut_off(connection):
        with Database(office.db) as other, other.reading() as session:
            pid = connection.connection.driver_connection.info.backend_pid
            session.execute(text(f"SELECT pg_terminate_backend({pid}, 10000)"))

    event.listen(Engine, "commit", cut_off)
    try:
        messages = [office.run(line, status=1).err for line in ("reindex", f"restore '{BACKUP}'")]
    finally:
        event.remove(Engine, "commit", cut_off)
    assert all("whole or not at all" in each and "Nothing was changed" not in each for each in messages)


@only_sqlite
def test_the_web_server_recovers_when_postgresql_returns(office, serve):
    # A server of its own, since it is stopped.
    with running_cluster() as server:
        office.db = server.url()
        office.run("restore", BACKUP)
        api, lookup = serve(office).api("editor"), "/api/find?lat=35.5&lon=139.5"
        answer, old = api.get(lookup).json(), contents(office.db)
        with (
            Database(office.db) as database,
            pytest.raises(DatabaseError, match=r"connection to the server was lost\. Nothing was changed"),
            database.writing() as session,
        ):
            session.execute(text("DELETE FROM index_cell"))
            server.stop()
            session.execute(text("DELETE FROM index_entry"))
        assert api.get(lookup).status_code == 503
        server.start()
        assert api.get(lookup).json() == answer
        assert contents(office.db) == old
        office.load("number,west,south,east,north\nNEW,139,35,140,36\n")
        assert "NEW" in names(api.get(lookup).json()["charts"])
        office.run("check")

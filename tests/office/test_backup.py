"""Backups, upgrades, and the fixtures that every later release must open whole."""

import hashlib
import json
import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest
from sqlalchemy import text

import chartdb
from chartdb.db.database import Database
from chartdb.office.schema import metadata
from chartdb.office.upkeep import backup
from faults import BACKUP, FIXTURES, contents, downgrade
from support import names

only_sqlite = pytest.mark.parametrize("databases", ["sqlite"], indirect=True)


def members(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def tables(path):
    """The rows of a backup, without the index, whose last digits depend on the libraries."""
    files = members(path)
    return {
        name: [
            dict(zip(listed["columns"], json.loads(line), strict=True))
            for line in files[f"{name}.jsonl"].splitlines()
        ]
        for name, listed in json.loads(files["manifest.json"])["tables"].items()
        if name not in ("index_entry", "index_cell")
    }


def assert_whole(office, original):
    """Every value is still there. A migration that moves one must say so here."""
    office.run("check")
    office.run("backup --out now")
    now = tables(office.folder / "now")
    for name, rows in tables(original).items():
        kept = [{column: row[column] for column in rows[0]} for row in now[name]]
        assert sorted(map(repr, kept)) == sorted(map(repr, rows)), name
    assert office.found(35.5, 139.5) == ["F1/A", "F1", "F2"]


def test_this_release_has_its_fixtures_with_a_row_in_every_table():
    assert BACKUP.with_suffix(".db").exists(), "run tests/fixtures/make_fixtures.py"
    listed = json.loads(members(BACKUP)["manifest.json"])["tables"]
    assert {name for name in listed if listed[name]["rows"]} == set(metadata.tables) - {"office_state"}


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("*.backup")), ids=lambda path: path.name)
def test_every_releases_backup_is_restored_whole_and_work_goes_on(new_office, file):
    office = new_office(like=None)
    office.run("restore", file)
    assert_whole(office, file)
    office.load("number,west,south,east,north\nNEW,1,1,2,2\n")
    assert office.json("notice draft", office.write("n.txt", "1-30.0N 1-30.0E"), "--title=New")["id"] == 6
    office.run("check")


@only_sqlite
@pytest.mark.parametrize("file", sorted(FIXTURES.glob("*.db")), ids=lambda path: path.name)
def test_every_releases_database_is_opened_whole(new_office, file):
    office = new_office(like=file)
    office.run("upgrade")
    assert_whole(office, file.with_suffix(".backup"))


def test_a_backup_of_an_earlier_format_is_migrated_as_it_is_restored(office, new_office):
    office.run("restore", BACKUP)
    downgrade(office.db, "0005")
    assert office.json("backup --out old.zip")["schema_revision"] == "0005"
    other = new_office(like=None)
    other.run("restore old.zip")
    assert other.found(35.5, 139.5) == ["F1/A", "F1", "F2"]
    other.run("check")


def test_a_backup_is_one_snapshot_for_its_owner_only(demo, new_office, monkeypatch):
    before, write_table = contents(demo.db), backup.write_table

    def with_a_clerk_at_work(archive, name, *rest):
        if name == "journal_item":
            demo.run("stock produce D101 5")
        return write_table(archive, name, *rest)

    monkeypatch.setattr(backup, "write_table", with_a_clerk_at_work)
    demo.run("backup --out office.bak")
    assert (demo.folder / "office.bak").stat().st_mode & 0o777 == 0o600
    other = new_office(like=None)
    other.run("restore office.bak")
    assert contents(other.db) == before != contents(demo.db)


def test_an_office_is_overwritten_only_when_asked_and_open_readers_notice(office):
    office.run("stock recipient add AG Agent")
    before = contents(office.db)
    assert "--replace" in office.run("restore", BACKUP, status=1).err
    assert contents(office.db) == before
    with chartdb.open(office.db) as opened:
        assert opened.find(-17, 180) == []
        office.run("restore --replace", BACKUP)
        assert names(opened.find(-17, 180)) == ["F3"]


def altered(folder, change, sign=False):
    files = members(BACKUP)
    manifest = json.loads(files["manifest.json"])
    change(files, manifest)
    for name, listed in manifest["tables"].items() if sign else ():
        listed["sha256"] = hashlib.sha256(files[f"{name}.jsonl"]).hexdigest()
    with ZipFile(folder / "altered", "w") as archive:
        for name, content in (files | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return folder / "altered"


def test_a_damaged_or_newer_backup_is_refused_and_the_office_stays(office):
    def swap(name, old, new):
        return lambda files, _: files.update({name: files[name].replace(old, new)})

    office.run("stock recipient add AG Agent")
    before = contents(office.db)
    for words, change, sign in [
        ("damaged", swap("movement.jsonl", b"110", b"111"), False),
        ("damaged", lambda files, _: files.pop("price.jsonl"), False),
        ("damaged", lambda _, manifest: manifest["tables"].pop("price"), False),
        ("damaged", swap("price.jsonl", b"2019-04-01", b"soon"), True),
        ("refuses a row", swap("movement.jsonl", b"production", b"theft"), True),
        ("newer release", lambda _, manifest: manifest.update(schema_revision="9999"), False),
    ]:
        assert words in office.run("restore --replace", altered(office.folder, change, sign), status=1).err
    assert contents(office.db) == before


@only_sqlite
def test_no_cut_or_foreign_file_makes_a_database(new_office):
    office, whole, chance = new_office(like=None), BACKUP.read_bytes(), random.Random(1)
    cut = [whole[: chance.randrange(len(whole))] for _ in range(5)]
    for content in (
        *cut,
        b"",
        whole[:500] + bytes(500) + whole[1000:],
        BACKUP.with_suffix(".db").read_bytes(),
    ):
        assert "backup" in office.run("restore", office.write("bad", content), status=1).err
    office.run("restore absent", status=1)
    assert not Path(office.db).exists()


@only_sqlite
def test_a_backup_needs_a_file_that_is_not_the_database(office):
    for words in ([], ["--out", "-"], ["--out", office.db], ["--out", f"{office.db}-wal"]):
        office.run("backup", *words, status=2)
    for name in (".", "absent/file"):
        office.run("backup --out", name, status=1)


@only_sqlite
def test_upgrading_first_keeps_a_copy_with_what_is_still_in_the_log(office):
    office.db = str(shutil.copy(office.db, office.folder / "office.sqlite"))
    assert office.json("upgrade")["copy"] is None
    copies = []
    for value in ("first", "second"):
        downgrade(office.db, "0005")
        with closing(sqlite3.connect(office.db, isolation_level=None)) as other:
            other.execute("REPLACE INTO setting VALUES ('office-name', ?)", [value])
            before = contents(office.db)
            copies.append((office.json("upgrade")["copy"], before))
    assert all(contents(copy) == before for copy, before in copies)
    assert not list(office.folder.glob(".*"))


def test_a_newer_releases_database_is_left_alone(office):
    with Database(office.db) as database, database.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    for line in ("list", "upgrade", "check", "demo", "backup --out b", f"restore --replace '{BACKUP}'"):
        assert "newer release" in office.run(line, status=1).err

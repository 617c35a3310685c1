"""Each kind of damage is done in turn, and `check` must name it."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import shapely
from sqlalchemy import text

import chartdb
from chartdb.db.database import Database
from chartdb.db.migrations import migrating
from chartdb.office.upkeep.restore import restore
from faults import BACKUP, contents
from support import names

F2 = "(SELECT coverage.id FROM coverage JOIN chart ON chart.id = chart_id WHERE number = 'F2')"
DAMAGE = [
    ("index", "F2: It is missing", f"DELETE FROM index_entry WHERE coverage_id = {F2}"),
    ("index", "F2: It is not listed", f"DELETE FROM index_cell WHERE coverage_id = {F2}"),
    ("index", "wrong margin_m", "UPDATE index_entry SET margin_m = 1"),
    ("index", "wrong ground", "UPDATE index_entry SET ground = 'junk'"),
    ("index", "F3: Its index entry", "DELETE FROM datum"),
    ("index", "F3: It does not belong", "UPDATE chart SET deleted = true WHERE number = 'F3'"),
    ("index", "until 2020-01-01", "UPDATE publication SET in_force_until = '2020-01-01'"),
    ("index", "F2: It cannot be read", f"UPDATE coverage SET outline = '[1]' WHERE id = {F2}"),
    ("database", "No recipient has", "DELETE FROM recipient"),
    ("database", "office_state", "DELETE FROM office_state"),
    ("balances", "is -90 on 2020-06-01", "UPDATE movement SET quantity = -200 WHERE id = 3"),
    ("balances", "is -10 on 2020-06-01", "UPDATE movement SET day = '2020-12-01' WHERE id = 1"),
    ("balances", "AG holds -35", "UPDATE movement SET quantity = 50 WHERE id = 5"),
    ("balances", "not the opposite of movement 4", "UPDATE movement SET unit_price = 1 WHERE id = 5"),
    ("balances", "movement 3: It is missing", "DELETE FROM movement WHERE id = 3"),
    ("notices", "6/2020: It is missing", "UPDATE notice SET serial = 7 WHERE id = 4"),
    ("notices", "2/2020: It is missing", "DELETE FROM notice WHERE id = 4"),
    ("notices", "1/2020: It cannot be read", "UPDATE notice SET content = '{' WHERE id = 3"),
    ("corrections", "should follow 1/2020", "UPDATE correction SET previous_id = 1 WHERE notice_id = 4"),
    ("corrections", "2/2020 was published for it", "DELETE FROM correction WHERE notice_id = 4"),
    ("corrections", "2/2020 is entered on it", "DELETE FROM notice_chart WHERE notice_id = 4"),
    ("corrections", "cannot be read", "DROP TABLE correction"),
]


@pytest.fixture(scope="session")
def restored(databases):
    db = databases.make()
    with Database(db) as database:
        restore(database, BACKUP)
    return db


@pytest.fixture
def full(new_office, restored):
    return new_office(restored)


def damage(office, statement, **values):
    """With the foreign keys and the ledger's triggers out of the way."""
    with Database(office.db) as database, migrating(database) as session:
        if not database.file:
            session.execute(text("SET LOCAL session_replication_role = replica"))
        elif "movement" in statement:
            session.execute(text("DROP TRIGGER movement_no_update"))
            session.execute(text("DROP TRIGGER movement_no_delete"))
        session.execute(text(statement), values)


def findings(office, check):
    found = office.json("check", status=1)["findings"]
    return "\n".join(f"{each['subject']}: {each['message']}" for each in found if each["check"] == check)


@pytest.mark.parametrize(("check", "words", "statement"), DAMAGE)
def test_damage_is_found_and_named(full, check, words, statement):
    damage(full, statement)
    assert words in findings(full, check)


def test_the_demonstration_is_sound(demo):
    assert demo.json("check")["ok"]


def test_a_ledger_without_its_guard_is_found(full):
    on_postgresql = "ALTER TABLE movement DISABLE TRIGGER movement_no_change"
    damage(full, on_postgresql if "://" in full.db else "DROP TRIGGER movement_no_replace")
    assert "ledger can be altered" in findings(full, "balances")


def test_last_digits_are_no_damage_but_a_metre_is(full):
    with Database(full.db) as database, database.reading() as session:
        ground = shapely.from_wkb(
            session.scalar(text(f"SELECT ground FROM index_entry WHERE coverage_id = {F2}"))
        )
    move = f"UPDATE index_entry SET ground = :ground, margin_m = margin_m + 1e-9 WHERE coverage_id = {F2}"
    damage(full, move, ground=shapely.transform(ground, lambda xy: xy + 1e-12).wkb)
    full.run("check")
    damage(full, move, ground=shapely.transform(ground, lambda xy: xy + 1e-5).wkb)
    assert "wrong ground" in findings(full, "index")


@pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
def test_junk_in_any_column_or_page_is_a_finding(full):
    damage(full, "UPDATE movement SET day = 'soon' WHERE id = 2")
    assert "table movement, row 2: Its day" in findings(full, "database")
    assert "chartdb check" in full.run("backup --out junk", status=1).err
    with closing(sqlite3.connect(full.db)) as connection:
        query = "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = ?"
        page, size = connection.execute(query, ["ix_notice_chart_number"]).fetchone()
    content = bytearray(Path(full.db).read_bytes())
    content[page * size - 40 : page * size] = b"\x01" * 40
    full.write(full.db, bytes(content))
    assert "integrity" in findings(full, "database")


def test_reindexing_mends_just_the_area_asked_for(full):
    sound = contents(full.db)
    damage(full, "DELETE FROM index_cell")
    damage(full, "DELETE FROM index_entry")
    with chartdb.open(full.db) as opened:
        assert opened.find(-17, 180) == []
        assert full.json("reindex --box 179.5,-17.5,-179.5,-17")["panels"] == 1
        assert names(opened.find(-17, 180)) == ["F3"]
    full.run("reindex --area 301")
    assert full.found(35.5, 139.5) == ["F1/A", "F1"]
    damage(full, "UPDATE publication SET in_force_until = '2020-01-01'")
    assert full.json("reindex")["panels"] == 4
    assert contents(full.db) == sound
    for box in ("1,2,3", "1,5,2,4", "a,b,c,d", "0,0,1,95", ""):
        assert "--box" in full.run("reindex --box", box, status=2).err
    full.run("reindex --area nowhere", status=1)


def test_an_unreadable_chart_keeps_its_place_in_the_index(full):
    before = contents(full.db)["index_entry"]
    damage(full, f"UPDATE coverage SET outline = '[1]' WHERE id = {F2}")
    assert "Not reindexed: chart F2" in full.run("reindex", status=1).err
    assert contents(full.db)["index_entry"] == before

import sqlite3
import subprocess
import sys

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import CheckConstraint, inspect, text

import chartdb
from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.database import Database, DatabaseError
from chartdb.db.migrations import alembic_config
from chartdb.office.schema import metadata
from support import box, feature


def test_the_models_and_the_migrations_agree(office):
    assert ScriptDirectory.from_config(alembic_config()).get_current_head() == SCHEMA_REVISION
    with Database(office.db) as database, database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        for table in metadata.tables.values():
            modelled = {check.name for check in table.constraints if isinstance(check, CheckConstraint)}
            assert {
                check["name"] for check in inspect(connection).get_check_constraints(table.name)
            } == modelled


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE chart SET number = '1'",
        "UPDATE chart SET type = 5",
        "UPDATE coverage SET scale = 0",
        "UPDATE index_cell SET coverage_id = coverage_id + 100",
        "UPDATE coverage SET kind_id = (SELECT min(id) FROM chart_kind)",
    ],
)
def test_the_database_itself_holds_the_keys_and_constraints(office, statement):
    office.load([feature("1", box(0, 0, 1, 1)), feature("2", box(0, 0, 1, 1))])
    with (
        Database(office.db) as database,
        pytest.raises(DatabaseError, match="constraint"),
        database.writing() as session,
    ):
        session.execute(text(statement))


def test_writers_wait_their_turn_even_to_create_the_office(new_office):
    office = new_office(like=None)
    paths = [office.write(f"{n}.geojson", [feature(str(n), box(0, 0, 1, 1))]) for n in range(3)]
    writers = [
        subprocess.Popen([sys.executable, "-m", "chartdb", "import", p, "--db", office.db]) for p in paths
    ]
    assert [writer.wait() for writer in writers] == [0, 0, 0]
    assert office.found(0.5, 0.5) == ["0", "1", "2"]


def test_reading_never_creates_a_database(new_office):
    office = new_office(like=None)
    for command in ("find 1 1", "list", "show 1", "upgrade"):
        assert "There is no office" in office.run(command, status=1).err
    with pytest.raises(chartdb.ChartdbError, match="no office"):
        chartdb.open(office.db)
    assert office.json("init")["created"]
    assert not office.json("init")["created"]
    assert "no chart with an outline" in office.run("find 1 1").err


def test_another_programs_file_is_left_alone(tmp_path):
    (tmp_path / "text").write_text("not a database, though long enough to be taken for one\n" * 5)
    connection = sqlite3.connect(tmp_path / "other")
    connection.execute("CREATE TABLE theirs (x)")
    connection.close()
    for name in ("text", "other"):
        with pytest.raises(chartdb.ChartdbError, match="not a chartdb database"):
            chartdb.open(tmp_path / name)

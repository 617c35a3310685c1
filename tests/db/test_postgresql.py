"""PostgreSQL as offices set it up."""

import logging
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from conftest import Desk

import chartdb
from chartdb.db.database import Database
from chartdb.stock.ledger import Request
from chartdb.stock.posting import post_movement
from faults import BACKUP
from postgres import pgbouncer, running_cluster


@pytest.fixture(scope="module")
def cluster():
    with running_cluster("-c fsync=off -c default_transaction_isolation=serializable") as cluster:
        yield cluster


def at_work(url, folder):
    office = Desk(url, folder)
    office.run("restore", BACKUP)

    def produce(_):
        with database.writing() as session:
            return post_movement(session, Request("production", "F1", 1)).line.id

    with (
        Database(url) as database,
        chartdb.open(url) as one,
        chartdb.open(url) as other,
        ThreadPoolExecutor(4) as pool,
    ):
        assert len(set(pool.map(produce, range(12)))) == 12
        assert {len(each.find(35.5, 139.5)) for each in (one, other) * 10} == {3}
        office.run("chart withdraw F2")
        assert len(one.find(35.5, 139.5)) == 2
    office.run("backup --out a.backup")
    office.run("check")


def test_an_office_works_behind_pgbouncer_in_transaction_mode(cluster, tmp_path):
    cluster.create("pooled")
    with pgbouncer(cluster) as url:
        at_work(url.format("pooled"), tmp_path)


def test_several_hosts_and_another_default_isolation(cluster, tmp_path):
    folder = cluster.create("hosts").rpartition("=")[2].replace("/", "%2F")
    at_work(f"postgresql://postgres@{folder}:1,{folder}:5432/hosts?target_session_attrs=read-write", tmp_path)


def test_a_database_that_cannot_hold_every_title_is_refused(cluster, tmp_path):
    with psycopg.connect(cluster.url(), autocommit=True) as connection:
        connection.execute("CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0")
    assert "LATIN1" in Desk(cluster.url("latin"), tmp_path).run("init", status=1).err


def test_a_restart_logs_nothing(cluster, tmp_path, caplog):
    Desk(url := cluster.create("restarted"), tmp_path).run("restore", BACKUP)
    with chartdb.open(url) as office, caplog.at_level(logging.WARNING):
        office.find(35.5, 139.5)
        cluster.stop()
        cluster.start()
        assert len(office.find(35.5, 139.5)) == 3
    assert not caplog.records

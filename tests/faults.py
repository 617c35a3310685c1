"""Commands run in forked processes that are killed or raced. A fork is cheap, as all is loaded already."""

import gc
import itertools
import os
import signal
import time
import traceback
from typing import NamedTuple

from alembic import command
from sqlalchemy import Engine, event, inspect, text

from chartdb.db.base import SCHEMA_REVISION
from chartdb.db.database import Database
from chartdb.db.migrations import alembic_config, migrating
from support import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
BACKUP = FIXTURES / f"office-{SCHEMA_REVISION}.backup"
WORK = {
    "import": "import more.csv",
    "publication": "notice publish 5",
    "issue": "stock issue F1 7 --to AG",
    "transfer": "stock transfer F1 7 --to B",
    "delivery": "stock order fill 1",
    "audit": "stock audit post count.csv",
    "restore": f"restore '{BACKUP}' --replace",
    "migration": "upgrade",
}
_FILES = {
    "more.csv": "number,scale,west,south,east,north\nF2,150000,138,34,141.5,37\n"
    + "".join(f"N{n},50000,{n},0,{n + 1},1\n" for n in range(30)),
    "count.csv": "chart,counted,date\nF1,97,2021-01-04\nF2,51,2021-01-04\n",
    "notice.txt": "A buoy lies at 35-31.0N 139-31.0E.",
}


def contents(db):
    """Every row of every table as it is stored, but for the clock, its hashes and the random revision."""
    with Database(db) as database, database.reading() as session:
        tables = {}
        for name in set(inspect(session.connection()).get_table_names()) - {"office_state"}:
            rows = session.execute(text(f"SELECT * FROM {name}")).mappings()
            tables[name] = sorted(
                repr([row[key] for key in row if key not in ("at", "entered_at", "digest", "link")])
                for row in rows
            )
        return tables


def downgrade(db, revision):
    with Database(db) as database, migrating(database) as session:
        command.downgrade(alembic_config(session.connection()), revision)


def forked(action):
    """The id of a process that does this, and exits 0 unless it fails."""
    # Else the collector would make the child copy all of the parent's memory.
    gc.freeze()
    if pid := os.fork():
        gc.unfreeze()
        return pid
    try:
        action()
        os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def exit_of(pid):
    return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


def at_each_step(action):
    """Before every statement and commit, and when a connection is given back. Gives what stops it."""
    steps = ("before_cursor_execute", "commit", "checkin")
    for name in steps:
        event.listen(Engine, name, action)
    return lambda: [event.remove(Engine, name, action) for name in steps]


def kill_at(step):
    steps = itertools.count(1)
    at_each_step(lambda *_: next(steps) == step and os.kill(os.getpid(), signal.SIGKILL))


def wait_for_the_dead(db):
    """PostgreSQL may still be carrying out a killed client's last statement."""
    others = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
    others += "AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
    with Database(db) as database:
        while not database.file:
            with database.reading() as session:
                if not session.scalar(text(others)):
                    return
            time.sleep(0.01)


class Rehearsal(NamedTuple):
    old: dict
    new: dict
    steps: int
    seconds: float


class Trials:
    """One piece of work, done again and again on copies of the fixture office."""

    def __init__(self, databases, new_office, work):
        self.databases, self.line = databases, WORK.get(work)
        self.office = new_office(like=None)
        for name, content in _FILES.items():
            self.office.write(name, content)
        self.office.run("restore", BACKUP)
        if work == "migration":
            downgrade(self.office.db, "0005")
        elif work == "restore":
            self.office.run(WORK["import"])
        elif work == "race":
            self.office.run("notice draft notice.txt --title Buoy")
            self.office.run("notice verify 6")
        self.rehearsal = self.line and self.on_a_copy(self._rehearse)

    def on_a_copy(self, trial, *arguments):
        copy = type(self.office)(self.databases.make(self.office.db), self.office.folder)
        try:
            return trial(copy, *arguments)
        finally:
            self.databases.drop(copy.db)

    def _rehearse(self, office):
        old, steps, start = contents(office.db), itertools.count(), time.monotonic()
        stop = at_each_step(lambda *_: next(steps) and None)
        office.run(self.line)
        stop()
        seconds, new = time.monotonic() - start, contents(office.db)
        assert old != new
        return Rehearsal(old, new, next(steps), seconds)

    def kill(self, office, step=None, delay=None):
        """Kill the work at a step or after a delay. Says which state it left, which must be sound."""
        pid = forked(lambda: (step and kill_at(step), office.run(self.line)))
        if delay is not None:
            time.sleep(delay)
            os.kill(pid, signal.SIGKILL)
        status = exit_of(pid)
        assert status == -signal.SIGKILL or (status == 0 and not step)
        state = self.sound_state(office)
        assert status or state == "new"
        return state if status else "finished"

    def sound_state(self, office):
        wait_for_the_dead(office.db)
        left = contents(office.db)
        assert left in (self.rehearsal.old, self.rehearsal.new)
        if self.line == "upgrade":
            office.run("upgrade")
        office.run("check")
        return "old" if left == self.rehearsal.old else "new"

    def race(self, office, step):
        """Three clerks want 40 of 100 copies, two editors publish, a backup runs, and an import is killed."""
        lines = ["stock issue F1 40 --to AG"] * 3 + ["notice publish 5", "notice publish 6"]

        def attempt(line):
            try:
                office.run(line)
            except AssertionError as refusal:
                os._exit(3 if "Not enough stock" in str(refusal) else 1)

        pids = [
            forked(lambda line=line: attempt(line))
            for line in [*lines, "stock transfer F2 5 --to B", "backup --out raced.backup"]
        ]
        victim = forked(lambda: (kill_at(step), office.run(WORK["import"])))
        assert sorted(map(exit_of, pids)) == [0, 0, 0, 0, 0, 0, 3]
        assert exit_of(victim) in (0, -signal.SIGKILL)
        office.run("check")
        assert sum(row["on_hand"] for row in office.json("stock balance F1")["balances"]) == 20
        assert len(office.json("list")["charts"]) in (3, 33)
        assert len(office.json("show F1")["notices"]) == 6
        assert office.json("restore raced.backup --replace")["findings"] == 0
        return "raced"

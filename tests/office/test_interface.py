"""A clerk's script gets the same answers as the commands."""

import subprocess
import sys
from pathlib import Path

import pytest

import chartdb
from chartdb.office.reports import REPORTS
from support import ROOT, names

CHARTS = "number,title,scale,west,south,east,north\n1,Bay,50000,139,35,140,36\n"
NEEDED = {
    "edition limits": {"on": "2099-04-01"},
    "stock statement": {"recipient": "A01"},
    "find": {"file": "p.csv"},
    "show": {"number": "D101"},
    "notice show": {"notice": 1},
}


def test_extract_takes_a_text_a_path_or_bytes_but_not_a_name(demo):
    path = demo.write("n.txt", "Wreck in 35-27.0N 139-40.0E.")
    wanted = names(demo.json("extract n.txt")["notices"][0]["charts"])
    with chartdb.open(demo.db) as office:
        for given in path, path.read_text(), path.read_bytes():
            assert names(office.extract(given)[0].charts) == wanted != []
        with pytest.raises(chartdb.ChartdbError, match="Path"):
            office.extract("n.txt")
        with pytest.warns(chartdb.ChartdbWarning, match="not read"):
            assert office.extract("Wreck in 35-77.0N 139-40.0E.")[0].unread


def test_charts_and_balances_are_those_of_the_commands(demo):
    with chartdb.open(demo.db) as office:
        charts, balances = office.search(), office.balances()
        assert office.chart(charts[0].number) == charts[0]
        with pytest.raises(chartdb.NotFoundError):
            office.chart("none")
    assert [c.number for c in charts] == [c["number"] for c in demo.json("list")["charts"]]
    chart = max(charts, key=lambda chart: len(chart.corrections))
    shown = demo.json("show", chart.number)["notices"]
    assert [each.number for each in chart.corrections] == [each["number"] for each in shown] != []
    assert [b.on_hand for b in balances] == [b["on_hand"] for b in demo.json("stock balance")["balances"]]


def test_a_load_is_rehearsed_refused_or_written(new_office):
    desk = new_office(None)
    good, bad = desk.write("a.csv", CHARTS), desk.write("b.csv", f"{CHARTS}2,Sea,big,139,35,140,36\n")
    with chartdb.open(desk.db, create=True) as office:
        changes = office.load(good, dry_run=True)
        assert (changes.written, changes.added, changes.changes[0].key) == (False, 1, "1")
        with pytest.raises(chartdb.RefusedError) as refusal:
            office.load(bad)
        assert refusal.value.problems[0].place.row == 3 and office.search() == []
        with pytest.warns(chartdb.ChartdbWarning, match="not a scale"):
            assert office.load(bad, skip_invalid=True, user="Sato").left_out == ["2"]
        with pytest.raises(chartdb.ChartdbError, match="dmy, mdy"):
            office.load(good, date_order="MDY")
        assert names(office.find(35.5, 139.5)) == ["1"]
    assert desk.json("history")["history"][0]["user"] == "Sato"


@pytest.mark.filterwarnings("ignore::chartdb.ChartdbWarning")
def test_each_saved_report_is_that_of_its_command(demo, monkeypatch):
    monkeypatch.chdir(demo.folder)
    demo.write("p.csv", "lat,lon\n35.45,139.66\n")
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    with chartdb.open(demo.db) as office:
        for name in REPORTS:
            office.save(name, "ours.csv", **NEEDED.get(name, {}))
            demo.run(
                name.replace("find", "find --file")
                .replace("limits", "limits --on")
                .replace("variation", "variation --charts"),
                *NEEDED.get(name, {}).values(),
                "--out",
                "theirs.csv",
            )
            assert Path("ours.csv").read_bytes() == Path("theirs.csv").read_bytes(), name
            assert f"`{name}`" in manual
        with pytest.raises(chartdb.ChartdbError, match="year, first, last"):
            office.save("stock ledger", "a.xlsx", yaer=2020)


def test_a_lookup_loads_none_of_the_other_features():
    heavy = ("chartdb.notices", "chartdb.stock", "chartdb.formats.source", "openpyxl", "alembic")
    code = f"import sys, chartdb.office; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"

import json
import subprocess
import sys
from datetime import date, timedelta

import pytest

from chartdb.db.database import Database
from chartdb.notices.register import workflow
from support import names

YEAR = date.today().year
CHARTS = (
    "number,plan,overprint,title,scale,edition,edition_date,west,south,east,north\n"
    "1,,,Bay,100000,1,2020-01-01,0,0,1,1\n1,1,,Port,10000,,,0.48,0.48,0.52,0.52\n1,,L,,,1,2020-01-01,,,,\n"
    "2,,,Gulf,500000,,,0,0,3,3\n3,,,Far,100000,,,5,5,6,6\n"
)


@pytest.fixture
def desk(office):
    office.load(CHARTS)
    office.write("wreck.txt", "WRECK IN 00-30.0N 000-30.0E.")
    return office


def drafted(desk, *options, file="wreck.txt"):
    return desk.json("notice draft --title Wreck", file, *options)["id"]


def published(desk, *options, file="wreck.txt"):
    id = drafted(desk, *options, file=file)
    desk.run("notice verify", id)
    return desk.json("notice publish", id)["number"]


def chain(desk, number):
    return [(each["number"], each["previous"]) for each in desk.json("show", number)["notices"]]


def test_only_a_verified_notice_is_published_and_then_it_never_changes(desk):
    id = drafted(desk)
    assert "verify it first" in desk.run("notice publish", id, status=1).err
    desk.run("notice verify", id)
    assert desk.json("notice edit", id, "--title", "Rock")["state"] == "draft"
    desk.run("notice verify", id)
    assert desk.json("notice publish", id) == {"id": id, "number": f"1/{YEAR}", "charts": ["1", "2"]}
    for command in ("edit 1 --title X", "verify 1", "publish 1", "discard 1", "remove-chart 1 2 --reason x"):
        assert "never changes" in desk.run(f"notice {command}", status=1).err
    assert [kind["notice_count"] for kind in desk.json("show 1")["kinds"]] == [1, 1, 1]


def test_what_was_unread_must_be_accepted_and_a_second_person_may_be_required(desk):
    desk.write("faulty.txt", "WRECKS IN 00-30.0N 000-30.0E AND 00-30.0N 000-65.0E.")
    id = drafted(desk, "--user", "ann", file="faulty.txt")
    assert "--accept-unread" in desk.run("notice verify", id, status=1).err
    desk.run("setting second-person yes")
    assert "second person" in desk.run("notice verify --accept-unread --user Ann", id, status=1).err
    assert desk.json("notice verify --accept-unread --user ben", id)["state"] == "verified"


def test_choices_outlive_a_new_text_and_catalogue_and_a_new_chart_is_flagged(desk):
    id = drafted(desk)
    desk.run(f"notice remove-chart {id} 2 --reason 'too small'")
    desk.run(f"notice add-chart {id} 3 --reason 'light seen from it'")
    desk.run(f"notice wording {id} 1 'Insert wreck' --plan 1")
    desk.write("moved.txt", "WRECK IN 00-30.5N 000-30.0E.")
    desk.run(f"notice edit {id} moved.txt")
    desk.run("notice verify", id)
    desk.load("number,scale,west,south,east,north\n4,200000,0,0,2,2\n")
    charts = desk.json("notice show", id)["charts"]
    assert [
        (name, each["standing"], each["wording"]) for name, each in zip(names(charts), charts, strict=True)
    ] == [
        ("1/1", "found", "Insert wreck"),
        ("1", "found", None),
        ("3", "added", None),
        ("4", "newly affected", None),
    ]
    assert "newly affects 4" in desk.run("notice publish", id, status=1).err
    assert "4 is newly affected" in desk.run("notice verify", id).err
    desk.run("chart withdraw 3")
    assert desk.json("notice publish", id)["charts"] == ["1", "4"]


def test_each_edition_has_its_own_chain_and_a_new_one_lists_notices_to_review(desk):
    first, temporary, second = published(desk), published(desk, "--kind", "temporary"), published(desk)
    assert chain(desk, "2") == [(first, None), (temporary, first), (second, first)]
    assert f"Review notice 2(T)/{YEAR}" in desk.run("chart publish 1").err
    desk.run("chart withdraw 2")
    third = published(desk)
    assert chain(desk, "1")[-1] == (third, None)
    assert len(chain(desk, "2")) == 3


def test_a_later_notice_cancels_one_on_the_same_charts_and_a_temporary_one_expires(desk):
    yesterday = date.today() - timedelta(days=1)
    id = drafted(desk, "--kind", "temporary", "--expires", yesterday)
    desk.run("notice verify", id)
    assert "expired on" in desk.run("notice publish", id, status=1).err
    desk.run("notice publish --date", yesterday, id)
    number = published(desk, "--kind", "preliminary")
    desk.write("end.txt", "The works are finished.")
    published(desk, "--cancels", number, file="end.txt")
    listed = desk.json("notice list --chart 1")["notices"]
    assert [each["state"] for each in listed] == ["published", "cancelled", "expired"]


def test_a_failed_publication_takes_no_number(desk):
    id = drafted(desk)
    desk.run("notice verify", id)
    with Database(desk.db) as database, pytest.raises(ZeroDivisionError), database.writing() as session:
        workflow.publish(session, workflow.notice_named(session, id))
        raise ZeroDivisionError
    assert (published(desk), chain(desk, "2")) == (f"1/{YEAR}", [(f"1/{YEAR}", None)])


def test_racing_publishers_leave_no_gap_and_no_double(desk):
    ids = [drafted(desk) for _ in range(3)]
    for id in ids:
        desk.run("notice verify", id)
    command = [sys.executable, "-m", "chartdb", "notice", "publish", "--format", "json", "--db", desk.db]
    racers = [subprocess.Popen([*command, str(id)], stdout=subprocess.PIPE) for id in [*ids, ids[0]]]
    answers = [racer.communicate()[0] for racer in racers]
    numbers = sorted(json.loads(answer)["number"] for answer in answers if answer)
    assert numbers == [f"{serial}/{YEAR}" for serial in (1, 2, 3)]
    assert chain(desk, "2") == list(zip(numbers, [None, *numbers], strict=False))


def test_a_chart_with_notices_cannot_be_deleted_or_undone_away(desk):
    published(desk)
    for command in ("chart delete 2", "chart remove-overprint 1 L", "undo 1"):
        assert "has notices" in desk.run(command, status=1).err
    desk.run("chart delete 3")


def test_past_corrections_load_once_and_numbering_goes_on_from_them(desk):
    desk.write(
        "past.csv", f"notice,chart,date\n7/21,1; 2,2021-03-01\n3年9項,1,R3.4.1\n40(T)/{YEAR},2,{YEAR}-01-01\n"
    )
    assert desk.json("notice import past.csv --dry-run")["added"] == 6
    assert chain(desk, "1") == []
    desk.run("notice import past.csv")
    assert desk.json("notice import past.csv")["added"] == 0
    assert published(desk) == f"41/{YEAR}"
    assert chain(desk, "1") == [("7/2021", None), ("9/2021", "7/2021"), (f"41/{YEAR}", "9/2021")]
    desk.write(
        "bad.csv", "notice,chart,date\n1/2021,1,2021-01-01\n2/2021,99,2021-01-01\n3/1999,1,2021-01-01\n"
    )
    errors = desk.run("notice import bad.csv", status=1).err
    assert "row 3, column chart" in errors
    assert "row 4, column notice" in errors
    assert len(chain(desk, "1")) == 3


def test_notices_are_searched_by_text_date_state_and_position(desk):
    desk.write("far.txt", "DIVING WITHIN 2 MILES OF 05-30.0N 005-30.0E.")
    published(desk)
    far = drafted(desk, file="far.txt")

    def ids(*options):
        return [each["id"] for each in desk.json("notice list", *options)["notices"]]

    assert (
        ids("diving")
        == ids("--state", "draft")
        == ids("--chart", "3")
        == ids("--at", "05-32.9N 005-30.0E")
        == [far]
    )
    assert ids("--at", "05-33.2N 005-30.0E") == ids("--until", "2020-01-01") == []
    assert ids("--since", date.today()) == ids("--at", "0.51 0.5") == [1]


def test_a_back_dated_edition_names_the_notices_that_it_may_lack(desk):
    number = published(desk)
    assert f"Notice {number} is later" in desk.run("chart publish 1 --date 2024-01-01").err

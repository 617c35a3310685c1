import io
import re

import openpyxl
import pytest
from pypdf import PdfReader

from support import box, feature

HOSTILE = '=1+1 <b>x</b> #panic("x") $a$ {date} */'


@pytest.fixture
def desk(office):
    office.load(
        [
            feature("9", box(139, 35, 140, 36), title="Bay", title_ja="湾", scale=50000, int_number="5301"),
            feature("10", box(139, 35, 141, 37), title="Coast", scale=200000, datum="Tokyo"),
            feature("11", box(130, 30, 131, 31), title="Far", scale=200000, datum="Tokyo"),
        ]
    )
    office.run("chart publish 9 --edition 2 --date 2020-01-06")
    office.run("chart add-overprint 9 L --date 2020-01-06")
    office.write("at.csv", "lat,lon\n35.5,139.5\n")
    return office


def publish(desk, day, options="", title="Wreck", then=()):
    id = desk.json(f"notice draft at.csv {options} --title", title)["id"]
    for command in then:
        desk.run(f"notice {command.format(id)}")
    desk.run(f"notice verify {id}")
    desk.run(f"notice publish {id} --date {day}")


def saved(desk, command, name):
    desk.run(command, "--out", name)
    return (desk.folder / name).read_bytes()


def pdf_text(desk, command):
    return "\n".join(
        page.extract_text() for page in PdfReader(io.BytesIO(saved(desk, command, "a.pdf"))).pages
    )


def labels(notices):
    return [notice["label"] for notice in notices]


def test_an_issue_gives_each_chart_its_previous_correction_datum_and_wording(desk):
    publish(desk, "2024-03-04")
    choices = ["wording {} 9 'Insert wreck'", "add-chart {} 11 --reason Note"]
    publish(desk, "2024-03-05", then=choices)
    publish(desk, "2024-03-05", then=["remove-chart {} 10 --reason Small"])
    issue = desk.json("notice weekly --week 2024-10")
    assert [(each["number"], each["overprint"], len(each["notices"])) for each in issue["index"]] == [
        ("9", None, 3),
        ("9", "L", 3),
        ("10", None, 2),
        ("11", None, 1),
    ]
    bay, coast, far = issue["notices"][1]["charts"]
    assert (bay["previous"], bay["wording"], bay["positions"]) == ("1/2024", "Insert wreck", [])
    assert [overprint["previous"] for overprint in bay["overprints"]] == ["1/2024"]
    # Around Tokyo, the old datum's figures are about 12″ south and 12″ east of those on WGS 84.
    for chart in (coast, far):
        [plot] = chart["positions"]
        assert (plot["lat"], plot["lon"]) == pytest.approx((35.5 - 0.0032, 139.5 + 0.0032), abs=0.0003)
    text = pdf_text(desk, "notice weekly --week 2024-10")
    for words in ("PROOF", "5301", "Edition 2 of 2020-01-06", "Insert wreck", coast["positions"][0]["text"]):
        assert words in " ".join(text.split())


def test_a_notice_is_in_one_issue_only_and_a_proof_takes_none(desk):
    publish(desk, "2024-03-04")
    publish(desk, "2024-03-08")
    assert len(desk.json("notice weekly --date 2024-03-09")["notices"]) == 2
    assert labels(desk.json("notice weekly --publish --date 2024-03-07")["notices"]) == ["1/2024"]
    assert "was published" in desk.run("notice weekly --publish --week 2024-10", status=1).err
    assert labels(desk.json("notice weekly --publish --week 2024-W12")["notices"]) == ["2/2024"]
    assert "had no issue" in desk.run("notice weekly --publish --week 2024-11", status=1).err
    assert [issue["week"] for issue in desk.json("notice issues")["issues"]] == ["2024-10", "2024-12"]
    assert "publish weekly issue 2024-10" in desk.run("history").out


def test_a_published_issue_does_not_change_with_the_catalogue(desk):
    desk.run("setting office-name 'First Office'")
    publish(desk, "2024-03-04")
    first = saved(desk, "notice weekly --week 2024-10 --publish", "a.pdf")
    desk.run("chart edit 9 --title Renamed")
    desk.run("chart withdraw 10 --date 2024-03-06")
    desk.run("setting office-name Second")
    assert saved(desk, "notice weekly --week 2024-10", "b.pdf") == first
    text = pdf_text(desk, "notice weekly --week 2024-10")
    assert "First Office" in text
    assert "PROOF" not in text


def test_an_edition_is_announced_once_even_when_entered_late(desk):
    def events(week):
        issue = desk.json(f"notice weekly --publish --week {week}")
        return [(each["number"], each["event"]) for each in issue["editions"]]

    desk.run("chart publish 9 --edition 3 --date 2024-03-04")
    desk.run("chart publish 10 --edition 2 --date 2024-03-03")
    assert events("2024-10") == [("9", "new edition")]
    desk.run("chart withdraw 11 --date 2024-03-08")
    assert events("2024-11") == [("11", "withdrawn")]
    assert events("2024-12") == []


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("--week 2024-53", 2),
        ("--week soon", 2),
        ("--week 2024-10 --date 2024-01-01", 2),
        ("--date 2094-01-01", 1),
        ("--week 2024-10 --format dat", 2),
    ],
)
def test_a_mistake_publishes_nothing(office, options, status):
    assert office.run(f"notice weekly --publish {options}", status=status).err
    assert office.json("notice issues")["issues"] == []


def test_the_cumulative_list_starts_again_with_each_edition(desk):
    def listed(options):
        charts = desk.json(f"notice cumulative {options}")["charts"]
        return [(c["number"], c["notices"], c["in_force"]) for c in charts if not c["overprint"]]

    publish(desk, "2024-03-04")
    publish(desk, "2024-03-05", "--kind temporary --expires 2024-03-20")
    desk.run("chart publish 9 --edition 3 --date 2024-04-01")
    publish(desk, "2024-04-02")
    assert listed("9 --on 2024-03-20") == [("9", ["1/2024"], ["2(T)/2024"])]
    assert listed("") == [("9", ["3/2024"], []), ("10", ["1/2024", "3/2024"], []), ("11", [], [])]
    assert "no chart 99" in desk.run("notice cumulative 99", status=1).err


def test_notices_are_in_force_until_cancelled_and_overdue_after_their_follow_up(desk):
    publish(desk, "2024-03-04", "--kind temporary --follow-up 2024-03-10")
    publish(desk, "2024-03-05", "--kind preliminary")
    publish(desk, "2024-03-20", "--cancels 1/2024")
    desk.run("chart publish 10 --edition 2 --date 2024-04-01")
    assert labels(desk.json("notice in-force --on 2024-03-04")["notices"]) == ["1(T)/2024"]
    assert desk.json("notice in-force --overdue --on 2024-03-10")["notices"] == []
    [late] = desk.json("notice in-force --overdue --on 2024-03-12")["notices"]
    assert (late["label"], late["days_overdue"], late["charts"]) == ("1(T)/2024", 2, ["9", "10"])
    now = desk.json("notice in-force")
    assert labels(now["notices"]) == labels(each["notice"] for each in now["to_review"]) == ["2(P)/2024"]


@pytest.mark.parametrize("command", ["weekly --week 2024-10", "cumulative", "in-force"])
def test_hostile_titles_stay_text(desk, command):
    desk.run("chart edit 10 --title", HOSTILE)
    publish(desk, "2024-03-04", "--kind temporary", HOSTILE)
    command = f"notice {command} --lang ja"
    assert HOSTILE.replace(" ", "") in "".join(pdf_text(desk, command).split())
    page = desk.run(command, "--format", "html").out
    assert "&lt;b&gt;x" in page
    assert "<b>" not in page
    book = openpyxl.load_workbook(io.BytesIO(saved(desk, command, "a.xlsx")))
    assert {cell.data_type for sheet in book for row in sheet for cell in row if cell.value == HOSTILE} == {
        "s"
    }


def test_a_japanese_report_has_no_english_of_ours(desk):
    desk.run("setting office-name-ja 水路部")
    publish(desk, "2024-03-04", "--kind temporary --follow-up 2024-03-05 --expires 2099-01-01", "沈船")
    publish(desk, "2024-03-05", "--refers-to 1/2024", "沈船")
    desk.run("chart publish 9 --edition 3 --date 2024-03-08")
    for command in ("weekly --week 2024-10", "cumulative", "in-force", "issues"):
        text = pdf_text(desk, f"notice {command} --lang ja")
        assert "水路部" in text
        assert set(re.findall("[A-Z]?[a-z]{2,}", text)) <= {"Coast", "Far", "Tokyo", "lat", "lon"}

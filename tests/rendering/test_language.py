"""All that a person reads has Japanese, and a user's own text comes through unchanged."""

import json
import re
import time

import pytest

import messages
from chartdb.cli import main
from chartdb.errors import Place, Problem
from chartdb.rendering.language import Phrase, speaking, translate
from chartdb.rendering.output import render
from chartdb.rendering.problems import problem_lines, problems_json, problems_section
from chartdb.rendering.report import Report, shown
from chartdb.web.advice import for_a_page
from support import ROOT

PAIRS = [pair for phrases in messages.phrase_files().values() for pair in phrases.items()]


def japanese(message):
    with speaking("ja"):
        return translate(message)


def test_every_message_has_a_translation():
    if lacking := messages.missing():
        pytest.fail(f"Add to reports/ja/messages/:\n{messages.as_lines(lacking)}", pytrace=False)


def test_messages_are_gathered_in_each_wording():
    source = (
        """warn(f"Room {room.code!r} is {'full' if full else 'shut'}: {counted(count, 'box', 'boxes')}.")"""
    )
    assert [key for key, _ in messages.in_python(source)] == [
        "Room {code} is full: {counted}.",
        "Room {code} is shut: {counted}.",
        "{n} box",
        "{n} boxes",
    ]
    template = """{{ ui.field("f", "name", "Label", hint="Hint") }}{{ t("Words") }}"""
    assert {key for key, _ in messages.in_template(template)} == {"Label", "Hint", "Words"}


def test_a_key_has_one_translation():
    chosen = dict(PAIRS)
    assert [key for key, words in PAIRS if not words or chosen[key] != words] == []


def test_the_phrases_keep_to_the_glossary():
    rows = re.findall(r"^\| .+? \| ([^ -~]+) \|(.*)\|$", (ROOT / "docs/glossary.md").read_text("utf-8"), re.M)
    assert len(rows) > 20
    assert [term for term, _ in rows if not any(term in words for _, words in PAIRS)] == []
    avoided = [term for _, others in rows for term in others.replace(",", " ").split()]
    assert [(term, key) for term in avoided for key, words in PAIRS if term in words] == []


def test_every_template_is_recognised_and_keeps_its_values():
    lost = []
    for file, phrases in messages.phrase_files().items():
        for key in phrases if file.parent.name == "messages" else ():
            values = {name: str(7001 + at) for at, name in enumerate(messages.PLACEHOLDER.findall(key))}
            english = str(Phrase(key, **values))
            words = japanese(english)
            is_lost = words == english and re.search("[a-z]{2} [a-z]{2}", messages.shape(key))
            lost += [key] * bool(is_lost or not all(value in words for value in values.values()))
    assert lost == []


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        ("Copies issued are not corrected for 3/2026.", "払い出した海図は 3/2026 が未改補です。"),
        ("Chart new is withdrawn, and cannot be ordered.", "海図 new は廃版のため、注文できません。"),
        ("1,200 errors; nothing was done.", "エラー 1,200 件のため、何も実行していません。"),
        ("There is no title. There is no chart Title.", "表題がありません。海図 Title はありません。"),
        ("a.csv, row 3: There is no title.", "a.csv, 3 行目: 表題がありません。"),
        ("Charts: 2 added, 1 changed.", "海図: 追加 2 件、変更 1 件。"),
        ("Chart of the bay", "Chart of the bay"),
        ("Buoy moved. There is no title.", "Buoy moved. There is no title."),
    ],
)
def test_a_finished_message_is_translated_piece_by_piece(english, expected):
    assert japanese(english) == expected
    assert translate(english) == english


@pytest.mark.parametrize(
    "own", ["withdrawn", "{label}", "3 charts", "x: There is no title. Nothing changed."]
)
def test_a_users_text_is_kept(own):
    review = f"Review notice 1/2026 ({own}): it is in force on the old edition of 90."
    assert japanese(review).startswith(f"通報 1/2026（{own}）を見直して")
    assert japanese(f"'{own}' is not a number. Write it like 1200 or 12.5.").startswith(f"'{own}' は数では")


@pytest.mark.parametrize(
    "unit", ["a: ", "There is no title. ", "warning: ", "x, so ", " 'a", "a is b, ", "1"]
)
@pytest.mark.parametrize("times", [40, 20_000])
def test_no_text_takes_long(unit, times):
    started = time.process_time()
    japanese(unit * times + "is empty.")
    assert time.process_time() - started < 2


def test_problems_are_japanese_for_people_only():
    problems = [Problem(Place("row 1", "Title", 3, "Scale"), "There is no title.", value="new")]
    report = Report("Error list", [problems_section(problems)], lambda: problems_json(problems))
    english = [render(report, format) for format in ("json", "csv")]
    with speaking("ja"):
        assert list(problem_lines(problems)) == [
            "エラー（項目）: row 1、シート Title、3 行目、列 Scale: 表題がありません。［値: new］"
        ]
        assert "表題がありません。" in render(report, "table")
        assert [render(report, format) for format in ("json", "csv")] == english


def test_a_page_rewords_advice_and_then_translates():
    with speaking("ja"):
        advice = for_a_page("There is no chart 9; `chartdb list` shows the catalogue.")
        assert (advice, shown(advice)) == ("There is no chart 9.", "海図 9 はありません。")


def refusal(tmp_path, capsys, *options):
    with pytest.raises(SystemExit):
        main([*options, "list", "--db", str(tmp_path / "none.sqlite")])
    return capsys.readouterr().err


def test_a_command_is_refused_in_its_language(tmp_path, capsys):
    assert "データベースがありません" in refusal(tmp_path, capsys, "--lang=ja")
    assert "There is no office" in refusal(tmp_path, capsys)


def test_an_offices_own_phrases_come_first(tmp_path, monkeypatch):
    monkeypatch.setenv("CHARTDB_TEMPLATES", str(tmp_path))
    (tmp_path / "ja").mkdir()
    (tmp_path / "ja/own.json").write_text(json.dumps({"There is no chart {x}.": "{x} なし"}))
    assert japanese("There is no chart 9.") == "9 なし"


def test_a_broken_phrase_file_does_not_hide_a_refusal(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("CHARTDB_TEMPLATES", str(tmp_path))
    (tmp_path / "ja").mkdir()
    (tmp_path / "ja/own.json").write_text("{")
    told = refusal(tmp_path, capsys, "--lang", "ja")
    assert "There is no office" in told
    assert "own.json cannot be read" in told

import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import openpyxl
import pytest
from pypdf import PdfReader

from chartdb.errors import ChartdbError
from chartdb.rendering.language import Bilingual, Phrase, speaking
from chartdb.rendering.output import render
from chartdb.rendering.report import Report, Section
from support import ROOT

FIGURE = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="20"><text y="15">Drawn</text></svg>'


def report_of(*rows, headings=("Title", "Status"), **section):
    return Report("Charts", [Section("Charts", headings, rows, **section)], lambda: rows)


def pages_of(report):
    return PdfReader(io.BytesIO(render(report, "pdf"))).pages


def test_a_pdf_repeats_its_headings_numbers_its_pages_and_is_always_the_same():
    report = report_of(*([f"Østersøen 東京湾 {at}", "x"] for at in range(120)))
    pages = [page.extract_text() for page in pages_of(report)]
    assert len(pages) > 1
    for number, text in enumerate(pages, 1):
        assert "Status" in text
        assert f"{number} / {len(pages)}" in text
    assert "Østersøen 東京湾 119" in pages[-1]
    assert render(report, "pdf") == render(report, "pdf")
    assert not {"/CreationDate", "/ModDate"} & set(PdfReader(io.BytesIO(render(report, "pdf"))).metadata)


def test_only_a_wide_table_turns_the_page():
    [narrow], [wide] = (
        pages_of(report_of(["a", "b"])),
        pages_of(report_of(["wide " * 9] * 6, headings="abcdef")),
    )
    assert narrow.mediabox.width < narrow.mediabox.height
    assert wide.mediabox.width > wide.mediabox.height


def test_a_long_word_is_broken_and_a_cell_taller_than_a_page_is_whole():
    pages = pages_of(report_of(["Q" * 9000, "z\x00\ud800"]))
    assert len(pages) > 1
    assert sum(page.extract_text().count("Q") for page in pages) == 9000


def test_a_figure_stands_above_its_table():
    report = report_of(["Below", "x"], figure=FIGURE)
    for text in (render(report, "html"), pages_of(report)[0].extract_text()):
        assert text.index("Drawn") < text.index("Below")


def test_our_words_are_translated_for_people_and_users_words_never():
    report = report_of(["withdrawn", Phrase("withdrawn")], [Bilingual("Tokyo", "東京"), None])
    with speaking("ja"):
        sheet = openpyxl.load_workbook(io.BytesIO(render(report, "xlsx")))["海図"]
        assert list(sheet.values) == [("表題", "状態"), ("withdrawn", "廃版"), ("東京", None)]
        for text in (render(report, "table"), render(report, "html"), pages_of(report)[0].extract_text()):
            assert all(word in text for word in ("状態", "withdrawn", "廃版"))
        assert render(report, "csv") == "Title,Status\nwithdrawn,withdrawn\nTokyo,\n"
        assert json.loads(render(report, "json")) == [["withdrawn", "withdrawn"], ["Tokyo", None]]


def test_users_words_inside_a_phrase_stay_text():
    report = report_of([Phrase("{number} plan {plan}", number="={plan}", plan="1"), None])
    assert "'={plan} plan 1" in render(report, "csv")


def test_each_thread_has_its_own_language():
    both = Barrier(2)

    def heading(language):
        with speaking(language):
            both.wait()
            return render(report_of(["a", "b"]), "table").split()[0]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(heading, ["en", "ja"])) == ["Title", "表題"]


def test_an_office_overrides_templates_and_phrases(tmp_path, monkeypatch):
    monkeypatch.setenv("CHARTDB_TEMPLATES", str(tmp_path))
    (tmp_path / "ja").mkdir()
    (tmp_path / "ja/common.json").write_text('{"Title": "図名"}', "utf-8")
    (tmp_path / "style.css").write_text("h1 { color: teal }")
    (tmp_path / "report.typ").write_text('Our own #json("data.json").title')
    report = report_of(["a", "b"])
    with speaking("ja"):
        assert all(words in render(report, "html") for words in ("図名", "状態", "teal", 'lang="ja"'))
    assert pages_of(report)[0].extract_text() == "Our own Charts"


@pytest.mark.parametrize(
    ("name", "content", "format"),
    [
        ("report.typ", "#nothing", "pdf"),
        ("report.html", "{% if %}", "html"),
        ("report.html", "{{ nothing }}", "html"),
        ("en/own.json", "{", "table"),
        ("en/own.json", "[]", "table"),
        ("en/own.json", '{"As of {date}.": "Today."}', "table"),
    ],
)
def test_a_broken_override_is_named(tmp_path, monkeypatch, name, content, format):
    monkeypatch.setenv("CHARTDB_TEMPLATES", str(tmp_path))
    (tmp_path / "en").mkdir()
    (tmp_path / name).write_text(content)
    with pytest.raises(ChartdbError, match=re.escape(name)):
        render(report_of(["a", "b"]), format)


def test_no_two_phrase_files_disagree():
    seen = {}
    for file in (ROOT / "reports/ja").glob("*.json"):
        for phrase, words in json.loads(file.read_bytes()).items():
            assert seen.setdefault(phrase, words) == words, file.name

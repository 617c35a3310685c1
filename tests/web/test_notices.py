import re

import pytest

from web_support import CHARTS, SCRIPT, TEXT, assert_accessible, hidden_fields


@pytest.fixture
def served(serve, office):
    office.load(
        f"{CHARTS}1,{SCRIPT},50000,139,35,140,36,1,2020-01-01\n"
        "2,Approaches,200000,138,34,141,37,1,2020-01-01\n"
        "3,Elsewhere,50000,130,30,131,31,1,2020-01-01\n"
    )
    return serve(office)


def test_pasted_text_becomes_a_published_notice_and_markup_stays_text(served, visit):
    page = visit(served, "editor")
    page.goto("/notices/new")
    page.get_by_label("Title").fill(SCRIPT)
    page.locator("[name=text]").fill(f"{TEXT} Buoy at 35°75.0'N 139°40.0'E. {SCRIPT}")
    page.get_by_label("Kind").select_option("temporary")
    page.get_by_role("button", name="Save the draft").click()
    assert "35°75.0'N" in page.inner_text("mark.unread")
    page.get_by_label("Keep down to").select_option(label="largest")
    page.get_by_label("Reason").fill("Too small a scale")
    page.get_by_label("Add another chart").fill("3")
    page.get_by_text("Word it by hand").first.click()
    page.get_by_label("Word it by hand: 1").fill("Insert a wreck")
    assert_accessible(page)
    page.get_by_role("button", name="Save the draft").click()
    page.get_by_label("I have checked").check()
    page.get_by_label("I accept").check()
    page.get_by_role("button", name="Verify").click()
    page.get_by_role("button", name="Publish").click()
    assert "Published as 1(T)/" in page.inner_text(".done")
    charts = served.office.json("notice show 1")["charts"]
    assert {each["number"]: each["wording"] for each in charts} == {"1": "Insert a wreck", "3": None}
    for path in ("", "/1", "/cumulative", "/in-force", "/proof"):
        page.goto(f"/notices{path}")
        assert SCRIPT in page.inner_text("main")
    page.get_by_role("button", name="Publish this issue").click()
    issue = page.get_by_role("link", name="CSV").get_attribute("href")
    assert "Insert a wreck" in served.client().get(issue).text
    assert "Too small a scale" not in served.client().get("/notices/1").text


def test_a_stale_form_says_who_changed_what_and_keeps_what_was_typed(served, visit):
    served.client("editor").submit("/notices", title="Wreck", text=TEXT)
    page = visit(served, "editor")
    page.goto("/notices/1")
    served.office.run("notice remove-chart 1 2 --reason small --user second")
    page.get_by_label("Title").fill("Dangerous wreck")
    page.get_by_role("button", name="Save the draft").click()
    assert re.search("second, .*removed chart 2", page.inner_text(".alert"))
    assert page.get_by_label("Title").input_value() == "Dangerous wreck"
    assert "Chart 2: kept → left out" in page.inner_text(".alert")
    page.get_by_role("button", name="Save the draft").click()
    saved = served.office.json("notice show 1")
    assert (saved["title"], saved["chart_numbers"]) == ("Dangerous wreck", ["1"])


def test_verifying_is_stale_once_other_charts_are_found(served):
    editor = served.client("editor")
    editor.submit("/notices", title="Wreck", text=TEXT)
    form = hidden_fields(editor, "/notices/1", "verify")
    served.office.load(f"{CHARTS}4,Harbour,10000,139.6,35.1,139.7,35.2,1,2020-01-01\n")
    refused = editor.post("/notices/1/verify", data=form)
    assert refused.status_code == 409
    assert "no longer those shown: 4." in refused.text
    assert "newly affected" in refused.text


def test_a_form_of_a_discarded_draft_does_not_touch_the_next(served):
    editor = served.client("editor")
    editor.submit("/notices", title="Wreck", text=TEXT)
    form = hidden_fields(editor, "/notices/1", "notice") | {"title": "Typed with care", "text": TEXT}
    served.office.run("notice discard 1")
    editor.submit("/notices", title="Another", text=TEXT)
    refused = editor.post("/notices/1/edit", data=form)
    assert refused.status_code == 409
    assert "Typed with care" in refused.text


def test_an_issue_is_published_only_as_its_proof_showed_it(served):
    editor = served.client("editor")
    editor.submit("/notices", title="Wreck", text=TEXT)
    form = hidden_fields(editor, "/notices/proof", "weekly")
    served.office.run("notice verify 1")
    served.office.run("notice publish 1")
    assert editor.post("/notices/weekly", data=form).status_code == 409


def test_only_an_editor_sees_a_draft(served):
    served.client("editor").submit("/notices", title="Unannounced", text=TEXT)
    for client in (served.client(), served.client("clerk")):
        assert client.get("/notices/1").status_code == 404
        assert "Unannounced" not in client.get("/notices?state=draft").text
    assert "Unannounced" not in served.client().get("/notices/list.csv").text


def test_bad_input_is_refused_with_its_cause(served):
    editor = served.client("editor")
    for bad in ({"title": ""}, {"kind": "x"}, {"datum": "x"}, {"expires": "x"}, {"cancels": "9/1999"}):
        refused = editor.submit("/notices", **{"title": "Wreck", "text": "Keep this"} | bad)
        assert refused.status_code in (400, 404)
        assert "Keep this" in refused.text
    for path in ("?chart=%00", "?near=x", "/%00", "/cumulative?charts=%00", "/proof?on=x", "/weekly/1.pdf"):
        assert editor.get(f"/notices{path}").status_code in (400, 404), path
    for id in ("x", "9" * 30, "7"):
        assert editor.submit(f"/notices/{id}/discard", since="9" * 12).status_code in (400, 409)


def test_the_public_copy_of_a_notice_holds_nothing_of_the_editors_own(served):
    served.client("editor").submit("/notices", title="Wreck", text=TEXT)
    reader = served.client()
    assert reader.get("/notices/1/notice.html").status_code == 404
    for step in (
        "remove-chart 1 2 --reason Hushed",
        "add-chart 1 3 --reason Hushed",
        "verify 1",
        "publish 1",
    ):
        served.office.run(f"notice {step} --user second")
    assert "/notices/1/notice.pdf" in reader.get("/notices/1").text
    for format in ("html", "csv", "json"):
        copy = reader.get(f"/notices/1/notice.{format}").text
        assert "Elsewhere" in copy
        assert not re.search("Hushed|Approaches|second|editor", copy)
    assert "Hushed" in served.client("editor").get("/notices/1/notice.csv").text


def test_a_clerks_history_leaves_out_drafts_and_accounts(served):
    editor, clerk, admin = map(served.client, ("editor", "clerk", "admin"))
    editor.submit("/notices", title="Wreck", text=TEXT)
    for step in (
        "notice remove-chart 1 2 --reason small",
        "notice verify 1",
        "notice publish 1",
        "user role editor clerk",
    ):
        served.office.run(step)
    ids = {each["action"]: each["id"] for each in served.office.json("history")["history"]}
    for action in (
        "notice draft 1",
        "notice 1: removed chart 2",
        "notice verify 1",
        "user role editor (clerk)",
    ):
        one = f"/catalogue/history/{ids[action]}"
        for path in ("/catalogue/history", "/catalogue/history.csv", one):
            assert action not in clerk.get(path).text
            assert action in admin.get(path).text
        assert action not in clerk.submit(one).text
    publication = clerk.get(f"/catalogue/history/{ids['notice verify 1'] + 1}").text
    assert "notice publish 1/" in publication
    assert "Nothing changes" not in publication


def test_a_refusal_on_a_page_names_no_command(served):
    editor = served.client("editor")
    editor.submit("/notices", title="Wreck", text=f"{TEXT} Buoy at 35°75.0'N 139°40.0'E.")
    for refused, cause in [
        (
            editor.post("/notices/1/verify", data=hidden_fields(editor, "/notices/1", "verify")),
            "unread position",
        ),
        (editor.get("/charts/99"), "There is no chart 99."),
        (editor.get("/?q=35+139&datum=Nowhere"), "is unknown"),
    ]:
        assert cause in refused.text
        assert not re.search("`chartdb|--accept", refused.text)

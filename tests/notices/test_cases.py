"""Made-up notices of many offices, each with what must be found. cases.jsonl has one to a line."""

import json
from pathlib import Path

import pytest

from chartdb.notices.reader import read_text

CASES = [json.loads(line) for line in Path(__file__).with_name("cases.jsonl").read_text("utf-8").splitlines()]
KINDS = {"corridor": "band", "points": "point"}


@pytest.mark.parametrize("case", CASES, ids=[case["kind"] for case in CASES])
def test_a_case_is_read_as_expected(case):
    content, expect = read_text(case["text"]), case["expect"]
    shapes = content.shapes
    if expect["shape"] == "unread" or (content.unread and expect.get("accept_unread")):
        assert content.unread
        return
    assert content.unread == []
    is_widened = any(shape.wider and shape.remarks for shape in shapes)
    found = sorted({(p.lat, p.lon) for shape in shapes for p in shape.positions})
    tolerance = expect.get("tolerance_deg", 1e-5)
    assert found == [pytest.approx(tuple(each), abs=tolerance) for each in sorted(expect["positions"])]
    if not (is_widened and expect.get("accept_hedge")):
        assert {shape.kind for shape in shapes} == {KINDS.get(expect["shape"], expect["shape"])}
        radii = expect.get("radius_m", 0)
        assert {round(shape.radius_m) for shape in shapes} == set(
            radii if isinstance(radii, list) else [radii]
        )
    assert is_widened == expect.get("widened", is_widened)
    assert len(shapes) == expect.get("shapes", len(shapes))
    assert content.listed == expect.get("listed", content.listed)
    assert expect.get("datum", "") in (content.datum or "")

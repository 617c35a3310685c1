"""Notices in the form that mariners know, for text, pages and PDF alike. All is in the reader's language."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from chartdb.notices.reader import read_text
from chartdb.notices.report_words import Printed, chart_name, chart_title, edition_name, references_in_words
from chartdb.notices.wording.per_chart import Row, rows_of
from chartdb.rendering.language import Bilingual, Phrase, translate
from chartdb.rendering.plain import printable
from chartdb.rendering.report import Section, shown
from chartdb.rendering.terminal import width_of
from chartdb.text import fold

Files = Mapping[tuple[int, int], bytes]
_PARTS = {True: "Corrections to charts", False: "Temporary and preliminary notices"}


def parts_of(notices: Sequence[Printed]) -> list[dict[str, Any]]:
    parts = [
        (title, [n for n in notices if (n["kind"] == "permanent" and not n["only_cancels"]) == is_for_good])
        for is_for_good, title in _PARTS.items()
    ]
    return [{"title": translate(title), "notices": list(map(set_out, its))} for title, its in parts if its]


def set_out(notice: Printed) -> dict[str, Any]:
    facts = [
        notice["source"] and translate("Source: {source}", source=notice["source"].rstrip(".") + "."),
        notice["expires_on"] and translate("In force until {date}.", date=notice["expires_on"]),
        shown(references_in_words(notice)),
    ]
    region, names = _region(notice), ", ".join(shown(chart_name(chart)) for chart in notice["charts"])
    subject = notice["title"] if fold(region) in fold(notice["title"]) else f"{region} – {notice['title']}"
    # The text may open with the very words of the heading.
    lines = notice["remarks"].splitlines()
    if lines and fold(notice["title"]).strip(". ") in fold(lines[0]) and len(lines[0]) < len(subject) + 16:
        lines = lines[1:]
    last = {chart["number"]: chart for chart in notice["charts"]}
    return {
        "id": notice["id"],
        "heading": f"{notice['label']}  {subject}",
        "facts": " ".join(filter(None, facts)),
        "runs": _runs("\n".join(lines).strip()),
        "charts": []
        if notice["only_cancels"]
        else [_chart(chart, notice, last[chart["number"]] is chart) for chart in notice["charts"]],
        "affected": translate("Charts affected: {charts}", charts=names)
        if notice["only_cancels"] and names
        else "",
    }


def indexes(notices: Sequence[Printed]) -> list[Section]:
    by_region = defaultdict(list)
    for notice in notices:
        by_region[_region(notice) or translate("General")].append(notice["label"])
    numerical = [
        [
            n["label"],
            _region(n),
            n["title"],
            ", ".join(dict.fromkeys(chart["number"] for chart in n["charts"])),
        ]
        for n in notices
    ]
    return [
        Section("Numerical index", ("Notice", "Region", "Subject", "Charts"), numerical),
        Section(
            "Geographical index",
            ("Region", "Notices"),
            [[region, ", ".join(by_region[region])] for region in sorted(by_region, key=fold)],
        ),
    ]


def blocks_of(notices: Sequence[Printed]) -> list[Printed]:
    return [
        block
        | {
            "file": f"block-{block['notice_id']}-{block['serial']}.{block['format']}",
            "caption": translate(
                "To accompany notice {notice}, for chart {chart}. True size: {size} mm.",
                notice=notice["label"],
                chart=chart_name(block),
                size=f"{block['width_mm']:g} × {block['height_mm']:g}",
            ),
        }
        for notice in notices
        for block in notice["blocks"]
    ]


def as_text(notice: Mapping[str, Any]) -> str:
    lines = [
        notice["heading"],
        notice["facts"],
        *"".join(run for run, _ in notice["runs"]).splitlines(),
        notice["affected"],
    ]
    lines = list(filter(None, lines))
    for chart in notice["charts"]:
        rows = [Row(*row) for row in chart["rows"]]
        widths = [max((width_of(row[at]) for row in rows if row.position), default=0) for at in (0, 1)]
        lines += [
            "",
            chart["heading"],
            *(f"  {line}" for line in "".join(run for run, _ in chart["runs"]).splitlines()),
        ]
        lines += [
            "  "
            + "  ".join(
                [
                    *(
                        cell + " " * (width - width_of(cell))
                        for cell, width in zip(row, widths, strict=False)
                    ),
                    *row[2:],
                ]
            ).rstrip()
            for row in rows
        ]
        lines += [f"  {note}" for note in chart["notes"]]
    return "\n".join(map(printable, lines)) + "\n"


def _region(notice: Printed) -> str:
    return shown(Bilingual(notice["region"]["en"], notice["region"]["ja"]))


def _chart(chart: Printed, notice: Printed, is_last_panel: bool) -> dict[str, Any]:
    """Each overprint has a chain of its own, so it is named once, after the last panel of its chart."""
    number = chart["number"] + f" (INT {chart.get('int_number')})" * bool(chart.get("int_number"))
    if chart["plan"]:
        number = translate(
            "{number} (plan {plan}, {title})", number=number, plan=chart["plan"], title=chart_title(chart)
        )
    datum = chart.get("datum") or "WGS84"
    heading = translate(
        "Chart {chart} [previous update {previous}] {datum} datum",
        chart=number,
        previous=_previous(chart),
        datum=datum,
    )
    rows = [] if chart["wording"] else list(rows_of(chart["correction"]))
    blocks = [
        block
        for block in notice["blocks"]
        if (block["number"], block["plan"]) == (chart["number"], chart["plan"])
    ]
    notes = [
        translate(
            "Insert the accompanying block, {size} mm.", size=f"{each['width_mm']:g} × {each['height_mm']:g}"
        )
        for each in blocks
    ]
    if not (rows or notes or chart["wording"]):
        notes.append(translate("See the text above."))
    if rows and chart.get("datum_state") == "shift undetermined":
        notes.append(translate("The shift to this datum is not known: the positions are on WGS 84."))
    notes += [
        translate(
            "Also correct overprint {code} [previous update {previous}].",
            code=each["overprint"],
            previous=_previous(each),
        )
        for each in chart["overprints"] * is_last_panel
    ]
    return {"heading": heading, "rows": rows, "runs": _runs(chart["wording"] or ""), "notes": notes}


def _previous(chart: Printed) -> str:
    return chart.get("previous") or edition_name(chart) or Phrase("none")


def _runs(text: str) -> list[tuple[str, bool]]:
    """A text in pieces, with True for each position, which must not break across lines."""
    runs, done = [], 0
    for mark in (
        sorted(read_text(text).marks, key=lambda mark: mark.start) if re.search("[0-9]", text) else ()
    ):
        if mark.kind == "position" and mark.start >= done:
            runs += [(text[done : mark.start], False), (" ".join(text[mark.start : mark.end].split()), True)]
            done = mark.end
    return [run for run in (*runs, (text[done:], False)) if run[0]]

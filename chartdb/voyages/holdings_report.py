"""A list of holdings as a report, and the charts to buy as a draft order."""

from typing import Any

from chartdb.notices.weekly import edition
from chartdb.rendering.language import Phrase
from chartdb.rendering.report import Report, Section, Value
from chartdb.text import natural_key
from chartdb.voyages.holdings import Holdings
from chartdb.voyages.passage_report import passage_json, passage_report


def holdings_report(checked: Holdings, with_map: bool = True) -> Report:
    held: list[list[Value]] = [
        [
            *(each.number, each.title, each.edition, each.last_notice, Phrase(each.state)),
            *(each.current_edition, ", ".join(each.missing), each.remark),
        ]
        for each in checked.holdings
    ]
    # Two copies of a chart may lack the same notice. The one that lacks most has them all in order.
    corrections = {
        (each.number, notice["label"]): edition.as_text(edition.set_out(notice)).partition("  ")[2].strip()
        for each in sorted(
            checked.holdings, key=lambda each: (natural_key(each.number), -len(each.corrections))
        )
        for notice in each.corrections
    }
    headings = ("Chart", "Title", "Edition", "Last notice", "State", "Edition in force", "Lacks", "Remark")
    sections = [
        Section("Charts held", headings, held, "None."),
        Section(
            "Corrections to make",
            ("Chart", "Notice", "Correction"),
            [[*key, text] for key, text in corrections.items()],
            "None.",
        ),
        Section("Charts to buy", ("Chart", "Title", "Quantity", "Reason"), checked.to_buy, "None."),
    ]
    route = passage_report(checked.passage, with_map) if checked.passage else None
    return Report(
        "Check of holdings",
        [*sections, *(route.sections if route else ())],
        lambda: holdings_json(checked),
        route.notes if route else (),
        office=checked.office,
    )


def holdings_json(checked: Holdings) -> dict[str, Any]:
    return {
        "holdings": list(map(vars, checked.holdings)),
        "to_buy": [each._asdict() for each in checked.to_buy],
        "route": checked.passage and passage_json(checked.passage),
    }


def order_report(checked: Holdings) -> Report:
    """The table that `stock order add --file` reads."""
    headings, rows = ("chart", "title", "quantity"), [each[:3] for each in checked.to_buy]
    lines = [dict(zip(headings, row, strict=True)) for row in rows]
    return Report("Charts to buy", [Section("Charts to buy", headings, rows, "None.")], lambda: lines)

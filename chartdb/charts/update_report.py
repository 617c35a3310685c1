"""What an update did, or would do."""

from dataclasses import replace

from chartdb.charts.differences import Difference, differences
from chartdb.charts.updating import Update
from chartdb.rendering.plain import as_table
from chartdb.rendering.problems import problems_json, problems_section
from chartdb.rendering.report import Report, Section


def changes_section(lines: list[Difference]) -> Section:
    return Section("Changes", ("Chart", "Action", "Part", "Field", "Old", "New"), lines)


def update_report(update: Update, written: bool, in_detail: bool = True) -> Report:
    """The table form has the changes only `in_detail`, and leaves the error list to standard error."""
    each = [differences(*change) for change in update.changes]
    lines = [line for chart in each for line in chart]
    added = sum(change.before is None for change in update.changes)
    withdrawn = sum((chart[0].action, chart[0].part) == ("withdrawn", "") for chart in each if chart)
    counts = {
        "added": added,
        "changed": len(each) - added - withdrawn,
        "withdrawn": withdrawn,
        "unchanged": update.unchanged,
        "invalid": len(update.invalid),
    }
    told = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count) or "none"
    notes = [f"Charts: {told}." if written else f"Nothing was written. The charts would be: {told}."]
    if update.invalid:
        notes.append(f"Invalid: {', '.join(update.invalid)}")
    report = Report(
        "Update of the chart file",
        [changes_section(lines), problems_section(update.problems)],
        data=lambda: {
            "written": written,
            **counts,
            "invalid_charts": update.invalid,
            "changes": [line._asdict() for line in lines],
            "problems": problems_json(update.problems),
        },
        notes=notes,
    )
    return replace(
        report, own={"table": lambda: as_table(replace(report, sections=report.sections[:in_detail]))}
    )

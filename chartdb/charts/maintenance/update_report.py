"""What an update did, or would do."""

from dataclasses import replace
from typing import Any

from chartdb.db.updates import Posting, Update
from chartdb.rendering.plain import as_table
from chartdb.rendering.problems import problems_json, problems_section
from chartdb.rendering.report import Report, Section

CHANGE_HEADINGS = ("Action", "Part", "Field", "Old", "New")


def update_report(update: Update[Any], written: bool, in_detail: bool = True) -> Report:
    """The table form has the changes only `in_detail`, and leaves the error list to standard error."""
    subject = update.keeper.subject
    each = [update.keeper.differences(change) for change in update.changes]
    lines = [line for record in each for line in record]
    added = sum(change.before is None for change in update.changes)
    removed = sum(change.after is None for change in update.changes)
    withdrawn = sum(
        any(line.action == "withdrawn" and "overprint" not in line.part for line in record) for record in each
    )
    counts = {
        "added": added,
        "changed": len(each) - added - removed - withdrawn,
        "withdrawn": withdrawn,
        "removed": removed,
        "unchanged": update.unchanged,
        "invalid": len(update.invalid),
    }
    told = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count) or "none"
    notes = [f"{subject.capitalize()}s: {told}." if written else f"Nothing was written. It would be: {told}."]
    if update.invalid:
        notes.append(f"Left out as invalid: {', '.join(update.invalid)}")
    if update.entry:
        notes.append(f"To take this back: chartdb undo {update.entry.id}")
    report = Report(
        f"Update of the {subject}s",
        [
            Section("Changes", (subject.capitalize(), *CHANGE_HEADINGS), lines),
            problems_section(update.problems),
        ],
        data=lambda: {
            "written": written,
            "change": update.entry.id if update.entry else None,
            **counts,
            "left_out": update.invalid,
            "changes": [line._asdict() for line in lines],
            "problems": problems_json(update.problems),
        },
        notes=notes,
    )
    return _in_detail(report, in_detail)


def posting_report(posting: Posting, written: bool, in_detail: bool) -> Report:
    told = f"{len(posting.posted):,} new, {posting.unchanged:,} known already"
    keys = [heading.lower() for heading in posting.headings]
    report = Report(
        f"Import of {posting.subject}s",
        [Section("New", posting.headings, posting.posted), problems_section(posting.problems)],
        data=lambda: {
            "written": written,
            "added": len(posting.posted),
            "unchanged": posting.unchanged,
            "changes": [dict(zip(keys, row, strict=True)) for row in posting.posted],
            "problems": problems_json(posting.problems),
        },
        notes=[
            f"{posting.subject.capitalize()}s: {told}."
            if written
            else f"Nothing was written. It would be: {told}."
        ],
    )
    return _in_detail(report, in_detail)


def _in_detail(report: Report, in_detail: bool) -> Report:
    return replace(
        report, own={"table": lambda: as_table(replace(report, sections=report.sections[:in_detail]))}
    )

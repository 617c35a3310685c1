"""What an update did, or would do."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from chartdb.db.journal import Difference
from chartdb.db.updates import Posting, Update
from chartdb.rendering.language import Message
from chartdb.rendering.plain import as_table
from chartdb.rendering.problems import problems_json, problems_section
from chartdb.rendering.report import Report, Section

CHANGE_HEADINGS = ("Action", "Part", "Field", "Old", "New")
_MOST_LINES = 200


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
        "removed": removed,
        "withdrawn": withdrawn,
        "added": added,
        "changed": len(each) - added - removed - withdrawn,
        "unchanged": update.unchanged,
        "invalid": len(update.invalid),
    }
    told = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count) or "none"
    losses = losses_among(lines)
    lost = ", ".join(f"{what} ({count:,})" for what, count in losses.items())
    notes = [f"{'Removed or cleared' if written else 'It would remove or clear'}: {lost}."] * bool(losses)
    notes.append(
        f"{subject.capitalize()}s: {told}." if written else f"Nothing was written. It would be: {told}."
    )
    if update.invalid:
        notes.append(
            "Left out as invalid: "
            f"{', '.join(update.invalid[:_MOST_LINES])}{', ...' * bool(update.invalid[_MOST_LINES:])}"
        )
    if update.entry:
        notes.append(f"To take this back: chartdb undo {update.entry.id}")
    report = Report(
        f"Update of the {subject}s",
        [
            Section(
                "Changes",
                (subject.capitalize(), *CHANGE_HEADINGS),
                [x._replace(action=Message(x.action)) for x in lines],
            ),
            problems_section(update.problems),
        ],
        data=lambda: {
            "written": written,
            "change": update.entry.id if update.entry else None,
            **counts,
            "losses": dict(losses),
            "left_out": update.invalid,
            "changes": [line._asdict() for line in lines],
            "problems": problems_json(update.problems),
        },
        notes=notes,
    )
    return _in_detail(report, in_detail)


def losses_among(lines: Iterable[Difference]) -> Counter[str]:
    """The parts that are removed, and the values that are cleared, by name."""
    losses: Counter[str] = Counter()
    for line in filter(is_a_loss, lines):
        parts = re.findall(r"\b(?:plan|overprint)\b", line.part)
        is_part = line.action == "removed" and line.field != "edition"
        if parts or not is_part:  # A whole record has a count of its own.
            losses[f"{parts[-1]}s" if is_part else line.field] += 1
    return losses


def is_a_loss(line: Difference) -> bool:
    return line.action == "removed" or (line.action == "changed" and bool(line.old) and not line.new)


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
    def table() -> str:
        rows = list(report.sections[0].rows) if in_detail else []
        notes = list(report.notes)
        if more := max(0, len(rows) - _MOST_LINES):
            rows.sort(
                key=lambda row: (
                    not (isinstance(row, Difference) and (is_a_loss(row) or row.action == "withdrawn"))
                )
            )
            notes.append(f"{more:,} more lines are not shown. For them all, add --out changes.xlsx.")
        sections = [replace(report.sections[0], rows=rows[:_MOST_LINES])] * in_detail
        return as_table(replace(report, sections=sections, notes=notes))

    return replace(report, own={"table": table})

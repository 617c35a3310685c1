"""What a change does to a chart, field by field, in a clerk's words."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from chartdb.charts.records import ChartRecord, Edition, Panel, Published
from chartdb.db.journal import Change, Difference
from chartdb.geo.outlines import Outline


def differences(change: Change[ChartRecord]) -> list[Difference]:
    _, before, after = change
    if before is None or after is None:
        chart = before or after
        assert chart
        title = chart.editions[-1].panels[0].shown_title
        return [
            Difference(chart.number, "removed" if before else "added", "", "title", *_sides(title, before))
        ]
    lines = list(_changed(before, after, ("type", "category", "int_number", "sheet_size", "lattice"), ""))
    if before.deleted != after.deleted:
        lines.append(("deleted" if after.deleted else "restored", "", "", "", ""))
    lines += _editions(before, after, "")
    codes = [[overprint.code for overprint in chart.overprints] for chart in (before, after)]
    for code in dict.fromkeys(codes[0] + codes[1]):
        old, new = before.overprint(code), after.overprint(code)
        if old and new:
            lines += _editions(old, new, f"overprint {code}")
        else:
            lines.append(("added" if new else "removed", f"overprint {code}", "", "", ""))
    if codes[0] != codes[1] and sorted(codes[0]) == sorted(codes[1]):
        lines.append(("changed", "", "order of overprints", "; ".join(codes[0]), "; ".join(codes[1])))
    return [Difference(after.number, *line) for line in lines]


_Line = tuple[str, str, str, str, str]


def _editions(before: Published, after: Published, part: str) -> Iterator[_Line]:
    for sequence, new in enumerate(after.editions):
        if sequence >= len(before.editions):
            old = after.editions[sequence - 1]
            yield "new edition", part, "edition", old.name, new.name
            yield from _panels(old, new, part)
            continue
        old = before.editions[sequence]
        where = part if sequence == len(before.editions) - 1 else f"{part} edition {old.name}".strip()
        if old.withdrawn != new.withdrawn:
            action = "withdrawn" if new.withdrawn else "restored"
            yield action, where, "withdrawn", _text(old.withdrawn), _text(new.withdrawn)
        yield from _changed(old, new, ("label", "published", "event", "reprinted"), where)
        yield from _panels(old, new, where)
    for dropped in before.editions[len(after.editions) :]:
        yield "removed", part, "edition", dropped.name, ""


def _panels(before: Edition, after: Edition, part: str) -> Iterator[_Line]:
    for plan in dict.fromkeys(panel.plan for panel in before.panels + after.panels):
        old, new = before.panel(plan), after.panel(plan)
        where = f"{part} plan {plan}".strip() if plan else part
        if old and new:
            yield from _changed(old, new, [field.name for field in fields(Panel)], where)
        elif panel := old or new:
            yield "added" if new else "removed", where, "title", *_sides(panel.shown_title, old)


def _changed(before: Any, after: Any, names: Any, part: str) -> Iterator[_Line]:
    for name in names:
        old, new = getattr(before, name), getattr(after, name)
        if old != new:
            column = {"label": "edition", "published": "edition_date"}.get(name, name)
            yield "changed", part, column, _text(old), _text(new)


def _sides(text: str, was_there: object) -> tuple[str, str]:
    return (text, "") if was_there else ("", text)


def _text(value: Any) -> str:
    if isinstance(value, Outline):
        west, south, east, north = value.extent
        limits = f"W {west:.10g} S {south:.10g} E {east:.10g} N {north:.10g}"
        return limits if value.limits else f"{len(value.vertices)} points in {limits}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "; ".join(value) if type(value) is tuple else str(value or "")

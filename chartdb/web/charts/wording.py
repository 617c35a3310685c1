"""The words of the chart file, for people in either language."""

from collections.abc import Iterable, Sequence

from chartdb.charts.maintenance.update_report import CHANGE_HEADINGS, is_a_loss
from chartdb.db.journal import Difference
from chartdb.errors import Problem
from chartdb.rendering.language import Phrase
from chartdb.rendering.problems import place_in_words
from chartdb.rendering.report import Section, Value
from chartdb.web.advice import for_a_page

LABELS = {
    "number": "Number",
    "plan": "Plan",
    "overprint": "Overprint",
    "title": "Title",
    "title_en": "Title in English",
    "title_ja": "Title in Japanese",
    "title_kana": "Title in kana",
    "scale": "Scale",
    "scale_note": "Scale note",
    "datum": "Datum",
    "datum_note": "Datum note",
    "sea_areas": "Sea areas",
    "pages": "Catalogue pages",
    "west": "West limit",
    "south": "South limit",
    "east": "East limit",
    "north": "North limit",
    "outline": "Outline",
    "edition": "Edition",
    "edition_date": "Edition date",
    "type": "Type",
    "category": "Category",
    "int_number": "INT number",
    "sheet_size": "Sheet size",
    "name": "Name",
    "date": "Date",
    "withdrawn": "Withdrawn",
    "reprinted": "Reprinted",
}


def worded(cell: Value) -> Value:
    """One of our own words, or a part's name such as `plan 2`, as a phrase."""
    if not isinstance(cell, str):
        return cell
    kind, _, code = cell.partition(" ")
    return Phrase(f"{kind} {{code}}", code=code) if code and kind in ("plan", "overprint") else Phrase(cell)


def changes_section(lines: Iterable[Difference]) -> Section:
    """Losses come first, since a page shows only the start of a long list."""
    lines = sorted(lines, key=lambda line: not (is_a_loss(line) or line.action in ("withdrawn", "deleted")))
    rows = [
        [key, Phrase(action), worded(part), _label(field), *sides]
        for key, action, part, field, *sides in lines
    ]
    return Section("Changes", ("Record", *CHANGE_HEADINGS), rows, "Nothing changes.")


def error_list(problems: Sequence[Problem]) -> Section:
    """Errors first, and the message before its place, for a narrow screen."""
    rows: list[list[Value]] = [
        [
            Phrase(each.severity),
            each.subject,
            for_a_page(each.message),
            each.value[:100],
            place_in_words(each.place),
        ]
        for each in sorted(problems, key=lambda problem: problem.severity)
    ]
    return Section("Error list", ("Severity", "Subject", "Message", "As written", "Where"), rows, "None.")


def in_a_line(line: Difference) -> str:
    what = " ".join(
        word.translated() for word in (worded(line.part), _label(line.field)) if isinstance(word, Phrase)
    )
    sides = f": “{line.old}” → “{line.new}”" if line.old or line.new else ""
    return f"{what.strip()} ({Phrase(line.action).translated()}){sides}".strip()


def _label(field: str) -> Phrase:
    return Phrase(LABELS.get(field, field))

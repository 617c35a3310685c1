"""How the notice reports name a chart, its title and its edition, in either language."""

from datetime import date
from typing import Any

from chartdb.charts.retrieval.hits import Hit
from chartdb.rendering.language import Bilingual, Phrase

Printed = dict[str, Any]
_RELATIONS = {"cancels": "Cancels {notice}.", "replaces": "Replaces {notice}.", "refers to": "See {notice}."}


def chart_name(chart: Printed) -> str:
    if chart.get("plan"):
        return Phrase("{number} plan {plan}", number=chart["number"], plan=chart["plan"])
    if chart.get("overprint"):
        return Phrase("{number} overprint {code}", number=chart["number"], code=chart["overprint"])
    return str(chart["number"])


def chart_title(chart: Printed) -> str:
    return Bilingual(chart.get("title"), chart.get("title_ja"))


def hit_name(hit: Hit) -> str:
    return chart_name({"number": hit.number, "plan": hit.plan})


def hit_title(hit: Hit) -> str:
    return Bilingual(hit.title, hit.title_ja)


def tier_cells(hit: Hit) -> list[str | None]:
    return [hit.tier and Phrase(hit.tier), hit.tier_reason]


def edition_name(chart: Printed) -> str:
    label, day = chart.get("edition"), chart.get("edition_date")
    if label and day:
        return Phrase("Edition {label} of {date}", label=label, date=day)
    if label:
        return Phrase("Edition {label}", label=label)
    return Phrase("Edition of {date}", date=day) if day else Phrase("none")


def references_in_words(notice: Printed) -> str:
    sentences = [Phrase(_RELATIONS[each["relation"]], notice=each["notice"]) for each in notice["references"]]
    return Phrase.joined(" ", sentences)


def as_day(text: str | None) -> date | str | None:
    """A real date for a workbook, unless only its month or year is known."""
    return date.fromisoformat(text) if text and text.count("-") == 2 else text
